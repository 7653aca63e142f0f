import { asList } from '../../jwt/checks/check.ts'
import type { ErrorText } from '../../jwt/error-text.ts'
import { textOf } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import type { Rules } from '../issuer.ts'
import { readIssuer } from '../keycloak.ts'
import { idTokenAtApi, logSays, missesAudience, unmetIssuers } from '../signs.ts'

const ADD_MAPPER = 'Add an Audience mapper for your API to the dedicated scope of the client in azp.'
const ONE_ADDRESS = "Set KC_HOSTNAME to Keycloak's public URL, and expect that."
const REQUEST_OPENID = 'Request the scope openid.'

export const KEYCLOAK_RULES: Rules = {
  // https://github.com/marcospereirampj/python-keycloak/issues/89
  'keycloak-audience-mapper'(subject) {
    const { sort, claims } = subject
    // PyJWT says this of any aud where it was given no audience, so its error blames no check.
    const isDefaultRefused = claims.aud === 'account' && logSays(subject, 'Invalid audience')
    if (sort !== 'access' || !(missesAudience(subject) || isDefaultRefused)) return undefined
    return {
      about: ['aud'],
      message: `aud is ${show(claims.aud)}. Keycloak puts the client in azp (${show(claims.azp)}), and not in aud by default.`,
      fix: `${ADD_MAPPER} Allowing "account" would let in every other client's tokens.`,
      corrects: ['token-invalid-audience'],
    }
  },
  // https://github.com/agentic-community/mcp-gateway-registry/pull/1533
  'keycloak-account-allowed'({ expected }) {
    if (!asList(expected.audience).includes('account') || asList(expected.authorizedParties).length > 0)
      return undefined
    return {
      message: `You allow the audience "account", which lets in the tokens of every client in the realm.`,
      fix: ADD_MAPPER,
    }
  },
  // https://github.com/marcospereirampj/python-keycloak/issues/667
  'keycloak-hostname'(subject) {
    const { address, realm } = readIssuer(subject.claims.iss)
    const wanted = unmetIssuers(subject)
      .map(readIssuer)
      .find((other) => other.realm === realm)
    if (!wanted) return undefined
    return {
      about: ['iss'],
      message: `The realm's name is the same, but the token was requested at ${show(address)}, not ${show(wanted.address)}. That often happens with Docker or a proxy.`,
      headline: 'The app and your server reach Keycloak at different addresses, so the issuer differs.',
      fix: ONE_ADDRESS,
    }
  },
  // https://github.com/keycloak/keycloak/issues/15390
  'keycloak-refresh-token'(subject) {
    const { sort, found, signature } = subject
    const isKeyMiss = signature.findings.some(({ severity }) => severity !== 'info')
    // Keycloak's token response has one beside the access token, as it should.
    const isMisused = /authorization/i.test(found.source) || (!found.source && isKeyMiss)
    if (sort !== 'refresh' || !isMisused) return undefined
    return {
      about: ['typ', 'aud', 'kid', 'signature', 'alg', 'key'],
      message: 'This is a refresh token. Only Keycloak can verify it: its key is not published.',
      fix: 'Send the access token.',
      corrects: ['token-invalid-audience', 'kid-not-found', 'token-invalid-signature', 'key-type-mismatch'],
    }
  },
  // https://github.com/henriquesakata/vuejs-keycloak/pull/2
  'keycloak-id-token': idTokenAtApi,
  // https://github.com/keycloak/keycloak/issues/16168
  'keycloak-openid-scope'({ sort, claims, found }) {
    const isForUserinfo = found.request?.url.endsWith('/openid-connect/userinfo')
    if (sort !== 'access' || !isForUserinfo || textOf(claims.scope)?.split(' ').includes('openid')) return undefined
    return { about: ['scope'], message: 'Without the scope openid, userinfo answers 403.', fix: REQUEST_OPENID }
  },
  // https://github.com/keycloak/keycloak/issues/34306
  'keycloak-sub-missing'({ sort, claims }) {
    if (sort !== 'access' || claims.sub !== undefined) return undefined
    return {
      about: ['sub'],
      message: 'The token has no sub. Since Keycloak 25, a client scope adds it.',
      fix: 'Give the client the scope basic.',
    }
  },
}

export const KEYCLOAK_ERRORS: ErrorText[] = [
  {
    text: ["Invalid token issuer. Expected '{issuer}'", 'invalid token (wrong ISS)'],
    check: 'iss',
    cause: 'The token was requested at another address or realm than the one that checks it.',
    fix: ONE_ADDRESS,
  },
  {
    text: 'Token type is incorrect. Expected',
    cause: 'The typ claim is wrong here: often an ID or refresh token in place of the access token.',
    fix: 'Send the kind of token that the error names.',
  },
  { text: 'Missing openid scope', cause: 'userinfo needs the scope openid.', fix: REQUEST_OPENID },
]
