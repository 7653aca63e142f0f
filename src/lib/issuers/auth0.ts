import { audiencesOf } from '../jwt/checks/parties.ts'
import { textOf } from '../text/json.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { idTokenAtApi, missesAudience, unmetIssuers } from './signs.ts'

const TENANT = /^https:\/\/(?:[\w-]+\.){1,2}auth0\.com\/$/
const ORIGIN = /^https:\/\/[\w.-]+\/$/
const MANAGEMENT_API = /^https:\/\/[\w.-]+\.auth0\.com\/api\/v2\//
export const ASK_WITH_AUDIENCE = "Pass your API's identifier (Dashboard, APIs) as audience when signing in."

export const auth0: Issuer = {
  name: 'Auth0',
  recognize({ header, claims, format }) {
    const iss = textOf(format === 'jwe' ? header.iss : claims.iss)
    if (!iss || !ORIGIN.test(iss)) return undefined
    const isTenant = TENANT.test(iss)
    if (format === 'jwe') {
      if (header.alg !== 'dir' || header.enc !== 'A256GCM') return undefined
      const where = isTenant ? 'on auth0.com' : 'as Auth0 writes it for a custom domain'
      return { sort: 'opaque', evidence: `it is encrypted and its header has an iss ${where}` }
    }
    const { sub, aud, scope, azp, client_id, permissions, nonce } = claims
    const hasMarks = /^(?:auth0|google-oauth2)\||@clients$/.test(textOf(sub) ?? '')
    if (!isTenant && !hasMarks) return undefined
    const isAccess = !nonce && (scope || azp || client_id || permissions || audiencesOf(aud).join().includes(':'))
    return {
      sort: isAccess ? 'access' : 'ID',
      evidence: isTenant ? 'its iss is on auth0.com' : "its sub and iss have Auth0's form",
      jwksUrl: isTenant && header.alg !== 'HS256' ? `${iss}.well-known/jwks.json` : undefined,
    }
  },
  claims: {
    iss: 'The domain that was asked. Its keys are at .well-known/jwks.json',
    gty: 'Grant type',
    permissions: 'All that RBAC grants; scope has only what was requested',
    org_id: 'Organization',
  },
  rules: {
    // https://github.com/auth0/nextjs-auth0/issues/1809
    'auth0-no-audience'({ sort, found }) {
      if (sort !== 'opaque' || found.request?.url.endsWith('/userinfo')) return undefined
      return {
        about: ['aud', 'format', 'alg', 'key', 'signature', 'kid'],
        message:
          'Auth0 issues this when no audience is requested. Only its /userinfo can read it: you have no key for it.',
        fix: ASK_WITH_AUDIENCE,
        corrects: ['key-missing', 'key-type-mismatch', 'key-unusable', 'decryption-failed'],
      }
    },
    // https://github.com/auth0/nextjs-auth0/issues/613
    'auth0-id-token': idTokenAtApi,
    // https://github.com/auth0/nextjs-auth0/issues/320
    'auth0-custom-domain'(subject) {
      const { iss } = subject.claims
      const isTenant = TENANT.test(String(iss))
      const other = unmetIssuers(subject).find((each) => ORIGIN.test(each) && TENANT.test(each) !== isTenant)
      if (!other || subject.sort === 'opaque') return undefined
      return {
        about: ['iss'],
        message: `iss is the domain that was asked for the token. If ${show(other)} is the same tenant, its custom and auth0.com domains are mixed.`,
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
  },
}
