import { error, info, isError, warning, type Finding } from '../../finding.ts'
import { claimBeside } from '../checks/check.ts'
import {
  bytesIn,
  describeNeed,
  describeType,
  ED448,
  fits,
  nameOf,
  SIGNING_ALGORITHMS,
  sizeInBits,
} from '../keys/choose.ts'
import type { Key } from '../keys/types.ts'
import { utf8 } from '../../text/bytes.ts'
import { textOf } from '../../text/json.ts'
import { count, listOf, show } from '../../text/wording.ts'
import type { Signature, SignedToken } from '../types.ts'
import { attempt, secretJwk, type Job } from './attempt.ts'
import { headerNotes } from './header-notes.ts'
import { keySizeProblem } from './key-size.ts'
import { isEd448, lengthProblem, SIGNATURE_LEFT_OUT } from './signature-shape.ts'
import type { ProfileRules, SignatureResult } from './types.ts'

const LEFT_OUT = info('signature-left-out', 'The signature was left out, so we can check only the claims.')
const UNTRIMMED = info(
  'key-repaired',
  'The signer used the secret together with the quotes or white space around it. A server that takes them off has a different secret.',
)
const unchecked = (...findings: Finding[]): SignatureResult => ({ status: 'unchecked', findings })

function noFittingKey({ alg }: Job, keys: Key[], need: string): Finding {
  const fix = `Paste ${need} into Key.`
  if (keys.length === 0) return info('key-missing', "We haven't checked the signature, because there's no key.", fix)
  const given = listOf([...new Set(keys.map(describeType))])
  const caution = alg.startsWith('HS') ? ' A public key is never used as a secret: anyone could sign with it.' : ''
  return warning('key-type-mismatch', `Your key (${given}) can't verify ${alg}, which needs ${need}.${caution}`, fix)
}

function kidMiss({ entry }: Job, keys: Key[], report: typeof error): Finding {
  const kids = listOf(keys.slice(0, 5).map(({ jwk }) => show(jwk.kid)))
  const fix =
    "Get the issuer's current key set: it may have rotated its keys, or the token is from another environment."
  return {
    ...report('kid-not-found', `The token's kid is ${show(entry.header.kid)}, and your keys have ${kids}.`, fix),
    headline: "None of your keys has the token's kid.",
    compared: claimBeside(
      'kid',
      entry.header.kid,
      keys.slice(0, 5).map(({ jwk }) => String(jwk.kid)),
      'Your keys',
    ),
  }
}

function blameKey(job: Job, tried: Key[]): Finding {
  const [key] = tried as [Key]
  const only = key.secret ? 'this secret' : `this key (${nameOf(key)})`
  const which = tried.length > 1 ? `any of the ${tried.length} keys` : only
  const size = bytesIn(job.entry.signature) * 8
  const isOtherSize = key.jwk.kty === 'RSA' && tried.every(({ jwk }) => Math.abs(sizeInBits(jwk) - size) >= 8)
  const cause = isOtherSize
    ? `It is ${size} bits long and the key ${sizeInBits(key.jwk)}: another key signed it, or it is cut short.`
    : 'Another key signed it, or the token was changed afterwards.'
  const fix = 'Use the key of the issuer and environment that made this token.'
  return error('token-invalid-signature', `The signature doesn't verify with ${which}. ${cause}`, fix)
}

/** `isExplained` is set where a repair has shown why the signature fails. */
type Outcome = SignatureResult & { isExplained?: boolean }

async function invalid(job: Job, tried: Key[], kidMisses: Finding[]): Promise<Outcome> {
  const { findRepair } = await import('./repairs.ts')
  const explanation = await findRepair(job, tried)
  if (explanation) return { status: 'invalid', findings: explanation, isExplained: true }
  return { status: 'invalid', findings: [blameKey(job, tried), ...kidMisses] }
}

function conflicts({ alg }: Job, { jwk }: Key): Finding[] {
  const conflict = jwk.use === 'enc' ? 'encryption' : jwk.alg && jwk.alg !== alg && jwk.kty !== 'OKP' && jwk.alg
  if (!conflict) return []
  const message = `The key is marked for ${conflict}, and the token is ${alg}. Many libraries will not use it.`
  return [warning('key-use-mismatch', message, "Correct the key's alg and use.")]
}

