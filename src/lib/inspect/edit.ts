import { visit } from 'jsonc-parser'
import { error, info, warning, type Finding } from '../finding.ts'
import { describeNeed, describeType, nameOf, SIGNING_ALGORITHMS } from '../jwt/keys/choose.ts'
import { isThrowaway } from '../jwt/keys/throwaway.ts'
import type { Keyring, SecretEncoding } from '../jwt/keys/types.ts'
import { jsonProblem, parseErrorInWords } from '../jwt/segment.ts'
import { signParts, verifyingText } from '../jwt/sign.ts'
import { memo } from '../memo.ts'
import { isTooDeep, parseObject, textOf, type JsonObject } from '../text/json.ts'
import { show } from '../text/wording.ts'
import { changesBetween, type Change } from './edit-json.ts'
import {
  algorithmOf,
  asSigningKey,
  editableOf,
  encodeParts,
  hasOtherEncoding,
  servesAlgorithm,
  signingKeyOf,
  suffixOf,
  throwawayFor,
  type EditableToken,
  type SigningKey,
} from './edit-sign.ts'
import { readKeyring } from './keys.ts'
import { open, type OpenedToken } from './open-token.ts'
import { judge } from './token-report.ts'
import type { BackendSettings, TokenReport } from './types.ts'

export interface EditRequest {
  original: string
  /** Where the original stood, which may decide its kind. */
  source: string
  header: string
  payload: string
  keys: string
  secretEncoding: SecretEncoding
  /** Where no key of the user's can sign, a generated one does. */
  allowsThrowaway: boolean
  expected: BackendSettings
  nowMs: number
  /** The user chose that time, so no clock is to blame for it. */
  isClockSet?: boolean
}

export interface EditedToken {
  /** Why there is no token. One that has a place is in `Header` or `Payload`. */
  problems: Finding[]
  changes: Change[]
  offersThrowaway?: boolean
  /** Its `token` is the edited token. */
  report?: TokenReport
  /** What signed it, in words. Absent for a throwaway key, which the verdict names. */
  signedWith?: string
  /** Where a throwaway key signed it: text for Key that verifies it. */
  throwawayKey?: string
}

type Signed = Omit<EditedToken, 'report'> & { opened?: OpenedToken }

const unsigned = (message: string, fix: string) => warning('edit-unsigned', message, fix)

function syntaxProblems(part: 'Header' | 'Payload', text: string): Finding[] {
  if (parseObject(text)) return []
  if (isTooDeep(text)) return [jsonProblem(part.toLowerCase(), text)]
  const found: Finding[] = []
  function report(cause: string, offset: number, length: number, line: number, column: number) {
    const from = Math.max(0, Math.min(offset, text.trimEnd().length - 1))
    const range = { from, to: Math.min(text.length, from + Math.max(length, 1)) }
    const location = { file: part, line: line + 1, column: column + 1, range }
    found.push({ ...error('edit-invalid-json', `The ${part.toLowerCase()} ${cause}.`), location })
  }
  visit(
    text,
    { onError: (code, ...place) => report(`is not valid JSON: ${parseErrorInWords(code)}`, ...place) },
    { disallowComments: true },
  )
  report('must be a JSON object', 0, text.length, 0, 0)
  return found.slice(0, 1)
}

function changesIn(original: EditableToken, { header, payload }: EditRequest): Change[] {
  function inPart(name: string, before: string, after: string): Change[] {
    if (!parseObject(before) || !parseObject(after)) return before === after ? [] : [{ path: name, before, after }]
    const prefix = name === 'header' ? 'header ' : ''
    return changesBetween(before, after).map((change) => ({
      ...change,
      path: change.path ? prefix + change.path : name,
    }))
  }
  return [...inPart('header', original.headerText, header), ...inPart('payload', original.payloadText, payload)]
}

function whyNoKey(original: OpenedToken, algorithm: string): Finding {
  const need = describeNeed(SIGNING_ALGORITHMS.get(algorithm)!).replace('public', 'private')
  const { key, status } = original.signature
  const because = (cause: string, fix: string) => unsigned(`The edited token cannot be signed: ${cause}.`, fix)
  if (key && !servesAlgorithm(key, algorithm))
    return because(
      `${algorithm} needs ${need}, and the original's key (${describeType(key)}) is not one`,
      `Add one to Key, or set alg back to ${algorithmOf(original)}.`,
    )
  if (key) return because('a public key can only verify', 'If you have its private key, add it to Key.')
  const fix = `Paste the ${algorithm.startsWith('HS') ? 'secret' : 'private key'} that signed the original into Key.`
  if (original.keyring.keys.length === 0) return because('there is no key', fix)
  return because(status === 'invalid' ? 'your key does not verify the original' : 'no key verifies the original', fix)
}

