import { isError, type Finding } from '../lib/finding.ts'
import { count, someOf } from '../lib/text/wording.ts'
import type { Problem } from '../lib/tinybird/problems/gather.ts'
import { describeFinding } from './terminal.ts'

const MAX_PLACES_SHOWN = 5

function describeRequest({ pipe, params }: NonNullable<Finding['request']>): string {
  const values = Object.values(params)
  if (values.length === 0) return `${pipe}, with no parameters`
  const needsBody = values.some((value) => typeof value !== 'string')
  if (needsBody) return `${pipe} with ${JSON.stringify(params)}`
  return `${pipe}?${new URLSearchParams(params as Record<string, string>)}`
}

export function describeProblem({ alsoAt, ...finding }: Problem): string[] {
  const { request, action } = finding
  const isCalled = request && action?.type === 'load-request'
  const fix = [finding.fix, isCalled && `Request: ${describeRequest(request)}`].filter(Boolean).join(' ')
  const line = describeFinding({ ...finding, fix })
  if (alsoAt.length === 0) return [line]

  const places = alsoAt.map(({ file, line, column }) => `${file}:${line}:${column}`)
  return [line, `  Also at ${someOf(places, MAX_PLACES_SHOWN)}`]
}

export function summarizeSql(pipes: number, findings: Finding[]): string {
  const errors = findings.filter(isError).length
  const skipped = findings.filter(({ code }) => code === 'sql-not-checked').length
  return `SQL of ${count(pipes, 'pipe')}: ${count(errors, 'error')}, ${count(skipped, 'place')} not checked`
}

/** Why --strict fails on the SQL, and what it didn't look at. */
export function summarizeStrict(unproven: Finding[], isAudited: boolean): string[] {
  const lines = isAudited ? [] : ["Isolation wasn't audited, because no parameter is fixed."]
  if (unproven.length === 0) return lines
  const files = [...new Set(unproven.map(({ location }) => location!.file))]
  return [...lines, `--strict: the SQL isn't proven in ${someOf(files)}. To accept a file, use --allow-unchecked FILE.`]
}
