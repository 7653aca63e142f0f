import { isError, type Finding } from '../lib/finding.ts'
import { pipesToCheck } from '../lib/tinybird/analyse/check-sql.ts'
import { DECLARATIONS_FILE } from '../lib/tinybird/project/declarations.ts'
import { auditFindings, type EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { checkProject } from '../lib/tinybird/problems/check-project.ts'
import { gatherProblems } from '../lib/tinybird/problems/gather.ts'
import type { Engine } from '../lib/tinybird/run/engine.ts'
import { count } from '../lib/text/wording.ts'
import { describeProblem, summarizeSql } from './check-report.ts'
import { describeEndpoint, summarizeAudit } from './isolation.ts'
import { withNativeEngine } from './native/engine.ts'
import { assignments, fromHere, openFolder, placed, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { print, printJson } from './terminal.ts'
import { FLAG, LIST, readArgs, UsageError, type Command } from './usage.ts'

const OPTIONS = { ...PROJECT_OPTIONS, fixed: LIST, tenant: LIST, sql: FLAG, strict: FLAG } as const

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
  const [root = ''] = positionals
  const loaded = await openFolder(root, values)
  const fixedParams = values.fixed ?? loaded.resources.declarations?.fixedParams ?? []
  const needsAudit = (['tenant', 'strict'] as const).find((name) => values[name])
  // A file that cannot be read has a finding of its own, which says more.
  if (needsAudit && fixedParams.length === 0 && !loaded.findings.some(({ code }) => code === 'declaration-invalid'))
    throw new UsageError(
      `--${needsAudit} is for the isolation audit, which needs --fixed, or "fixedParams" in ${DECLARATIONS_FILE}.`,
    )
  const chosen = Object.entries(assignments('tenant', values.tenant))
  const tenantColumns = Object.fromEntries(chosen.map(([name, columns]) => [name, columns.split(',').filter(Boolean)]))
  const checkWith = (engine?: Engine) => checkProject(loaded, { fixedParams, tenantColumns, engine })
  const { lint, sql, audit } = await (values.sql ? withNativeEngine(checkWith) : checkWith())

  const place = (findings: Finding[] = []) => findings.map((finding) => placed(root, finding))
  // Leaks and unknowns are listed with their endpoints.
  const { findings, grouped, counts } = gatherProblems({
    lint: place(lint),
    sql: place(sql),
    isolation: place(audit?.stale),
  })
  const endpoints = audit?.endpoints.map((each) => withPathsFromHere(root, each)) ?? []

  if (values.json) printJson({ findings, ...(audit && { endpoints, sources: audit.sources }) })
  else {
    const lines = [
      ...grouped.flatMap(describeProblem),
      ...endpoints.flatMap(describeEndpoint),
      `${count(loaded.fileCount, 'file')}: ${count(counts.error, 'error')}, ${count(counts.warning, 'warning')}`,
      ...(sql ? [summarizeSql(pipesToCheck(loaded.resources).length, sql)] : []),
      ...(audit ? summarizeAudit(audit) : []),
    ]
    print(lines.join('\n'))
  }
  const failsAudit = auditFindings({ endpoints }).some((finding) => values.strict || isError(finding))
  return counts.error > 0 || failsAudit ? 1 : 0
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