async function ownKeyFor(original: OpenedToken, algorithm: string): Promise<SigningKey | undefined> {
  const { key } = original.signature
  if (!key || servesAlgorithm(key, algorithm)) return signingKeyOf(original)
  // The new alg needs another type of key. Among several, a choice would be a guess.
  const others = original.keyring.keys.filter((each) => servesAlgorithm(each, algorithm))
  const signing = others.flatMap((each) => asSigningKey(each) ?? [])
  return signing.length === 1 ? signing[0] : undefined
}

function describeSigner({ key }: SigningKey, original: OpenedToken): string | undefined {
  if (isThrowaway(key)) return undefined
  const verifier = original.signature.key
  if (key.jwk.kty !== verifier?.jwk.kty || key.jwk.crv !== verifier?.jwk.crv)
    return `${nameOf(key)} (${describeType(key)}), not the original's key`
  return key.jwk.kty === 'oct' ? 'the secret that verified the original' : "the original's private key"
}

function headerProblem(header: JsonObject, algorithm: string): Finding | undefined {
  if (hasOtherEncoding(header))
    return unsigned('A token with b64: false or zip cannot be signed here.', 'Take that out of the header.')
  if (algorithm === 'none' || SIGNING_ALGORITHMS.has(algorithm)) return undefined
  const cause = header.alg === undefined ? 'the header has no alg' : `we don't know the alg ${show(header.alg)}`
  return unsigned(`The edited token cannot be signed: ${cause}.`, `Use ${[...SIGNING_ALGORITHMS.keys()].join(', ')}.`)
}

async function signEdit(request: EditRequest, keyring: Keyring): Promise<Signed> {
  const reopen = (token: string, ring: Keyring) =>
    open({ token, source: request.source, cleaned: [] }, { keyring: ring, profile: request.expected.profile })
  const original = await reopen(request.original, keyring)
  const token = editableOf(original)
  if (!token) {
    const message = 'This token cannot be signed again here: it is encrypted, compressed, unencoded or in JSON form.'
    return { changes: [], problems: [info('edit-unsigned', message)] }
  }
  const isPlainText = !token.claims && !request.payload.trimStart().startsWith('{')
  const problems = [
    ...syntaxProblems('Header', request.header),
    ...(isPlainText ? [] : syntaxProblems('Payload', request.payload)),
  ]
  if (problems.length > 0) return { changes: [], problems }

  const changes = changesIn(token, request)
  const header = parseObject(request.header)!
  const isSameAlgorithm = header.alg === token.header.alg && original.signature.status === 'valid'
  const algorithm = isSameAlgorithm ? algorithmOf(original) : (textOf(header.alg) ?? '')
  const problem = headerProblem(header, algorithm)
  if (problem) return { changes, problems: [problem] }
  const parts = encodeParts(token, request.header, request.payload)
  if (algorithm === 'none')
    return { changes, problems, opened: await reopen(`${parts}.`, keyring), signedWith: 'no key: alg is none' }

  const own = await ownKeyFor(original, algorithm)
  if (!own && !request.allowsThrowaway)
    return { changes, problems: [whyNoKey(original, algorithm)], offersThrowaway: true }
  try {
    const signing = own ?? (await throwawayFor(algorithm, textOf(token.claims?.workspace_id)))
    // Some algorithms never give the same signature twice.
    const isOriginal = own && token.text.startsWith(`${parts}.`)
    const text = isOriginal ? token.text : (await signParts(parts, algorithm, signing.jwk)) + suffixOf(token)
    return {
      changes,
      problems,
      opened: await reopen(text, own ? keyring : { ...keyring, keys: [signing.key] }),
      signedWith: describeSigner(signing, original),
      throwawayKey: own ? undefined : await verifyingText(signing.key),
    }
  } catch (cause) {
    return { changes, problems: [error('key-unusable', `The token could not be signed: ${(cause as Error).message}.`)] }
  }
}

const latest = memo<Promise<Signed>>()

/** Signs the edited parts as the original was signed, and judges the result. The token holds still while only the clock moves. */
export async function editToken(request: EditRequest): Promise<EditedToken> {
  const { original, source, header, payload, allowsThrowaway, expected, nowMs } = request
  const keyring = await readKeyring(request.keys, request.secretEncoding)
  const inputs = [original, source, header, payload, allowsThrowaway, expected.profile, keyring]
  const { opened, ...signed } = await latest(inputs, () => signEdit(request, keyring))
  return { ...signed, report: opened && judge(opened, expected, nowMs, [], request.isClockSet) }
}
