import { hasPrefix, textOf } from '../text/json.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { idTokenAtApi, unmetAudiences, unmetIssuers } from './signs.ts'

const SERVER = /^(https:\/\/[\w.-]+)(?:\/oauth2\/(\w+))?$/
const OKTA_HOST = /\.okta(?:preview|-emea)?\.com$/
const USE_CUSTOM = 'Get the token from a custom authorization server, such as /oauth2/default.'

/** `server` is absent for the org's own authorization server. */
function readIssuer(iss: unknown) {
  const [, origin, server] = SERVER.exec(textOf(iss) ?? '') ?? []
  return { origin, server }
}
const nameOf = (server?: string) => (server ? `the custom server ${show(server)}` : 'the org server')

export const okta: Issuer = {
  name: 'Okta',
  recognize({ claims: { iss, jti, ver, cid, scp, aud } }) {
    const { origin, server } = readIssuer(iss)
    if (!origin) return undefined
    const isOnOkta = OKTA_HOST.test(origin)
    const isAccess = hasPrefix(jti, 'AT.') || cid || scp || textOf(aud)?.includes('://')
    const hasMarks = ver === 1 && (hasPrefix(jti, 'AT.') || hasPrefix(jti, 'ID.'))
    if (!isOnOkta && !hasMarks) return undefined
    const keys = `${origin}/oauth2/${server ? `${server}/` : ''}v1/keys`
    return {
      sort: isAccess ? 'access' : 'ID',
      evidence: isOnOkta ? "its iss is on Okta's domain" : "its ver and jti have Okta's form",
      jwksUrl: isOnOkta && (server || !isAccess) ? keys : undefined,
    }
  },
  claims: {
    iss: 'Authorization server. A custom one has its keys at /v1/keys',
    cid: 'The client that asked for the token',
    uid: 'User id',
    idp: 'Identity provider',
  },
  rules: {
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
  },
}
