import { error, info, warning, type Finding } from '../../finding.ts'
import { base64ToText, digestOf } from '../../text/bytes.ts'
import { fieldsOf, isObject, MAX_JSON_DEPTH, parseJson, type JsonObject } from '../../text/json.ts'
import { count, listOf, show } from '../../text/wording.ts'
import { check } from '../checks/check.ts'
import { decodeToken } from '../decode.ts'
import type { SignedToken } from '../types.ts'
import type { Check } from '../verify/types.ts'
import { isPublicJwk, verifyWithHolderKey } from './holder-key.ts'

const MAX_DISCLOSURES = 1000
const HASHES = new Map<unknown, string>(['256', '384', '512'].map((bits) => [`sha-${bits}`, `SHA-${bits}`]))

interface Disclosure {
  /** Absent for an item of a list. */
  name?: string
  value: unknown
  isUsed?: boolean
}

const invalid = (message: string) =>
  error('disclosure-invalid', message, 'Present each disclosure once, exactly as the issuer gave it.')

const UNCLOSED = warning('disclosure-invalid', 'An SD-JWT must end in ~ or in a key binding JWT.', 'Add the last ~.')

function readDisclosure(encoded: string): Disclosure | undefined {
  const items = parseJson(base64ToText(encoded))
  if (!Array.isArray(items) || typeof items[0] !== 'string') return undefined
  if (items.length === 2) return { value: items[1] }
  const [, name, value] = items as unknown[]
  return items.length === 3 && typeof name === 'string' && name !== '_sd' && name !== '...'
    ? { name, value }
    : undefined
}

/** Puts each disclosure where its digest stands, as RFC 9901 has a verifier do. */
function resolve(claims: JsonObject, byDigest: Map<string, Disclosure>, problems: Finding[]) {
  const seen = new Set<unknown>()
  function take(digest: unknown, isMember: boolean): Disclosure[] {
    if (seen.has(digest)) {
      problems.push(invalid('A digest appears twice in the token.'))
      return []
    }
    seen.add(digest)
    const disclosure = byDigest.get(digest as string)
    if (!disclosure || (disclosure.name !== undefined) !== isMember) return []
    disclosure.isUsed = true
    return [disclosure]
  }
  function fill(value: unknown, depth: number): unknown {
    if (depth > MAX_JSON_DEPTH) return null
    if (Array.isArray(value)) {
      const items = value.flatMap((item: unknown) =>
        isObject(item) && '...' in item ? take(item['...'], false).map((each) => each.value) : [item],
      )
      return items.map((item) => fill(item, depth + 1))
    }
    if (!isObject(value)) return value
    const { _sd, ...plain } = value
    const members = new Map(Object.entries(plain))
    for (const { name, value } of Array.isArray(_sd) ? _sd.flatMap((digest) => take(digest, true)) : []) {
      if (members.has(name!)) problems.push(invalid(`A disclosure sets ${show(name)}, which the token already has.`))
      else members.set(name!, value)
    }
    return Object.fromEntries([...members].map(([name, member]) => [name, fill(member, depth + 1)]))
  }
  const { _sd_alg, ...disclosed } = fill(claims, 0) as JsonObject
  return { disclosed, digests: seen.size }
}

async function checkKeyBinding(
  { text }: SignedToken,
  claims: JsonObject,
  proofText: string,
  hash: string,
): Promise<Check> {
  const proof = decodeToken(proofText)
  const { jwk } = fieldsOf(claims.cnf)
  const result = (actual: string, findings: Finding[], status?: Check['status']) =>
    check('Key binding', actual, "signed by the holder's key, over these disclosures", findings, status)
  const broken = (message: string) =>
    result('invalid', [
      error('key-binding-invalid', message, 'Have the wallet sign this exact presentation with the key in cnf.'),
    ])
  if (proof.format !== 'jws' || proof.header.typ !== 'kb+jwt')
    return broken('What follows the last ~ is not a JWT of typ kb+jwt.')
  if (proof.claims?.sd_hash !== (await digestOf(text.slice(0, -proofText.length), hash)))
    return broken("The key binding JWT's sd_hash doesn't match this token and its disclosures.")
  if (!isPublicJwk(jwk))
    return result(
      'unchecked',
      [warning('key-binding-invalid', 'The token has no public key in cnf.jwk to check its key binding with.')],
      'unknown',
    )
  const { status } = await verifyWithHolderKey(proof, jwk)
  if (status === 'invalid') return broken('The key binding JWT is not signed by the key in cnf.')
  const note = info(
    'sd-jwt',
    `The key binding names aud ${show(proof.claims.aud)} and nonce ${show(proof.claims.nonce)}. Only the verifier can check those.`,
  )
  return result(status, [note], status === 'valid' ? 'passed' : 'unknown')
}

/** Checks the disclosures against their digests, and gives the token the claims that they disclose. */
export async function withDisclosures(token: SignedToken): Promise<{ token: SignedToken; checks: Check[] }> {
  const { claims = {}, presented = [] } = token
  const last = presented.at(-1) ?? ''
  const isClosed = last === '' || last.includes('.')
  const encoded = isClosed ? presented.slice(0, -1) : presented
  const result = (findings: Finding[], status?: Check['status']) =>
    check('Disclosures', count(encoded.length, 'disclosure'), 'each signed by its digest', findings, status)
  const hash = HASHES.get(claims._sd_alg ?? 'sha-256')
  if (!hash || encoded.length > MAX_DISCLOSURES) {
    const cause = hash
      ? `There are over ${MAX_DISCLOSURES} disclosures, the limit`
      : `_sd_alg is ${show(claims._sd_alg)}`
    return { token, checks: [result([warning('algorithm-unsupported', `${cause}, so none is checked.`)], 'unknown')] }
  }

  const problems = isClosed ? [] : [UNCLOSED]
  const byDigest = new Map<string, Disclosure>()
  for (const [i, text] of encoded.entries()) {
    const disclosure = readDisclosure(text)
    const digest = await digestOf(text, hash)
    if (!disclosure) problems.push(invalid(`Disclosure ${i + 1} is not a salt, a name and a value in base64url JSON.`))
    else if (byDigest.has(digest)) problems.push(invalid(`Disclosure ${i + 1} is a repeat.`))
    else byDigest.set(digest, disclosure)
  }
  const { disclosed, digests } = resolve(claims, byDigest, problems)
  const describe = ({ name = 'an item', value }: Disclosure) => `${name} = ${show(value)}`
  const all = [...byDigest.values()]
  for (const stray of all.filter(({ isUsed }) => !isUsed))
    problems.push(invalid(`The disclosure of ${describe(stray)} matches no digest: the issuer did not sign it.`))
  const used = all.filter(({ isUsed }) => isUsed)
  const examples = used.slice(0, 5).map(describe)
  if (used.length > examples.length) examples.push('more')
  const shown = used.length > 0 ? `: ${listOf(examples)}` : ''
  const summary = info('sd-jwt', `This SD-JWT discloses ${used.length} of its ${count(digests, 'digest')}${shown}.`)
  const checks = [result([...problems.slice(0, 20), summary])]
  if (last.includes('.')) checks.push(await checkKeyBinding(token, disclosed, last, hash))
  return { token: { ...token, claims: token.claims && disclosed, disclosedText: JSON.stringify(disclosed) }, checks }
}
