import { isError, type Finding } from '../lib/finding.ts'
import { checkSql, pipesToCheck } from '../lib/tinybird/analyse/check-sql.ts'
import { DECLARATIONS_FILE } from '../lib/tinybird/project/declarations.ts'
import { auditFindings, auditResources, type EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { tryOnRows } from '../lib/tinybird/isolation/rows/try-on-rows.ts'
import { count } from '../lib/text/wording.ts'
import { describeEndpoint, summarizeAudit } from './isolation.ts'
import { withNativeEngine } from './native/engine.ts'
import { assignments, fromHere, readProject, placed, PROJECT_HELP, PROJECT_OPTIONS, projectAt } from './project.ts'
import { describeFinding, print, printJson } from './terminal.ts'
import { FLAG, LIST, readArgs, UsageError, type Command } from './usage.ts'

const OPTIONS = { ...PROJECT_OPTIONS, fixed: LIST, tenant: LIST, sql: FLAG, strict: FLAG } as const

function summarizeSql(pipes: number, findings: Finding[]): string {
  const skipped = findings.filter(({ code }) => code === 'sql-not-checked').length
  return `SQL of ${count(pipes, 'pipe')}: ${count(findings.filter(isError).length, 'error')}, ${count(skipped, 'place')} not checked`
}

function withPathsFromHere(root: string, endpoint: EndpointAudit): EndpointAudit {
  const { location, read } = endpoint
  return {
    ...endpoint,
    location: location && fromHere(root, location),
    read: read && {
      ...read,
      location: fromHere(root, read.location),
      skipped: read.skipped && fromHere(root, read.skipped),
    },
  }
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const { root, paths } = projectAt(positionals[0])
  const loaded = readProject(root, paths, values)
  const fixedParams = values.fixed ?? loaded.resources.declarations?.fixedParams ?? []
  const needsAudit = (['tenant', 'strict'] as const).find((name) => values[name])
  // A file that cannot be read has a finding of its own, which says more.
  if (needsAudit && fixedParams.length === 0 && !loaded.findings.some(({ code }) => code === 'declaration-invalid'))
    throw new UsageError(
      `--${needsAudit} is for the isolation audit, which needs --fixed, or "fixedParams" in ${DECLARATIONS_FILE}.`,
    )
  const chosen = Object.entries(assignments('tenant', values.tenant))
  const tenantColumns = Object.fromEntries(chosen.map(([name, columns]) => [name, columns.split(',').filter(Boolean)]))
  const proved =
    fixedParams.length > 0 ? await auditResources(loaded.resources, { fixedParams, tenantColumns }) : undefined
  const { ofSql, audit } = values.sql
    ? await withNativeEngine(async (engine) => ({
        ofSql: await checkSql(loaded.resources, engine),
        audit: proved && (await tryOnRows(loaded.resources, proved, { fixedParams }, engine)),
      }))
    : { ofSql: [], audit: proved }
  const findings = [...loaded.findings, ...ofSql, ...(audit?.stale ?? [])].map((finding) => placed(root, finding))
  const errors = findings.filter(isError).length
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  const endpoints = audit?.endpoints.map((each) => withPathsFromHere(root, each)) ?? []

  if (values.json) printJson({ findings, ...(audit && { endpoints, sources: audit.sources }) })
  else {
    const tally = `${count(paths.length, 'file')}: ${count(errors, 'error')}, ${count(warnings, 'warning')}`
    print(
      [
        ...findings.map(describeFinding),
        ...endpoints.flatMap(describeEndpoint),
        tally,
        ...(values.sql ? [summarizeSql(pipesToCheck(loaded.resources).length, ofSql)] : []),
        ...(audit ? summarizeAudit(audit) : []),
      ].join('\n'),
    )
  }
  const fails = auditFindings({ endpoints }).some((finding) => values.strict || isError(finding))
  return errors > 0 || fails ? 1 : 0
}

export const check: Command = {
  run,
  help: `Usage: tokenscope check DIR [options]

Lints a Tinybird project. Given fixed parameters, here or in DIR/${DECLARATIONS_FILE}, also audits tenant isolation.
Exits 1 on an error or a leak.

  --sql                  Has ClickHouse analyse every branch of every pipe, and tries the audited endpoints
                         on two tenants' rows (needs the package chdb)
  --strict               Also exits 1 on an endpoint whose isolation is unknown
  --fixed PARAM          A parameter that tokens fix, in place of the declared ones (repeatable)
  --tenant SOURCE=COLUMN The tenant column of a data source; SOURCE= says that it has none (repeatable)
${PROJECT_HELP}`,
}
