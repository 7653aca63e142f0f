import type { Finding, Severity } from '../../../lib/finding.ts'
import { counted } from '../counted.ts'
import type { SqlCheckState } from './sql-check.svelte.ts'

const NOUNS = { error: 'error', warning: 'warning', info: 'note' }
export const SEVERITIES = Object.keys(NOUNS) as Severity[]

const SQL_STATES: Record<SqlCheckState, string> = {
  impossible: "The SQL can't be checked here.",
  'not checked': "The SQL isn't checked yet.",
  starting: 'Starting ClickHouse to check the SQL…',
  checking: 'Checking the SQL…',
  stopped: 'The SQL check was stopped.',
  checked: 'SQL checked.',
}

/** "2 errors, 1 note" */
export function tally(findings: Finding[]): string {
  const countOf = (wanted: Severity) => findings.filter(({ severity }) => severity === wanted).length
  const present = SEVERITIES.filter((severity) => countOf(severity) > 0)
  return present.map((severity) => counted(countOf(severity), NOUNS[severity])).join(', ')
}

interface Checked {
  /** Those of the open file. */
  findings: Finding[]
  /** What the open file is. Undefined if the lint doesn't read such a file, or hasn't read it yet. */
  subject?: 'pipe' | 'datafile'
  sql: SqlCheckState
  progress?: { done: number; total: number }
  /** The isolation audit was started, but has no answer yet. */
  isAuditOpen: boolean
}

function whatWasFound({ findings, subject, sql, isAuditOpen }: Checked): string {
  if (findings.length > 0) return `${tally(findings)}.`
  if (!subject) return ''
  if (sql === 'checked' && !isAuditOpen) return 'No problems in this file.'
  return subject === 'pipe' ? 'No template problems.' : 'No problems so far.'
}

/** Claims no more than the checks that have run can show. */
export function summaryOf(checked: Checked): string {
  const { sql, progress } = checked
  const hasCount = sql === 'checking' && progress
  const sqlState = hasCount
    ? `Checking the SQL: ${progress.done} of ${counted(progress.total, 'pipe')}…`
    : SQL_STATES[sql]
  return `${whatWasFound(checked)} ${sqlState}`.trim()
}
