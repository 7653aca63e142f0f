import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

export const APPLE = 'https://appleid.apple.com'

export const apple: Issuer = {
  name: 'Apple',
  recognize({ claims: { iss, aud, events } }) {
    if (iss === APPLE) {
      const found = { evidence: 'iss is appleid.apple.com', jwksUrl: `${APPLE}/auth/keys` }
      return events ? { ...found, sort: 'custom', label: 'Apple account notification' } : { ...found, sort: 'ID' }
    }
    const audience = textOf(Array.isArray(aud) ? aud[0] : aud)
    if (!audience || !/^(?:https?:\/\/)?appleid\.apple\.com(?:\/|$)/.test(audience)) return undefined
    return { sort: 'client secret', evidence: 'aud is appleid.apple.com' }
  },
  claims: {
    is_private_email: "Whether the email is Apple's relay address",
    real_user_status: '0 unsupported, 1 unknown, 2 likely a real person',
    c_hash: 'Hash of the authorization code',
  },
}
