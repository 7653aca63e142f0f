import { asList } from '../jwt/checks/check.ts'
import type { Sort } from '../jwt/types.ts'
import { textOf } from '../text/json.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { idTokenAtApi, logSays, missesAudience, unmetIssuers } from './signs.ts'

const REALM = /^(https?:\/\/\S+)\/realms\/([^/]+)$/
const SORTS = new Map<unknown, Sort>([
  ['Bearer', 'access'],
  ['DPoP', 'access'],
  ['ID', 'ID'],
  ['Refresh', 'refresh'],
  ['Offline', 'refresh'],
])
const ADD_MAPPER = 'Add an Audience mapper for your API to the dedicated scope of the client in azp.'
export const ONE_ADDRESS = "Set KC_HOSTNAME to Keycloak's public URL, and expect that."
export const REQUEST_OPENID = 'Request the scope openid.'

function readIssuer(iss: unknown) {
  const [, address, realm] = REALM.exec(textOf(iss) ?? '') ?? []
  return { address, realm }
}

export const keycloak: Issuer = {
  name: 'Keycloak',
  // It runs on any host, so there is none to trust with a jwksUrl.
  recognize({ claims: { iss, typ, azp, realm_access } }) {
    const sort = SORTS.get(typ) ?? (typ === undefined && (azp || realm_access) ? 'access' : undefined)
    const realm = sort && readIssuer(iss).realm
    return realm ? { sort, evidence: `its iss names the realm ${show(realm)}` } : undefined
  },
  claims: {
    iss: 'The realm. Its keys are at /protocol/openid-connect/certs',
    typ: 'Sort of token; Bearer is an access token',
    realm_access: 'Realm roles',
    resource_access: 'Roles, by client',
    session_state: 'Session id',
  },
  rules: {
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
        message: `The realm's name is the same, but the token was requested at ${show(address)}, not ${show(wanted.address)}: often Docker or a proxy.`,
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
        message: 'There is no sub: since Keycloak 25 a client scope adds it.',
        fix: 'Give the client the scope basic.',
      }
    },
  },
}
