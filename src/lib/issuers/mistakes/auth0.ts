import { audiencesOf } from '../../jwt/checks/parties.ts'
import type { ErrorText } from '../../jwt/error-text.ts'
import { printed, textOf } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import { TENANT, ORIGIN } from '../auth0.ts'
import type { Rules } from '../issuer.ts'
import { idTokenAtApi, missesAudience, unmetIssuers } from '../signs.ts'

const MANAGEMENT_API = /^https:\/\/[\w.-]+\.auth0\.com\/api\/v2\//
const ASK_WITH_AUDIENCE = "Pass your API's identifier (Dashboard, APIs) as audience when signing in."

export const AUTH0_RULES: Rules = {
  // https://github.com/auth0/nextjs-auth0/issues/1809
  'auth0-no-audience'({ sort, found }) {
    if (sort !== 'opaque' || found.request?.url.endsWith('/userinfo')) return undefined
    return {
      about: ['aud', 'format', 'alg', 'key', 'signature', 'kid'],
      message: 'This token was requested without an audience, so Auth0 encrypted it. Only its /userinfo can read it.',
      fix: ASK_WITH_AUDIENCE,
      corrects: ['key-missing', 'key-type-mismatch', 'key-unusable', 'decryption-failed'],
    }
  },
  // https://github.com/auth0/nextjs-auth0/issues/613
  'auth0-id-token': idTokenAtApi,
  // https://github.com/auth0/nextjs-auth0/issues/320
  'auth0-custom-domain'(subject) {
    const { iss } = subject.claims
    const isTenant = TENANT.test(printed(iss))
    const other = unmetIssuers(subject).find((each) => ORIGIN.test(each) && TENANT.test(each) !== isTenant)
    if (!other || subject.sort === 'opaque') return undefined
    return {
      about: ['iss'],
      message: `Auth0 puts the domain that the app used in iss. If ${show(other)} is the same tenant, its custom and auth0.com domains are mixed up.`,
      fix: 'Use one domain in the app and the API.',
    }
  },
  // https://github.com/auth0/docs/pull/5001
  'auth0-own-audience'(subject) {
    const audiences = audiencesOf(subject.claims.aud)
    const isAuth0s = (aud: string) => MANAGEMENT_API.test(aud) || aud.endsWith('/userinfo')
    if (audiences.length === 0 || !audiences.every(isAuth0s) || !missesAudience(subject)) return undefined
    return {
      about: ['aud'],
      message: "This token is only for Auth0's own APIs.",
      fix: ASK_WITH_AUDIENCE,
      corrects: ['token-invalid-audience'],
    }
  },
  // https://github.com/dorinclisu/fastapi-auth0/issues/7
  'auth0-permissions-not-in-scope'({ claims: { permissions, scope }, found }) {
    if (found.request?.status !== 403 || !Array.isArray(permissions)) return undefined
    const missing = permissions.filter((each) => !textOf(scope)?.split(' ').includes(each))
    if (missing.length === 0) return undefined
    return {
      about: ['scope'],
      message: `permissions has ${show(missing)}, but scope does not. An API that checks scope answers 403.`,
      fix: 'Request them in scope, or check permissions.',
    }
  },
}

export const AUTH0_ERRORS: ErrorText[] = [
  {
    text: 'Service not found:',
    near: ['access_denied', 'auth0'],
    cause: 'No API of this tenant has the requested audience as its identifier.',
    fix: ASK_WITH_AUDIENCE,
  },
  {
    text: 'Bad audience:',
    check: 'aud',
    cause: 'The Management API got a token for another audience.',
    fix: 'Request https://<tenant>.auth0.com/api/v2/, even with a custom domain.',
  },
  {
    text: 'Issuer (iss) claim mismatch in the ID token',
    check: 'iss',
    cause: "The SDK's domain is not the token's iss.",
    fix: 'Check the custom domain and the trailing slash.',
  },
]
