import type { Finding } from '../../lib/finding.ts'
import type { Diagnosis } from '../../lib/inspect/diagnosis/types.ts'
import type { Explanation, FieldRow } from '../../lib/inspect/explain.ts'
import type { TokenReport } from '../../lib/inspect/types.ts'
import type { Check } from '../../lib/jwt/verify/types.ts'
import { duration, relative, utc } from '../../lib/text/time.ts'
import type { ClaimRow, RowMark } from './types.ts'

const MARKS = { passed: 'good', failed: 'bad', unknown: 'skipped', skipped: 'skipped' } as const
/** What needs attention comes first, so that it shows in a low panel too. */
const ORDER: (RowMark | undefined)[] = ['bad', 'warn', 'unknown', 'good', 'skipped', undefined]

/** What a pass and a failure mean, for the checks against the user's own key and settings. */
const NOTES = new Map([
  ['signature', { passed: 'Matches your key', failed: 'Not valid' }],
  ['azp', { passed: 'An origin you allow', failed: 'Not an origin you allow' }],
  ['aud', { passed: 'An audience you expect', failed: 'Not an audience you expect' }],
  ['iss', { passed: 'An issuer you expect', failed: 'Not an issuer you expect' }],
])

const isThrowaway = ({ code }: Finding) => code === 'key-throwaway'

function noteOf(name: string, { status, expected, findings }: Check, meaning: string): string {
  if (status === 'failed') return NOTES.get(name)?.failed ?? `Expected ${expected}`
  if (status !== 'passed') return 'Not checked'
  return findings.some(isThrowaway) ? 'Matches a throwaway key' : (NOTES.get(name)?.passed ?? meaning)
}

/** A check that passes with a warning isn't green, and the row opens to say why. */
function withCheck(row: ClaimRow, check: Check): ClaimRow {
  const warnings = check.findings.filter((each) => each.severity === 'warning' && !isThrowaway(each))
  const note = noteOf(row.name, check, row.note)
  if (check.status === 'failed' || warnings.length === 0)
    return { ...row, mark: MARKS[check.status], note, title: row.note }
  return { ...row, mark: 'warn', note, details: [...warnings.map(({ message }) => message), ...row.details] }
}

/** Such as "07:53:31 UTC, 43 s ago". The date is left out on the day itself. */
function timeNote(at: number, judgedAt: number, clockName?: string): string {
  const today = utc(judgedAt).slice(0, 'YYYY-MM-DD '.length)
  const time = utc(at).replace(today, '')
  if (!clockName) return `${time}, ${relative(at, judgedAt)}`
  if (Math.abs(at - judgedAt) < 1000) return time
  return `${time}, ${duration(at - judgedAt)} ${at < judgedAt ? 'before' : 'after'} ${clockName}`
}

function fieldRow({ name, value, meaning, overridden }: FieldRow): ClaimRow {
  const [note = '', ...details] = meaning
  return { name, value, note, details, overridden }
}

const checkRow = (check: Check, value = check.actual) =>
  withCheck({ name: check.name.toLowerCase(), value, note: '', details: [] }, check)

/** Such as "RS256, kid ins_1". */
function signatureValue(header: FieldRow[]): string {
  const textOf = (name: string) => header.findLast((row) => row.name === name)?.value.replace(/^"|"$/g, '')
  if (textOf('enc')) return 'inside the encrypted content'
  const kid = textOf('kid')
  return [textOf('alg'), kid && `kid ${kid}`].filter(Boolean).join(', ')
}

/** What the server said outranks a check that passed here, or that we couldn't run. */
function inLightOf(diagnosis: Diagnosis | undefined, row: ClaimRow): ClaimRow {
  if (diagnosis?.outcome !== 'refused' || row.mark === 'bad' || row.overridden) return row
  if (diagnosis.about === row.name) {
    const note = row.mark === 'good' && row.note ? `${row.note}, but your server refused it` : 'Your server refused it'
    return { ...row, mark: 'bad', note }
  }
  const isSuspect = diagnosis.suspects.some(({ about }) => about === row.name)
  return isSuspect && row.mark !== 'good' ? { ...row, mark: 'unknown' } : row
}

const rankOf = ({ name, mark }: ClaimRow) => (name === 'signature' && mark !== 'bad' ? 0.5 : ORDER.indexOf(mark))

/**
 * The signature, the claims, and any other check that fails, each with its result as a mark.
 * `clockName` says what time the token was judged at, where that isn't the present.
 */
export function claimRows(report: TokenReport, explanation: Explanation, diagnosis?: Diagnosis, clockName?: string) {
  const { checks, judgedAt } = report
  const headerFields = explanation.header?.rows ?? []
  const fields = (explanation.payload?.rows ?? []).map((field): ClaimRow => {
    const plain = fieldRow(field)
    if (field.overridden) return plain
    const check = checks.find(({ name }) => name === field.name)
    const time = explanation.marks.find(({ claim }) => claim === field.name)
    if (!time) return check ? withCheck(plain, check) : plain
    const row = { ...plain, details: [] }
    const note = timeNote(time.at, judgedAt, clockName)
    return { ...(check ? withCheck(row, check) : row), note, title: field.meaning.join('\n') }
  })
  const rest = checks.flatMap((check) => {
    if (check.name === 'Signature') return checkRow(check, signatureValue(headerFields))
    const hasField = fields.some(({ name }) => name === check.name)
    const isAtFault = check.status === 'failed' || (check.name === diagnosis?.about && report.verdict !== 'rejected')
    return isAtFault && !hasField ? checkRow(check) : []
  })
  const claims = [...rest, ...fields].map((row) => inLightOf(diagnosis, row))
  return {
    claims: claims.sort((a, b) => rankOf(a) - rankOf(b)),
    header: headerFields.map(fieldRow),
  }
}
