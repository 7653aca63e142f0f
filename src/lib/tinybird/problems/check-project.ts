import type { Finding } from '../../finding.ts'
import { checkSql } from '../analyse/check-sql.ts'
import { auditResources, type Audit, type AuditOptions } from '../isolation/audit.ts'
import { tryOnRows } from '../isolation/rows/try-on-rows.ts'
import type { LoadedProject } from '../project/loaded-project.ts'
import type { Engine } from '../run/engine.ts'

export interface CheckOptions extends Pick<AuditOptions, 'tenantColumns'> {
  /** With none, isolation isn't audited. */
  fixedParams: string[]
  /** With one, ClickHouse checks the SQL, and audited endpoints are tried on rows. */
  engine?: Engine
}

export interface ProjectCheck {
  lint: Finding[]
  sql?: Finding[]
  audit?: Audit
}

/** Runs every check that the options allow, one after the other. The app runs the same ones in the background. */
export async function checkProject(loaded: LoadedProject, options: CheckOptions): Promise<ProjectCheck> {
  const { resources, findings: lint } = loaded
  const { fixedParams, tenantColumns, engine } = options
  const audit = fixedParams.length > 0 ? await auditResources(resources, { fixedParams, tenantColumns }) : undefined
  if (!engine) return { lint, audit }

  const sql = await checkSql(resources, engine)
  return { lint, sql, audit: audit && (await tryOnRows(resources, audit, { fixedParams }, engine)) }
}
