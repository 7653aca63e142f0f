import type { HttpRequest } from '../http/exchange.ts'
import { boundKeyOf, isDpopProof } from '../jwt/forms/marks.ts'
import type { Key, Keyring } from '../jwt/keys/types.ts'
import type { DecodedToken, EncryptedToken, FoundToken } from '../jwt/types.ts'
import type { Vendor } from '../jwt/vendor.ts'
import { verifySignature } from '../jwt/verify/signature.ts'
import type { Review, SignatureResult } from '../jwt/verify/types.ts'
import { classify, type Classification } from './classify.ts'
import type { Profile } from './types.ts'
import { decodeAny, VENDORS } from './vendors.ts'

/** A token with the slow work done, so that it can be judged again at any time. */
export interface OpenedToken {
  found: FoundToken
  token: DecodedToken
  classification: Classification
  signature: SignatureResult
  keyring: Keyring
  /** The token that this one signs or encrypts. */
  inner?: OpenedToken
  /** What its form asks besides: an SD-JWT's disclosures, or a DPoP proof. */
  review?: Review
}

export interface Opening {
  keyring: Keyring
  profile?: Profile | 'auto'
}

const INSIDE_ENCRYPTED = 'inside the encrypted token'
const MAX_NESTING = 4
const MAX_DERIVED_FROM = 20
const NESTED_TOKEN = /^e[wy][\w-]+\.[\w-]*\.[\w.-]*$/

async function derivedKeys(
  token: EncryptedToken,
  source: string,
  vendor: Vendor | undefined,
  { keys }: Keyring,
): Promise<Key[]> {
  const secrets = keys.filter(({ secret }) => secret).slice(0, MAX_DERIVED_FROM)
  // A bare token may bear no mark of the library that derives its key.
  const derivers = vendor ? [vendor] : VENDORS
  const derived = derivers.flatMap(({ deriveKeys }) =>
    secrets.map((secret) => deriveKeys?.(token, secret, source) ?? []),
  )
  return (await Promise.all(derived)).flat()
}

export async function open(found: FoundToken, opening: Opening, depth = 0): Promise<OpenedToken> {
  const { keyring, profile } = opening
  let token = decodeAny(found.token)
  let review: Review | undefined
  if (token.format === 'jws' && token.isCompressed)
    token = await (await import('../jwt/forms/inflate.ts')).withInflatedPayload(token)
  if (token.format === 'jws' && token.presented) {
    const disclosed = await (await import('../jwt/forms/sd-jwt.ts')).withDisclosures(token)
    token = disclosed.token
    review = (_, checks) => [...checks, ...disclosed.checks]
  }
  const classification = classify(token, found.source, profile)
  if (classification.vendor?.prepare) await classification.vendor.prepare()
  let signature: SignatureResult = { status: 'unchecked', findings: [] }
  if (token.format === 'jws') signature = await verifySignature(token, keyring.keys, classification.rules)
  if (token.format === 'jwe') {
    const { decrypt } = await import('../jwt/verify/decrypt.ts')
    const derived = await derivedKeys(token, found.source, classification.vendor, keyring)
    const decrypted = await decrypt(token, [...derived, ...keyring.keys])
    token = decrypted.token
    signature = decrypted.signature
  }
  const opened: OpenedToken = { found, token, classification, signature, keyring, review }
  const content = token.claims ? undefined : token.payloadText?.trim()
  if (content && NESTED_TOKEN.test(content) && depth < MAX_NESTING) {
    // At any depth, since reports leave out what was encrypted by this source.
    const wasEncrypted = token.format === 'jwe' || found.source === INSIDE_ENCRYPTED
    const source = wasEncrypted ? INSIDE_ENCRYPTED : 'inside the signed token'
    opened.inner = await open(heldIn(found, content, source), opening, depth + 1)
    opened.token = { ...token, problems: token.problems.filter(({ code }) => code !== 'payload-not-json') }
  }
  return opened
}

const heldIn = ({ request, isReceived }: FoundToken, token: string, source: string): FoundToken => ({
  token,
  source,
  cleaned: [],
  request,
  isReceived,
})

/** The token, then those that it wraps or carries. */
export async function openWithContents(found: FoundToken, opening: Opening): Promise<OpenedToken[]> {
  const outer = await open(found, opening)
  const all = [outer]
  for (let each = outer.inner; each; each = each.inner) all.push(each)
  const { carries = [], label } = outer.classification.recognition
  for (const token of carries) all.push(await open(heldIn(found, token, `inside the ${label}`), opening))
  return all
}

/** Checks the tokens of one request, or of one paste, against each other where their form asks for that. */
export async function linked(tokens: OpenedToken[], request?: HttpRequest): Promise<OpenedToken[]> {
  if (!tokens.some(({ token }) => isDpopProof(token) || boundKeyOf(token))) return tokens
  return (await import('./link-dpop.ts')).linkDpop(tokens, request)
}
