import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

const KEY_BITS = new Map<unknown, number>([
  ['A256GCM', 256],
  ['A256CBC-HS512', 512],
])

export const cookieName = (source: string) => /\bcookie ([\w.-]+)/i.exec(source)?.[1]

export const authjs: Issuer = {
  name: 'Auth.js',
  recognize({ header, format, source }) {
    const name = /\b(?:authjs|next-auth)\.session-token/.exec(source)?.[0]
    if (name) return { sort: 'session', evidence: `it stood in the cookie ${name}` }
    if (format !== 'jwe' || header.alg !== 'dir' || header.enc !== 'A256CBC-HS512') return undefined
    if (!/^[\w-]{86}$/.test(textOf(header.kid) ?? '')) return undefined
    return { sort: 'session', evidence: 'it has dir, A256CBC-HS512 and a kid as long as a SHA-512 thumbprint' }
  },
  async deriveKeys({ header }, secret, source) {
    const bits = KEY_BITS.get(header.enc)
    if (header.alg !== 'dir' || !bits) return []
    const { deriveCookieKeys } = await import('./authjs-keys.ts')
    return deriveCookieKeys(secret, bits, cookieName(source))
  },
  claims: { sub: "The user's id" },
}
