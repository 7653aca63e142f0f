import { importJWK, type CryptoKey, type JWK } from 'jose'
import { cached } from '../../memo.ts'
import { fromBase64, type Bytes } from '../../text/bytes.ts'
import { count } from '../../text/wording.ts'
import type { Key } from './types.ts'

export interface KeyType {
  kty: string
  crv?: string
  /** An AKP key serves one algorithm. */
  alg?: string
  /** The signature's length in bytes, where the algorithm fixes it. */
  signatureBytes?: number
}

const RSA = { kty: 'RSA' }
const ED25519 = { kty: 'OKP', crv: 'Ed25519', signatureBytes: 64 }
export const ED448 = { kty: 'OKP', crv: 'Ed448', signatureBytes: 114 }

export const SIGNING_ALGORITHMS = new Map<string, KeyType>([
  ['HS256', { kty: 'oct', signatureBytes: 32 }],
  ['HS384', { kty: 'oct', signatureBytes: 48 }],
  ['HS512', { kty: 'oct', signatureBytes: 64 }],
  ['RS256', RSA],
  ['RS384', RSA],
  ['RS512', RSA],
  ['PS256', RSA],
  ['PS384', RSA],
  ['PS512', RSA],
  ['ES256', { kty: 'EC', crv: 'P-256', signatureBytes: 64 }],
  ['ES384', { kty: 'EC', crv: 'P-384', signatureBytes: 96 }],
  ['ES512', { kty: 'EC', crv: 'P-521', signatureBytes: 132 }],
  ['EdDSA', ED25519],
  ['Ed25519', ED25519],
  ['Ed448', ED448],
  ['ES256K', { kty: 'EC', crv: 'secp256k1', signatureBytes: 64 }],
  ['ML-DSA-44', { kty: 'AKP', alg: 'ML-DSA-44', signatureBytes: 2420 }],
  ['ML-DSA-65', { kty: 'AKP', alg: 'ML-DSA-65', signatureBytes: 3309 }],
  ['ML-DSA-87', { kty: 'AKP', alg: 'ML-DSA-87', signatureBytes: 4627 }],
])

export const fits = ({ jwk }: Key, type: KeyType) =>
  jwk.kty === type.kty && (!type.crv || jwk.crv === type.crv) && (!type.alg || jwk.alg === type.alg)

/** Few platforms have these in Web Crypto, so `noble.ts` handles them on all. */
export const needsNoble = ({ kty, crv }: JWK) => kty === 'AKP' || crv === 'secp256k1' || crv === 'Ed448'

export function describeNeed({ kty, crv, alg }: KeyType): string {
  return kty === 'oct' ? 'a shared secret' : `${kty === 'EC' ? 'a' : 'an'} ${crv ?? alg ?? kty} public key`
}

/** How many bytes this base64 holds. */
export const bytesIn = (encoded: string) => Math.floor((encoded.replace(/=+$/, '').length * 3) / 4)

export function sizeInBits({ kty, n, k, crv }: JWK): number {
  if (kty === 'oct') return bytesIn(k ?? '') * 8
  if (kty !== 'RSA') return Number(/\d{3}/.exec(crv?.replace('25519', '256') ?? '')?.[0] ?? 0)
  // Four characters are three bytes, so the leading ones decide without decoding the rest.
  const modulus = (n ?? '').replace(/^(?:AAAA)+/, '')
  const leading = fromBase64(modulus.slice(0, 4)) ?? new Uint8Array()
  const first = leading.findIndex((byte) => byte > 0)
  return first < 0 ? 0 : (bytesIn(modulus) - first) * 8 - (Math.clz32(leading[first]!) - 24)
}

export function describeType({ jwk }: Key): string {
  if (jwk.kty === 'oct') return `secret of ${count(sizeInBits(jwk) / 8, 'byte')}`
  return jwk.kty === 'RSA' ? `RSA ${sizeInBits(jwk)}` : String(jwk.crv ?? jwk.alg)
}

/** Names a key without giving any of it away. */
export const nameOf = (key: Key) => key.jwk.kid ?? key.name ?? `key ${key.index + 1}`

/** Remembers what `prepare` makes of a key for an algorithm, for as long as the key is in use. */
function oncePerKey<T>(prepare: (jwk: JWK, algorithm: string) => T) {
  const prepared = new WeakMap<JWK, Map<string, T>>()
  return (jwk: JWK, algorithm: string): T => {
    const byAlgorithm = cached(prepared, jwk, () => new Map())
    return cached(byAlgorithm, algorithm, () => prepare(jwk, algorithm))
  }
}

/** Ignores the key's own `alg`, `use` and `key_ops`: a conflict there is reported, not mistaken for a bad signature. */
export const importFor = oncePerKey((jwk, algorithm): Promise<CryptoKey | Uint8Array> => {
  const material = Object.entries(jwk).filter(([member]) => !['alg', 'use', 'key_ops', 'ext'].includes(member))
  return importJWK(Object.fromEntries(material), algorithm)
})

type Verifier = (signature: Bytes, signed: Bytes) => boolean | Promise<boolean>

/** What Web Crypto takes to sign or verify. */
export async function webCryptoFor(jwk: JWK, algorithm: string) {
  const bits = Number(algorithm.slice(2))
  const hash = `SHA-${bits}`
  const imported = await importFor(jwk, algorithm)
  const key =
    imported instanceof Uint8Array
      ? await crypto.subtle.importKey('raw', imported as Bytes, { name: 'HMAC', hash }, false, ['sign', 'verify'])
      : imported
  const { name } = key.algorithm
  if (name === 'ECDSA') return { key, parameters: { name, hash } }
  return { key, parameters: name === 'RSA-PSS' ? { name, saltLength: bits / 8 } : name }
}

export const verifierFor = oncePerKey(async (jwk, algorithm): Promise<Verifier> => {
  if (needsNoble(jwk)) return (await import('./noble.ts')).nobleVerifier(jwk)
  const { key, parameters } = await webCryptoFor(jwk, algorithm)
  return (signature, signed) => crypto.subtle.verify(parameters, key, signature, signed).catch(() => false)
})
