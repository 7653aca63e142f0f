import { isError } from '../finding.ts'
import { duration, utc } from '../text/time.ts'
import type { RequestReport, TokenReport } from './types.ts'
import { explain, type ExplainedPart } from './explain.ts'

export interface Difference {
  group: 'Verdict' | 'Claims' | 'Header'
  name: string
  /** Undefined where the token lacks the field. */
  values: [string | undefined, string | undefined]
  differs: boolean
}

type Fields = Map<string, string>

const rowsOf = (part: ExplainedPart | undefined): Fields => new Map(part?.rows.map(({ name, value }) => [name, value]))

function outcomeOf({ label, verdict, reason, signature, request, judgedAt }: TokenReport): Fields {
  const fields = new Map(
    Object.entries({
      kind: label,
      verdict: reason ? `${verdict}: ${reason}` : verdict,
      signature,
      'judged at': utc(judgedAt),
    }),
  )
  return request?.status ? fields.set('response', String(request.status)) : fields
}

function pairUp(group: Difference['group'], a: Fields, b: Fields): Difference[] {
  return [...new Set([...a.keys(), ...b.keys()])]
    .map((name): Difference => ({
      group,
      name,
      values: [a.get(name), b.get(name)],
      differs: a.get(name) !== b.get(name),
    }))
    .sort((x, y) => Number(y.differs) - Number(x.differs))
}

/** Field by field, with the differences first in each group. */
export function compare(a: TokenReport, b: TokenReport): Difference[] {
  const [left, right] = [explain(a), explain(b)]
  return [
    ...pairUp('Verdict', outcomeOf(a), outcomeOf(b)),
    ...pairUp('Claims', rowsOf(left.payload), rowsOf(right.payload)),
    ...pairUp('Header', rowsOf(left.header), rowsOf(right.header)),
  ]
}

export interface Side {
  /** Such as `#2`. */
  name: string
  report: TokenReport
  request?: RequestReport
}

/** Why this side fails where the other does not. */
function ownFailures({ name, report, request }: Side, other: Side): string[] {
  const failsToo = (check: string) =>
    other.report.checks.some((each) => each.name === check && each.status === 'failed')
  const failures = report.checks.filter((check) => check.status === 'failed' && !failsToo(check.name))
  if (failures.length > 0)
    return failures.map((check) => `Only ${name} fails ${check.name}: ${check.findings.find(isError)?.message}`)
  const { clerk, findings: [cause] = [] } = request ?? {}
  const isRefusedAlone = clerk?.reason && clerk.reason !== other.request?.clerk?.reason && report.verdict !== 'rejected'
  return isRefusedAlone ? [`The request of ${name} is not signed in: ${cause?.message}`] : []
}

/** In sentences, why two tokens or their requests came out differently. */
export function whyOutcomesDiffer(a: Side, b: Side): string[] {
  const gap = Math.abs(a.report.judgedAt - b.report.judgedAt)
  const apart = gap >= 1000 ? `, sent ${duration(gap)} apart` : ''
  const opening = a.report.token === b.report.token ? [`This is the same token${apart}.`] : []
  const causes = [...ownFailures(a, b), ...ownFailures(b, a)]
  if (causes.length > 0) return [...opening, ...causes]
  if (a.report.verdict !== b.report.verdict) {
    const unverified = a.report.verdict === 'unverified' ? a : b
    const why = unverified.report.checks.find(({ status }) => status === 'unknown')?.findings[0]?.message ?? ''
    return [...opening, `Only ${unverified.name} is unverified. ${why}`]
  }
  const [first, second] = [a, b].map(({ report }) => report.request?.status)
  const alike = a.report.verdict === 'rejected' ? 'Both fail the same checks' : 'Neither fails a check'
  if (!first || !second || first === second) return [...opening, `${alike}.`]
  const rest =
    "The cause is something we can't check, such as the route, a permission, a revoked session or a setting that's empty here."
  return [...opening, `${alike}, yet the server answered ${first} and ${second}. ${rest}`]
}
