import { constants } from 'node:os'
import { withCleanOutput } from '../../lib/tinybird/run/clean-output.ts'
import { Database } from '../../lib/tinybird/run/database.ts'
import type { Engine } from '../../lib/tinybird/run/engine.ts'
import { guardWith } from '../../lib/tinybird/run/guard.ts'
import type { Connection, Step } from '../../lib/tinybird/run/types.ts'
import { EngineError, findChdb } from './find.ts'
import { ClickHouseProcess } from './process.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export interface EngineOptions {
  beforeStep?: (done: number, total: number) => void
  /** For each statement. Endpoints have a shorter limit of their own; here nobody can press Cancel. */
  limitSeconds?: number
}

async function openDatabase(connect: (session: string) => Connection): Promise<Database> {
  const [inspector, writer, reader] = [connect('inspector'), connect('writer'), connect('reader')]
  // One thread, as in the browser, so that any() and rows in no order do not depend on how threads race.
  for (const connection of [writer, reader]) await connection.query('USE system; SET max_threads = 1')
  await writer.query('SET max_memory_usage = 1000000000')
  // In the database `default`, a path is a table. No connection can be opened once it is gone.
  await inspector.query('USE system; DROP DATABASE default; SET readonly = 2, max_query_size = 20000000')
  const guarded = guardWith(inspector)
  return Database.open(guarded(writer), guarded(reader))
}

/** An engine on native ClickHouse. It starts at once, and again on the first call after it has ended. */
export function openNativeEngine({ beforeStep, limitSeconds = 30 }: EngineOptions = {}): Engine & {
  close(): Promise<void>
} {
  const chdbPath = findChdb()
  let currentStep: Step | undefined

  function start() {
    const clickHouse = new ClickHouseProcess(chdbPath)
    function endAsLate() {
      const what = currentStep ? `The ${currentStep.kind} ${currentStep.name} (${currentStep.file})` : 'A statement'
      void clickHouse.end(new EngineError(`${what} ran for over ${limitSeconds} seconds, the limit.`))
    }
    const database = openDatabase((session) => {
      const connection = withCleanOutput(clickHouse.connect(session))
      return {
        ...connection,
        query(sql, format) {
          const timer = setTimeout(endAsLate, limitSeconds * 1000)
          return connection.query(sql, format).finally(() => clearTimeout(timer))
        },
      }
    })
    // Whoever uses it next hears of a failure.
    database.catch(() => {})
    return { clickHouse, database }
  }

  let running = start()
  function database() {
    if (running.clickHouse.hasEnded) running = start()
    return running.database
  }
  return {
    async build(steps, tables) {
      function onStep(done: number, total: number, step: Step) {
        currentStep = step
        beforeStep?.(done, total)
      }
      const building = (await database()).build(steps, onStep, tables)
      return building.finally(() => (currentStep = undefined))
    },
    select: async (sql, maxRows) => (await database()).select(sql, maxRows),
    interrupt: () => running.clickHouse.end(),
    close: () => running.clickHouse.end(),
  }
}

/** Throws `EngineError` where chdb is missing. Nothing of the engine outlasts the task, or a signal. */
export async function withNativeEngine<T>(task: (engine: Engine) => Promise<T>, options?: EngineOptions): Promise<T> {
  // An exit, unlike a signal, runs the handlers that clean up.
  const exit = (signal: (typeof SIGNALS)[number]) => process.exit(128 + constants.signals[signal])
  const engine = openNativeEngine(options)
  for (const signal of SIGNALS) process.on(signal, exit)
  try {
    return await task(engine)
  } finally {
    await engine.close()
    for (const signal of SIGNALS) process.off(signal, exit)
  }
}
