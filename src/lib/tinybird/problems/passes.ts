import { isError, type Finding } from '../../finding.ts'
import { auditFindings } from '../isolation/audit.ts'
import type { ProjectCheck } from './check-project.ts'

export interface Strictness {
  /** What isn't proven fails too. */
  isStrict?: boolean
  /** Whether a file's SQL or change may go unproven all the same. */
  isAllowed?: (file: string) => boolean
}

/** A dropped data source deploys only with a flag, and we can't see whether the deploy has it. */
const UNPROVEN_CHANGES = [
  'deploy-unknown',
  'deploy-not-checked',
  'forward-query-not-checked',
  'datasource-dropped',
  'isolation-unaudited',
]

/** What fails a strict check, besides errors and unknown isolation: every warning and note of the SQL check, and some changes. */
export function unprovenIn(
  { lint, sql = [], changes = [], audit }: ProjectCheck,
  { isAllowed }: Strictness,
): Finding[] {
  const ofSql = sql.filter((finding) => !isError(finding))
  const ofChanges = changes.filter(({ code }) => UNPROVEN_CHANGES.includes(code))
  // A misspelt "fixedParams" must not switch the audit off.
  const ofDeclarations = audit ? [] : lint.filter(({ code }) => code === 'declaration-unused')
  return [...ofSql, ...ofChanges, ...ofDeclarations].filter(({ location }) => !isAllowed?.(location!.file))
}

export function passes(check: ProjectCheck, strictness: Strictness): boolean {
  const { lint, sql = [], changes = [], audit } = check
  const leaksAndUnknowns = auditFindings({ endpoints: audit?.endpoints ?? [] })
  if ([...lint, ...sql, ...changes, ...leaksAndUnknowns].some(isError)) return false
  if (!strictness.isStrict) return true
  return leaksAndUnknowns.length === 0 && unprovenIn(check, strictness).length === 0
}
