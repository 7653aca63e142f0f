import type { Finding } from '../../finding.ts'
import { checkSql } from '../analyse/check-sql.ts'
import { compareRevisions } from '../deploy/compare.ts'
import type { Revisions } from '../deploy/revisions.ts'
import { auditResources, type Audit, type AuditOptions } from '../isolation/audit.ts'
import { tryOnRows } from '../isolation/rows/try-on-rows.ts'
import type { LoadedProject } from '../project/loaded-project.ts'
import type { Engine } from '../run/engine.ts'

export interface CheckOptions extends Pick<AuditOptions, 'tenantColumns'> {
  /** With none, isolation isn't audited. */
  fixedParams: string[]
  /** With one, ClickHouse checks the SQL, and audited endpoints are tried on rows. A second shares the work. */
  engines?: Engine[]
  /** An earlier revision to compare the project with. */
  since?: Omit<Revisions, 'after'>
}

export interface ProjectCheck {
  lint: Finding[]
  sql?: Finding[]
  audit?: Audit
  /** What a deploy over the earlier revision would do. */
  changes?: Finding[]
}

const isSameFault = (a: Finding, b: Finding) => a.code === b.code && a.location === b.location

/** Runs every check that the options allow. The app runs the same ones in the background. */
export async function checkProject(loaded: LoadedProject, options: CheckOptions): Promise<ProjectCheck> {
  const { resources, findings: lint } = loaded
  const { fixedParams, tenantColumns, engines = [], since } = options
  const isAudited = fixedParams.length > 0
  const [sql, proved] = await Promise.all([
    engines.length > 0 ? checkSql(resources, engines, fixedParams) : undefined,
    isAudited ? auditResources(resources, { fixedParams, tenantColumns }) : undefined,
  ])
  const audit = sql && proved ? await tryOnRows(resources, proved, { fixedParams }, engines) : proved
  if (!since) return { lint, sql, audit }

  const comparing = { fixedParams, tenantColumns, audit, engine: engines[0] }
  const revisions = { ...since, after: resources, unreadPart: loaded.unreadPart ?? since.unreadPart }
  const changes = await compareRevisions(revisions, comparing)
  return { lint, sql, audit, changes: changes.filter((change) => !lint.some((each) => isSameFault(each, change))) }
}
