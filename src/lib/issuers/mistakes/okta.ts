import type { ErrorText } from '../../jwt/error-text.ts'
import { hasPrefix } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import type { Rules } from '../issuer.ts'
import { readIssuer } from '../okta.ts'
import { idTokenAtApi, unmetAudiences, unmetIssuers } from '../signs.ts'

const USE_CUSTOM = 'Get the token from a custom authorization server, such as /oauth2/default.'

const nameOf = (server?: string) => (server ? `the custom server ${show(server)}` : 'the org server')

export const OKTA_RULES: Rules = {
  // https://github.com/okta/okta-jwt-verifier-python/issues/51
  'okta-org-token'(subject) {
    const { sort, claims, found } = subject
    const { origin, server } = readIssuer(claims.iss)
    if (sort !== 'access' || server || hasPrefix(found.request?.url, `${origin}/`)) return undefined
    return {
      about: ['iss', 'aud', 'kid', 'signature'],
      message:
        "This access token is from the org authorization server. It is for Okta's own APIs, and its key is not published.",
      fix: USE_CUSTOM,
      corrects: ['token-invalid-audience', 'kid-not-found', 'token-invalid-signature'],
    }
  },
  // https://github.com/okta/okta-oidc-js/issues/46
  'okta-other-server'(subject) {
    const { origin, server } = readIssuer(subject.claims.iss)
    const wanted = unmetIssuers(subject)
      .map(readIssuer)
      .find((other) => other.origin === origin)
    if (!wanted) return undefined
    return {
      about: ['iss', 'kid'],
      message: `The token is from ${nameOf(server)}, and you expect ${nameOf(wanted.server)}. Each has its own keys.`,
      fix: 'Give the app and the API the same issuer.',
      corrects: ['token-invalid-issuer'],
    }
  },
  // https://github.com/okta/okta-jwt-verifier-java/issues/41
  'okta-admin-domain'(subject) {
    if (!unmetIssuers(subject).some((iss) => iss.includes('-admin.okta'))) return undefined
    return {
      about: ['iss'],
      message: "The issuer that you expect is on the admin console's domain.",
      fix: 'Remove -admin from it.',
    }
  },
  // https://github.com/okta/okta-jwt-verifier-python/issues/83
  'okta-client-as-audience'(subject) {
    const { cid, aud, iss } = subject.claims
    if (!readIssuer(iss).server || !unmetAudiences(subject).some((each) => each === cid)) return undefined
    return {
      about: ['aud'],
      message:
        "You expect the client ID, which is in cid. An access token's aud is its authorization server's audience.",
      fix: `Expect ${show(aud)}, and check cid too, or every client of that server gets in.`,
      corrects: ['token-invalid-audience'],
    }
  },
  // https://github.com/okta/okta-jwt-verifier-golang/issues/115
  'okta-id-token': idTokenAtApi,
}

export const OKTA_ERRORS: ErrorText[] = [
  {
    text: 'Error while resolving signing key for kid "{kid}"',
    check: 'key',
    cause: "The issuer's keys lack the token's kid. With Okta, it is often from the org server or another custom one.",
    fix: "Compare iss with the verifier's issuer. Only a custom server's access tokens can be verified.",
  },
  {
    text: 'Your Okta domain should not contain -admin',
    cause: "The issuer is on the admin console's domain.",
    fix: 'Remove -admin from it.',
  },
]
