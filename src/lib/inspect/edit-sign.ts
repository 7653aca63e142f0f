import type { JWK } from 'jose'
import { ED448, fits, SIGNING_ALGORITHMS, verifierFor } from '../jwt/keys/choose.ts'
import { buildKeyring } from '../jwt/keys/keyring.ts'
import { publicValueOf } from '../jwt/keys/throwaway.ts'
import type { Key, Keyring, SecretEncoding } from '../jwt/keys/types.ts'
import { signParts } from '../jwt/sign.ts'
import type { SignedToken } from '../jwt/types.ts'
import { secretJwk } from '../jwt/verify/attempt.ts'
import { cached } from '../memo.ts'
import { fromBase64, toBase64url, utf8 } from '../text/bytes.ts'
import { layOut } from '../text/json-layout.ts'
import { parseObject, textOf, type JsonObject } from '../text/json.ts'
import { withItemAppended } from './edit-json.ts'
import { generateKey } from './examples.ts'
import { readKeyring } from './keys.ts'
import { open, type OpenedToken } from './open-token.ts'

export interface SigningKey {
  key: Key
  /** The private key, or the secret's very bytes. */
  jwk: JWK
}

export type EditableToken = SignedToken & { headerText: string; payloadText: string }

/** Header fields under which the payload is not plain base64url. */
export const hasOtherEncoding = (header: JsonObject) => header.b64 === false || header.zip !== undefined

export function editableOf({ token }: OpenedToken): EditableToken | undefined {
  const isPlain = token.format === 'jws' && token.compact && !hasOtherEncoding(token.header)
  return isPlain && token.headerText !== undefined && token.payloadText !== undefined
    ? (token as EditableToken)
    : undefined
}

/** The algorithm that the original's signature is checked with. */
export const algorithmOf = ({ token, classification }: OpenedToken) =>
  classification.rules.fixedAlgorithm ?? textOf(token.header.alg) ?? ''

export function servesAlgorithm(key: Key, algorithm: string): boolean {
  const type = SIGNING_ALGORITHMS.get(algorithm)
  return type !== undefined && (fits(key, type) || (algorithm === 'EdDSA' && fits(key, ED448)))
}

export function asSigningKey(key: Key): SigningKey | undefined {
  const jwk = key.jwk.kty === 'oct' ? key.jwk : key.privateJwk
  return jwk && { key, jwk }
}

/** What signs as the original was signed: the secret that verified it, or the private half of the key that did. */
export async function signingKeyOf(original: OpenedToken): Promise<SigningKey | undefined> {
  const { key, status } = original.signature
  const token = editableOf(original)
  if (!token || !key || status !== 'valid') return undefined
  if (key.jwk.kty !== 'oct') {
    const isPair = ({ jwk, privateJwk }: Key) => privateJwk && publicValueOf(jwk) === publicValueOf(key.jwk)
    const pair = original.keyring.keys.find(isPair)
    return pair && asSigningKey(pair)
  }
  if (!key.secret) return asSigningKey(key)
  // A typed secret may have verified only with the quotes or white space around it.
  const entry = token.signatures[0]!
  const verify = await verifierFor(key.jwk, algorithmOf(original))
  const isTrimmed = await verify(fromBase64(entry.signature)!, utf8(`${entry.protected}.${token.payload}`))
  return { key, jwk: isTrimmed ? key.jwk : secretJwk(utf8(key.secret.verbatim)) }
}

const throwaways = new Map<string, Promise<SigningKey>>()

/** The same generated key each time, so that a copy of it goes on verifying while the user types. */
export const throwawayFor = (algorithm: string, workspace?: string) =>
  cached(throwaways, `${algorithm} ${workspace}`, async () => {
    const { keys } = await buildKeyring([await generateKey(algorithm, workspace)], 'text', () => undefined)
    return asSigningKey(keys[0]!)!
  })

const compact = (text: string) => (parseObject(text) ? layOut(text, 'compact') : text)

/** Header and payload as base64url. A part that differs only in its layout keeps the original's bytes. */
export function encodeParts(original: EditableToken, header: string, payload: string): string {
  const [encodedHeader, encodedPayload] = original.text.split(/[.~]/)
  const encode = (typed: string, was: string, encoded: string | undefined) =>
    encoded && compact(typed) === compact(was) ? encoded : toBase64url(utf8(compact(typed)))
  return [
    encode(header, original.headerText, encodedHeader),
    encode(payload, original.payloadText, encodedPayload),
  ].join('.')
}

/** What follows the signature: an SD-JWT's disclosures. */
export const suffixOf = ({ presented }: EditableToken) => (presented ? `~${presented.join('~')}` : '')

const openBare = (token: string, keyring: Keyring) =>
  open({ token: token.trim(), source: '', cleaned: [] }, { keyring })

/** The same token with one more of `scopes`, signed with the key that verifies it. Undefined where that cannot be done. */
export async function withScope(
  token: string,
  scope: object,
  keys: string,
  encoding: SecretEncoding,
): Promise<string | undefined> {
  const original = await openBare(token, await readKeyring(keys, encoding))
  const editable = editableOf(original)
  const signing = await signingKeyOf(original)
  const payload = editable && withItemAppended(editable.payloadText, 'scopes', scope)
  if (!editable || !signing || !payload) return undefined
  const parts = encodeParts(editable, editable.headerText, payload)
  return (await signParts(parts, algorithmOf(original), signing.jwk)) + suffixOf(editable)
}
