// The page calls this too, so it imports nothing but types.
import type { Finding, Location, Severity } from '../../finding.ts'

/** What each check found. Leave out those that haven't run. */
export interface Checks {
  lint: Finding[]
  sql?: Finding[]
  isolation?: Finding[]
  /** From anywhere else, such as the open request or a comparison with a git revision. */
  others?: Finding[]
}

/** One mistake, at the first place where it shows. */
export interface Problem extends Finding {
  alsoAt: Location[]
}

export interface Problems {
  /** One for each place, to underline or annotate. */
  findings: Finding[]
  /** One for each mistake, to list. */
  grouped: Problem[]
  /** Of `grouped`. */
  counts: Record<Severity, number>
  /** Files with nothing worse than a note are left out. */
  worstByFile: Record<string, Severity>
}

/** After these lint errors, the SQL is not what its author meant, whatever the request. */
const BREAKS_SQL = ['template-marker-missing', 'tag-in-quotes']

export const breaksSql = ({ code, severity }: Finding) => severity === 'error' && BREAKS_SQL.includes(code)

const lineOf = ({ location }: Finding) => `${location?.file}:${location?.line}`

/** ClickHouse trips over what the lint has already reported, and the lint says it better. */
function withoutEchoes(sql: Finding[], lint: Finding[]): Finding[] {
  const brokenFiles = new Set(lint.filter(breaksSql).map(({ location }) => location?.file))
  const wrongLines = new Set(lint.filter(({ severity }) => severity === 'error').map(lineOf))
  return sql.filter((finding) => {
    const isVague = finding.code === 'sql-invalid' || finding.code === 'sql-not-checked'
    const isEcho = wrongLines.has(lineOf(finding)) || (isVague && brokenFiles.has(finding.location?.file))
    return !isEcho
  })
}

function groupRepeats(findings: Finding[]): Problem[] {
  const problems = new Map<string, Problem>()
  for (const finding of findings) {
    // Two syntax errors that read alike are still two mistakes.
    const place = finding.code === 'sql-invalid' ? finding.location : undefined
    const key = JSON.stringify([finding.code, finding.severity, finding.message, finding.fix, place])
    const first = problems.get(key)
    if (!first) problems.set(key, { ...finding, alsoAt: [] })
    else if (finding.location) first.alsoAt.push(finding.location)
  }
  return [...problems.values()]
}

function worstByFile(findings: Finding[]): Problems['worstByFile'] {
  const worst = new Map<string, Severity>()
  for (const { location, severity } of findings) {
    if (!location || severity === 'info' || worst.get(location.file) === 'error') continue
    worst.set(location.file, severity)
  }
  return Object.fromEntries(worst)
}

/** A project's problems, as the app and the CLI both show them. It runs no check itself, and keeps the order. */
export function gatherProblems({ lint, sql = [], isolation = [], others = [] }: Checks): Problems {
  const findings = [...lint, ...withoutEchoes(sql, lint), ...isolation, ...others]
  const grouped = groupRepeats(findings)
  const counts = { error: 0, warning: 0, info: 0 }
  for (const { severity } of grouped) counts[severity]++
  return { findings, grouped, counts, worstByFile: worstByFile(findings) }
}