async function tryKeys(job: Job, keys: Key[]): Promise<Outcome> {
  const { kid } = job.entry.header
  // Only a set is searched by kid; a backend that is handed one key uses it.
  const isOther = ({ jwk, form }: Key) =>
    jwk.kid !== undefined && jwk.kid !== kid && (kid !== undefined || (job.rules.needsKid === true && form === 'JWKS'))
  const others = keys.filter(isOther)
  const candidates = others.length === 0 ? keys : keys.filter((key) => !isOther(key) || key.form !== 'JWKS')
  if (candidates.length === 0) return unchecked(kidMiss(job, others, error))
  const miss = others.length > 0 && !keys.some(({ jwk }) => jwk.kid === kid) ? [kidMiss(job, others, warning)] : []

  const refused: Key[] = []
  const unusable: Finding[] = []
  for (const key of candidates) {
    let outcome = await attempt(job, key.jwk)
    const { secret } = key
    const isUntrimmed = outcome === false && secret?.encoding === 'text' && secret.verbatim !== secret.text
    if (isUntrimmed) outcome = await attempt(job, secretJwk(utf8(secret.verbatim)))
    if (outcome === true) {
      const findings = [...(isOther(key) ? miss : []), ...conflicts(job, key), ...(isUntrimmed ? [UNTRIMMED] : [])]
      return { status: 'valid', key, findings }
    }
    if (outcome === false) refused.push(key)
    else if (/unsupported|not supported|unrecognized/i.test(outcome)) unusable.push(unsupported(job.alg))
    else unusable.push(warning('key-unusable', `The signature could not be checked with ${nameOf(key)}: ${outcome}.`))
  }
  if (unusable.length > 0) return unchecked(...unusable)
  return invalid(job, refused, miss)
}

export const unsupported = (alg: unknown) =>
  warning(
    'algorithm-unsupported',
    `${show(alg)} is an algorithm that we can't check, so we don't know whether the token is valid.`,
    'Check it with a library that has the algorithm.',
  )

async function verifyEntry(
  token: SignedToken,
  entry: Signature,
  keys: Key[],
  rules: ProfileRules,
): Promise<SignatureResult> {
  const alg = rules.fixedAlgorithm ?? textOf(entry.header.alg) ?? ''
  if (entry.signature === SIGNATURE_LEFT_OUT) return unchecked(LEFT_OUT)
  if (/^(none)?$/i.test(alg)) return unchecked()
  const type = isEd448(alg, entry.signature) ? ED448 : SIGNING_ALGORITHMS.get(alg)
  if (!type) return unchecked(unsupported(alg))
  const job = { token, entry, alg, rules }
  if (rules.fixedAlgorithm && (entry.header.alg ?? alg) !== alg && bytesIn(entry.signature) !== type.signatureBytes) {
    return {
      status: 'invalid',
      findings: [error('token-invalid-signature', `The signature is not ${alg}, the only kind that is checked.`)],
    }
  }

  const fitting = keys.filter((key) => fits(key, type))
  const result: Outcome =
    fitting.length > 0 ? await tryKeys(job, fitting) : unchecked(missingKey(job, keys, describeNeed(type)))
  const withFinding = (finding?: Finding) => (finding ? { ...result, findings: [...result.findings, finding] } : result)
  if (result.status === 'valid') return withFinding(keySizeProblem(job, result.key))
  if (result.isExplained) return { status: result.status, findings: result.findings }
  if (token.payload === undefined) {
    const message = 'The payload is detached: it travels apart from the token, so the signature cannot be checked.'
    return unchecked(warning('payload-detached', message, 'Put the payload, as base64url, between the two dots.'))
  }
  const fitsRsaKey = type.kty === 'RSA' && fitting.some(({ jwk }) => sizeInBits(jwk) === bytesIn(entry.signature) * 8)
  const shape = fitsRsaKey ? undefined : lengthProblem(alg, entry.signature)
  if (shape && isError(shape)) return { status: 'invalid', findings: [shape] }
  return withFinding(shape ?? keySizeProblem(job))
}

/** A key set without the token's kid is a miss, whatever types its keys have. */
function missingKey(job: Job, keys: Key[], need: string): Finding {
  const { kid } = job.entry.header
  const isSetWithoutKid =
    kid !== undefined &&
    keys.length > 0 &&
    keys.every((key) => key.form === 'JWKS' && key.jwk.kid && key.jwk.kid !== kid)
  return isSetWithoutKid && !job.rules.fixedAlgorithm ? kidMiss(job, keys, error) : noFittingKey(job, keys, need)
}

/** Checks the signature and nothing else: no claim, no time. One valid signature among several is enough. */
export async function verifySignature(token: SignedToken, keys: Key[], rules: ProfileRules): Promise<SignatureResult> {
  const results: SignatureResult[] = []
  for (const entry of token.signatures.slice(0, 20)) results.push(await verifyEntry(token, entry, keys, rules))
  const best =
    results.find(({ status }) => status === 'valid') ?? results.find(({ status }) => status === 'invalid') ?? results[0]
  if (!best) return unchecked()
  const notes = headerNotes(token, rules)
  if (results.length > 1) {
    const statuses = results.map(({ status }, i) => `${show(token.signatures[i]!.header.alg)} is ${status}`)
    const report = results.some(({ status }) => status === 'invalid') ? warning : info
    notes.push(
      report(
        'signatures-multiple',
        `The token has ${count(token.signatures.length, 'signature')}: ${listOf(statuses)}.`,
      ),
    )
  }
  return notes.length > 0 ? { ...best, findings: [...best.findings, ...notes] } : best
}
