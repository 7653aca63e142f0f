import { dirname, resolve } from 'node:path'
import { identify } from '../lib/inspect/caller.ts'
import { memo } from '../lib/memo.ts'
import type { StartingRows } from '../lib/tinybird/local/schema.ts'
import { Tokens } from '../lib/tinybird/local/tokens.ts'
import { Workspace } from '../lib/tinybird/local/workspace.ts'
import type { LoadedProject } from '../lib/tinybird/project/loaded-project.ts'
import type { Resources } from '../lib/tinybird/project/resources.ts'
import { TIME_LIMIT_MS } from '../lib/tinybird/run/engine.ts'
import { planFor } from '../lib/tinybird/run/plan.ts'
import { readFixtures } from './fixtures.ts'
import { listen, portOf } from './listen.ts'
import { Log } from './local/log.ts'
import { createApiServer, MAX_BODY_BYTES } from './local/server.ts'
import { ProjectWatcher } from './local/watch.ts'
import { startNativeDatabase } from './native/database.ts'
import { exitOnSignals } from './native/engine.ts'
import { openFolder, PROJECT_OPTIONS } from './project.ts'
import { FLAG, readArgs, TEXT, UsageError, type Command } from './usage.ts'

const DEFAULT_PORT = 7181
const OPTIONS = {
  ...PROJECT_OPTIONS,
  port: TEXT,
  samples: FLAG,
  empty: FLAG,
  'admin-token': TEXT,
  'workspace-id': TEXT,
} as const

type Values = ReturnType<typeof readArgs<typeof OPTIONS>>['values']

interface RowSource {
  /** Empty where there are none. */
  name: string
  rowsFor(resources: Resources): StartingRows
}

async function rowSourceOf(root: string, { samples, empty }: Values): Promise<RowSource> {
  if (samples && empty) throw new UsageError('Use either --samples or --empty.')
  if (empty) return { name: '', rowsFor: () => ({}) }
  if (!samples) return { name: 'the fixtures', rowsFor: (resources) => ({ fixtures: readFixtures(root, resources) }) }

  const { Samples, sampleAdditions } = await import('../lib/tinybird/samples/generate.ts')
  const now = Date.now()
  const latest = memo<StartingRows>()
  // Made anew only for a new schema, so that editing an endpoint doesn't change the rows under it.
  const rowsFor = (resources: Resources) =>
    latest([JSON.stringify(planFor(resources).tables)], () => ({
      additions: sampleAdditions(new Samples(resources, { now }).generate()),
    }))
  return { name: 'made-up samples', rowsFor }
}

/** A flag's value, or else that of its environment variable. */
function settingOf(values: Values, flag: 'admin-token' | 'workspace-id'): string | undefined {
  const variable = `TOKENSCOPE_${flag.toUpperCase().replace('-', '_')}`
  const value = values[flag] ?? (process.env[variable] || undefined)
  if (value !== undefined && !/^[!-~]+$/.test(value))
    throw new UsageError(`--${flag} and ${variable} take ASCII text without spaces.`)
  return value
}

/** The project's own folder, and those of the includes outside it. */
function foldersOf(root: string, { entries }: LoadedProject): string[] {
  const outside = [...entries.values()].flatMap(({ inputs }) => [...inputs]).filter((path) => path.startsWith('../'))
  return [resolve(root), ...new Set(outside.map((path) => dirname(resolve(root, path))))]
}

const startClickHouse = () => startNativeDatabase({ mergesParts: true, querySeconds: TIME_LIMIT_MS / 1000 })

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const [root] = positionals
  if (!root) throw new UsageError("Name the project's folder.")
  const port = portOf(values.port, DEFAULT_PORT)
  const rowSource = await rowSourceOf(root, values)
  const tokens = await Tokens.create(identify, settingOf(values, 'admin-token'), settingOf(values, 'workspace-id'))
  const log = new Log(root, values.json ?? false, tokens.admin)

  exitOnSignals()
  // The project is read while ClickHouse starts.
  const first = startClickHouse()
  const unused = [first]
  try {
    const workspace = await Workspace.open(await openFolder(root, values), {
      tokens,
      startClickHouse: () => unused.pop() ?? startClickHouse(),
      startingRows: rowSource.rowsFor,
      onRestart: () =>
        log.notice('ClickHouse had stopped. It was started again, with every row that it had acknowledged.'),
    })
    const reload = async () => {
      try {
        log.reloaded(await workspace.reload(await openFolder(root, values)))
      } catch (cause) {
        log.notice(`${(cause as Error).message} The last good version keeps serving.`)
      }
    }
    const watcher = new ProjectWatcher({
      folders: () => foldersOf(root, workspace.version.project),
      reload,
      onProblem: (message) => log.notice(message),
    })
    const server = createApiServer({
      workspace: () => watcher.settled.then(() => workspace),
      onAnswer: (...answered) => log.answered(...answered),
    })
    const listening = await listen(server, port)
    if ('problem' in listening) throw new UsageError(`${listening.problem} Choose another with --port N.`)
    log.started(listening.url, workspace, rowSource.name)
    return 0
  } catch (cause) {
    await first.end()
    throw cause
  }
}

export const local: Command = {
  run,
  help: `Usage: tokenscope local DIR [options]

Serves a Tinybird project's API on this machine, for development, and follows your edits.
It needs ClickHouse, the npm package chdb, on Linux or macOS. Rows last until it stops.

  --port N               Default ${DEFAULT_PORT}; 0 picks a free one
  --samples              Start with made-up rows instead of the fixtures
  --empty                Start with no rows
  --admin-token TOKEN    Or TOKENSCOPE_ADMIN_TOKEN. By default, a new one at each start
  --workspace-id ID      Or TOKENSCOPE_WORKSPACE_ID. By default, the admin token's
  --env NAME=VALUE       A value for $NAME (repeatable)
  --secret NAME          A name that tb_secret() may use (repeatable)
  --json                 Log one JSON object a line

It answers these, with bodies of up to ${MAX_BODY_BYTES / 2 ** 20} MB:

  GET, POST   /v0/pipes/NAME.json, .ndjson or .csv
  GET, POST   /v0/sql
  POST        /v0/events?name=NAME
  POST        /v0/datasources/NAME/truncate
  POST        /v0/pipes/NAME/copy, then GET /v0/jobs/ID
  GET, POST   /v0/tokens
  GET         /tokens and /v0/health`,
}
