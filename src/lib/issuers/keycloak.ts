import type { Sort } from '../jwt/types.ts'
import { textOf } from '../text/json.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'

const REALM = /^(https?:\/\/\S+)\/realms\/([^/]+)$/
const SORTS = new Map<unknown, Sort>([
  ['Bearer', 'access'],
  ['DPoP', 'access'],
  ['ID', 'ID'],
  ['Refresh', 'refresh'],
  ['Offline', 'refresh'],
])
export function readIssuer(iss: unknown) {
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
}
