import type { Finding } from '../../finding.ts'
import { checkSql } from '../analyse/check-sql.ts'
import { auditResources, type Audit, type AuditOptions } from '../isolation/audit.ts'
import { tryOnRows } from '../isolation/rows/try-on-rows.ts'
import type { LoadedProject } from '../project/loaded-project.ts'
import type { Engine } from '../run/engine.ts'

export interface CheckOptions extends Pick<AuditOptions, 'tenantColumns'> {
  /** With none, isolation isn't audited. */
  fixedParams: string[]
  /** With one, ClickHouse checks the SQL, and audited endpoints are tried on rows. A second shares the work. */
  engines?: Engine[]
}

export interface ProjectCheck {
  lint: Finding[]
  sql?: Finding[]
  audit?: Audit
}

/** Runs every check that the options allow. The app runs the same ones in the background. */
export async function checkProject(loaded: LoadedProject, options: CheckOptions): Promise<ProjectCheck> {
  const { resources, findings: lint } = loaded
  const { fixedParams, tenantColumns, engines = [] } = options
  const isAudited = fixedParams.length > 0
  const [sql, audit] = await Promise.all([
    engines.length > 0 ? checkSql(resources, engines, fixedParams) : undefined,
    isAudited ? auditResources(resources, { fixedParams, tenantColumns }) : undefined,
  ])
  if (!sql || !audit) return { lint, sql, audit }
  return { lint, sql, audit: await tryOnRows(resources, audit, { fixedParams }, engines) }
}
