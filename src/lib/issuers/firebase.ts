import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

const ISSUER = /^https:\/\/(securetoken|session\.firebase)\.google\.com\/[\w:.-]+$/
const CUSTOM_AUDIENCE = 'https://identitytoolkit.googleapis.com/google.identity.identitytoolkit.v1.IdentityToolkit'
const ID_KEYS = 'https://www.googleapis.com/service_accounts/v1/jwk/securetoken@system.gserviceaccount.com'
const SESSION_KEYS = 'https://www.googleapis.com/identitytoolkit/v3/relyingparty/publicKeys'
export const kindOf = (iss: unknown) => ISSUER.exec(textOf(iss) ?? '')?.[1]

export const firebase: Issuer = {
  name: 'Firebase',
  recognize({ claims }) {
    if (claims.aud === CUSTOM_AUDIENCE) return { sort: 'custom', evidence: "aud is Google's Identity Toolkit" }
    const kind = kindOf(claims.iss)
    if (!kind) return undefined
    const evidence = `iss is on ${kind}.google.com`
    if (kind === 'securetoken') return { sort: 'ID', evidence, jwksUrl: ID_KEYS }
    return { sort: 'session', label: 'Firebase session cookie', evidence, jwksUrl: SESSION_KEYS }
  },
  claims: {
    uid: 'The user to sign in',
    firebase: 'Sign-in provider, identities and tenant',
  },
}
