import { availableParallelism } from 'node:os'
import { join, resolve } from 'node:path'
import type { Finding } from '../lib/finding.ts'
import { pipesToCheck } from '../lib/tinybird/analyse/check-sql.ts'
import { DECLARATIONS_FILE } from '../lib/tinybird/project/declarations.ts'
import type { EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { checkProject, type ProjectCheck } from '../lib/tinybird/problems/check-project.ts'
import { gatherProblems } from '../lib/tinybird/problems/gather.ts'
import { passes, unprovenIn } from '../lib/tinybird/problems/passes.ts'
import type { Engine } from '../lib/tinybird/run/engine.ts'
import { asGithub, asJson, asText, type CheckReport } from './check-report.ts'
import { openRevision } from './git.ts'
import { withNativeEngine } from './native/engine.ts'
import { assignments, fromHere, openFolder, placed, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { print, printJson } from './terminal.ts'
import { FLAG, LIST, oneOf, readArgs, TEXT, UsageError, type Command } from './usage.ts'

const OPTIONS = {
  ...PROJECT_OPTIONS,
  fixed: LIST,
  tenant: LIST,
  sql: FLAG,
  since: TEXT,
  format: TEXT,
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

/** Gathers the results, with paths that work from the current folder. */
function placedIn(root: string, { lint, sql, audit, changes }: ProjectCheck) {
  const place = (findings: Finding[] = []) => findings.map((finding) => placed(root, finding))
  const placedSql = place(sql)
  const problems = gatherProblems({ lint: place(lint), sql: placedSql, isolation: place(audit?.stale) })
  return {
    problems,
    ofSql: placedSql.filter((finding) => problems.findings.includes(finding)),
    audit: audit && { ...audit, endpoints: audit.endpoints.map((each) => withPathsFromHere(root, each)) },
    changes: gatherProblems({ lint: [], others: place(changes) }),
  }
}

type Values = ReturnType<typeof readArgs<typeof OPTIONS>>['values']

async function checkFolder(root: string, values: Values): Promise<{ report: CheckReport; hasPassed: boolean }> {
  const loaded = await openFolder(root, values)
  const fixedParams = values.fixed ?? loaded.resources.declarations?.fixedParams ?? []
  // A file that cannot be read has a finding of its own, which says more.
  const lacksFixed = fixedParams.length === 0 && !loaded.findings.some(({ code }) => code === 'declaration-invalid')
  if (lacksFixed && values.tenant) throw new UsageError(`--tenant is for the isolation audit, which needs ${FIXED}.`)
  if (lacksFixed && values.strict && !values.sql && !values.since) {
    throw new UsageError(`--strict has nothing to be strict about. Add --sql, ${FIXED}.`)
  }
  const chosen = Object.entries(assignments('tenant', values.tenant))
  const tenantColumns = Object.fromEntries(chosen.map(([name, columns]) => [name, columns.split(',').filter(Boolean)]))
  const since = values.since === undefined ? undefined : await openRevision(root, values.since, values)

  const pipeCount = pipesToCheck(loaded.resources).length
  const checkWith = (engines?: Engine[]) => checkProject(loaded, { fixedParams, tenantColumns, engines, since })
  const checked = await (values.sql ? withEngines(pipeCount, checkWith) : checkWith())
  const { problems, ofSql, audit, changes } = placedIn(root, checked)
  const allowed = values['allow-unchecked']?.map((file) => resolve(file)) ?? []
  const strictness = { isStrict: values.strict, isAllowed: (file: string) => allowed.includes(resolve(root, file)) }
  const report = {
    fileCount: loaded.fileCount,
    declarationsPath: join(root, DECLARATIONS_FILE),
    problems,
    sql: checked.sql && { pipeCount, findings: ofSql },
    audit,
    since: since && { ...since, changes },
    unproven: values.strict ? unprovenIn(checked, strictness).map((finding) => placed(root, finding)) : undefined,
  }
  return { report, hasPassed: passes(checked, strictness) }
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  if (values.json && values.format) throw new UsageError('Use either --json or --format.')
  const format = oneOf('format', values.format, ['text', 'github'])
  const { report, hasPassed } = await checkFolder(positionals[0] ?? '', values)

  if (values.json) printJson(asJson(report))
  else print(format === 'github' ? asGithub(report) : asText(report))
  return hasPassed ? 0 : 1
}

export const check: Command = {
  run,
  help: `Usage: tokenscope check DIR [options]

Lints a Tinybird project. Given fixed parameters, here or in DIR/${DECLARATIONS_FILE}, also audits tenant isolation.
Exits 1 on an error or a leak.

  --sql                  Has ClickHouse create every data source and analyse every branch of every pipe,
                         and tries the audited endpoints on two tenants' rows (needs the package chdb)
  --since REF            Says what a deploy over that git revision would do to data sources and to callers
  --strict               Also exits 1 on what isn't proven: unknown isolation, SQL that wasn't checked or
                         has a warning, and a change that may not deploy, such as a dropped data source
  --allow-unchecked FILE With --strict, lets that file's SQL or change go unproven (repeatable)
  --format FORMAT        text (default), or github for annotations on a pull request
  --fixed PARAM          A parameter that tokens fix, in place of the declared ones (repeatable)
  --tenant SOURCE=COLUMN The tenant column of a data source; SOURCE= says that it has none (repeatable)
${PROJECT_HELP}`,
}
