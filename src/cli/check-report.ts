/* What `tokenscope check` found, in each of its formats. */
import { isError, type Finding } from '../lib/finding.ts'
import { count, someOf } from '../lib/text/wording.ts'
import { auditFindings, type Audit } from '../lib/tinybird/isolation/audit.ts'
import type { Problem, Problems } from '../lib/tinybird/problems/gather.ts'
import { annotation, logLine } from './github.ts'
import { describeEndpoint, summarizeAudit } from './isolation.ts'
import { describeFinding } from './terminal.ts'

/** Its paths start at the current folder. */
export interface CheckReport {
  fileCount: number
  /** Where the project's declarations are looked for. */
  declarationsPath: string
  /** Without leaks and unknowns, which are listed with their endpoints. */
  problems: Problems
  sql?: { pipeCount: number; findings: Finding[] }
  audit?: Audit
  since?: { name: string; isEmpty: boolean; changes: Problems }
  /** With --strict: what fails only because it isn't proven. */
  unproven?: Finding[]
}

const MAX_PLACES_SHOWN = 5

function describeRequest({ pipe, params }: NonNullable<Finding['request']>): string {
  const values = Object.values(params)
  if (values.length === 0) return `${pipe}, with no parameters`
  const needsBody = values.some((value) => typeof value !== 'string')
  if (needsBody) return `${pipe} with ${JSON.stringify(params)}`
  return `${pipe}?${new URLSearchParams(params as Record<string, string>)}`
}

function describeProblem({ alsoAt, ...finding }: Problem): string[] {
  const { request, action } = finding
  const isCalled = request && action?.type === 'load-request'
  const fix = [finding.fix, isCalled && `Request: ${describeRequest(request)}`].filter(Boolean).join(' ')
  // Lines to copy come after the code, so that it isn't copied with them.
  const [advice, ...toCopy] = fix.split('\n')
  const lines = [describeFinding({ ...finding, fix: advice }), ...toCopy]
  if (alsoAt.length === 0) return lines

  const places = alsoAt.map(({ file, line, column }) => `${file}:${line}:${column}`)
  return [...lines, `  Also at ${someOf(places, MAX_PLACES_SHOWN)}`]
}

function summarizeSql(pipes: number, findings: Finding[]): string {
  const errors = findings.filter(isError).length
  const skipped = findings.filter(({ code }) => code === 'sql-not-checked').length
  return `SQL of ${count(pipes, 'pipe')}: ${count(errors, 'error')}, ${count(skipped, 'place')} not checked`
}

function summarizeChanges({ name, isEmpty, changes }: NonNullable<CheckReport['since']>): string {
  if (isEmpty) return `Since ${name}: this folder held no project then, so everything is new`
  const { error, warning, info } = changes.counts
  if (error + warning + info === 0) return `Since ${name}: we found no change to data sources or for callers`
  return `Since ${name}: ${count(error, 'error')}, ${count(warning, 'warning')}, ${count(info, 'note')}`
}

/** Why --strict fails, and what it didn't look at. */
function summarizeStrict(unproven: Finding[], { audit, declarationsPath }: CheckReport): string[] {
  const lines = audit
    ? []
    : [`Isolation wasn't audited, because neither --fixed nor ${declarationsPath} fixes a parameter.`]
  if (unproven.length === 0) return lines
  const files = [...new Set(unproven.map(({ location }) => location!.file))]
  return [
    ...lines,
    `--strict: something isn't proven in ${someOf(files)}. To accept a file, use --allow-unchecked FILE.`,
  ]
}

function summarizeFiles({ fileCount, problems: { counts }, audit }: CheckReport): string {
  const isIsolationListed = auditFindings({ endpoints: audit?.endpoints ?? [] }).length > 0
  const summary = `${count(fileCount, 'file')}: ${count(counts.error, 'error')}, ${count(counts.warning, 'warning')}`
  return isIsolationListed ? `${summary}, apart from isolation` : summary
}

function summaryOf(report: CheckReport): string[] {
  const { sql, audit, since, unproven } = report
  return [
    summarizeFiles(report),
    ...(sql ? [summarizeSql(sql.pipeCount, sql.findings)] : []),
    ...(audit ? summarizeAudit(audit) : []),
    ...(since ? [summarizeChanges(since)] : []),
    ...(unproven ? summarizeStrict(unproven, report) : []),
  ]
}

const allFindings = ({ problems, since }: CheckReport) => [...problems.findings, ...(since?.changes.findings ?? [])]

export function asText(report: CheckReport): string {
  const { problems, audit, since } = report
  const changes = since?.changes.grouped.flatMap(describeProblem) ?? []
  return [
    ...problems.grouped.flatMap(describeProblem),
    ...(audit?.endpoints.flatMap(describeEndpoint) ?? []),
    ...(changes.length > 0 ? ['', `If you deploy this over ${since?.name}:`, ...changes, ''] : []),
    ...summaryOf(report),
  ]
    .join('\n')
    .trimStart()
}

export function asGithub(report: CheckReport): string {
  const ofAudit = auditFindings({ endpoints: report.audit?.endpoints ?? [] })
  const annotations = [...allFindings(report), ...ofAudit].map(annotation)
  return [...annotations, ...summaryOf(report).map(logLine)].join('\n')
}

export function asJson(report: CheckReport) {
  const { audit } = report
  return { findings: allFindings(report), ...(audit && { endpoints: audit.endpoints, sources: audit.sources }) }
}
