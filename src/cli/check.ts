import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { isError, type Finding } from '../lib/finding.ts'
import { pipesToCheck } from '../lib/tinybird/analyse/check-sql.ts'
import { DECLARATIONS_FILE } from '../lib/tinybird/project/declarations.ts'
import { auditFindings, type EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { checkProject } from '../lib/tinybird/problems/check-project.ts'
import { gatherProblems } from '../lib/tinybird/problems/gather.ts'
import type { Engine } from '../lib/tinybird/run/engine.ts'
import { count } from '../lib/text/wording.ts'
import { describeProblem, summarizeSql, summarizeStrict } from './check-report.ts'
import { describeEndpoint, summarizeAudit } from './isolation.ts'
import { withNativeEngine } from './native/engine.ts'
import { assignments, fromHere, openFolder, placed, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { print, printJson } from './terminal.ts'
import { FLAG, LIST, readArgs, UsageError, type Command } from './usage.ts'

const OPTIONS = {
  ...PROJECT_OPTIONS,
  fixed: LIST,
  tenant: LIST,
  sql: FLAG,
  strict: FLAG,
  'allow-unchecked': LIST,
} as const

const FIXED = `--fixed, or "fixedParams" in ${DECLARATIONS_FILE}`
/** With fewer, a second ClickHouse takes longer to start than it saves. */
const MANY_PIPES = 12

function withEngines<T>(pipeCount: number, task: (engines: Engine[]) => Promise<T>): Promise<T> {
  const isOneEnough = pipeCount < MANY_PIPES || availableParallelism() < 2
  return withNativeEngine((first) =>
    isOneEnough ? task([first]) : withNativeEngine((second) => task([first, second])),
  )
}

/** Every warning and note of the SQL check marks something that wasn't proven. */
function unprovenAmong(ofSql: Finding[], allowedFiles: string[] = []): Finding[] {
  const allowed = allowedFiles.map((file) => resolve(file))
  return ofSql.filter((finding) => !isError(finding) && !allowed.includes(resolve(finding.location!.file)))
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
  const [root = ''] = positionals
  const loaded = await openFolder(root, values)
  const fixedParams = values.fixed ?? loaded.resources.declarations?.fixedParams ?? []
  // A file that cannot be read has a finding of its own, which says more.
  const lacksFixed = fixedParams.length === 0 && !loaded.findings.some(({ code }) => code === 'declaration-invalid')
  if (lacksFixed && values.tenant) throw new UsageError(`--tenant is for the isolation audit, which needs ${FIXED}.`)
  if (lacksFixed && values.strict && !values.sql)
    throw new UsageError(`--strict has nothing to be strict about. Add --sql, ${FIXED}.`)
  const chosen = Object.entries(assignments('tenant', values.tenant))
  const tenantColumns = Object.fromEntries(chosen.map(([name, columns]) => [name, columns.split(',').filter(Boolean)]))
  const pipeCount = pipesToCheck(loaded.resources).length
  const checkWith = (engines?: Engine[]) => checkProject(loaded, { fixedParams, tenantColumns, engines })
  const { lint, sql, audit } = await (values.sql ? withEngines(pipeCount, checkWith) : checkWith())

  const place = (findings: Finding[] = []) => findings.map((finding) => placed(root, finding))
  const placedSql = place(sql)
  // Leaks and unknowns are listed with their endpoints.
  const { findings, grouped, counts } = gatherProblems({
    lint: place(lint),
    sql: placedSql,
    isolation: place(audit?.stale),
  })
  const endpoints = audit?.endpoints.map((each) => withPathsFromHere(root, each)) ?? []
  const ofSql = placedSql.filter((finding) => findings.includes(finding))
  const unproven = values.strict ? unprovenAmong(ofSql, values['allow-unchecked']) : []

  if (values.json) printJson({ findings, ...(audit && { endpoints, sources: audit.sources }) })
  else {
    const lines = [
      ...grouped.flatMap(describeProblem),
      ...endpoints.flatMap(describeEndpoint),
      `${count(loaded.fileCount, 'file')}: ${count(counts.error, 'error')}, ${count(counts.warning, 'warning')}`,
      ...(sql ? [summarizeSql(pipeCount, ofSql)] : []),
      ...(audit ? summarizeAudit(audit) : []),
      ...(values.strict ? summarizeStrict(unproven, audit !== undefined) : []),
    ]
    print(lines.join('\n'))
  }
  const failsAudit = auditFindings({ endpoints }).some((finding) => values.strict || isError(finding))
  return counts.error > 0 || failsAudit || unproven.length > 0 ? 1 : 0
}

export const check: Command = {
  run,
  help: `Usage: tokenscope check DIR [options]

Lints a Tinybird project. Given fixed parameters, here or in DIR/${DECLARATIONS_FILE}, also audits tenant isolation.
Exits 1 on an error or a leak.

  --sql                  Has ClickHouse create every data source and analyse every branch of every pipe,
                         and tries the audited endpoints on two tenants' rows (needs the package chdb)
  --strict               Also exits 1 on what isn't proven: an endpoint whose isolation is unknown and,
                         with --sql, SQL that wasn't checked or that has a warning
  --allow-unchecked FILE With --strict, lets that file's SQL go unproven (repeatable)
  --fixed PARAM          A parameter that tokens fix, in place of the declared ones (repeatable)
  --tenant SOURCE=COLUMN The tenant column of a data source; SOURCE= says that it has none (repeatable)
${PROJECT_HELP}`,
}
