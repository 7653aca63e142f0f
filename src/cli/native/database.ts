import { withCleanOutput } from '../../lib/tinybird/run/clean-output.ts'
import { Database, type DatabaseOptions } from '../../lib/tinybird/run/database.ts'
import { guardWith } from '../../lib/tinybird/run/guard.ts'
import type { Connection } from '../../lib/tinybird/run/types.ts'
import { EngineError, findChdb } from './find.ts'
import { ClickHouseProcess } from './process.ts'

export interface NativeOptions extends DatabaseOptions {
  /** For each statement. Endpoints have a shorter limit of their own; here nobody can press Cancel. */
  limitSeconds?: number
  /** Names what is running, for the message when it is late. */
  describeWork?: () => string | undefined
  /** ClickHouse itself gives up a query after this long, which spares a restart. */
  querySeconds?: number
}

async function openDatabase(connect: (session: string) => Connection, options: NativeOptions): Promise<Database> {
  const [inspector, writer, reader] = [connect('inspector'), connect('writer'), connect('reader')]
  // One thread, as in the browser, so that any() and rows in no order don't depend on how threads race.
  for (const connection of [writer, reader]) await connection.query('USE system; SET max_threads = 1')
  await writer.query('SET max_memory_usage = 1000000000')
  if (options.querySeconds) await reader.query(`SET max_execution_time = ${options.querySeconds}`)
  // In the database `default`, a path is a table. No connection can be opened once it is gone.
  await inspector.query('USE system; DROP DATABASE default; SET readonly = 2, max_query_size = 20000000')
  const guarded = guardWith(inspector)
  return Database.open(guarded(writer, { loadsRows: true }), guarded(reader, { loadsRows: false }), options)
}

/** Starts native ClickHouse with an empty database behind the guard. Throws `EngineError` where chdb is missing. */
export function startNativeDatabase(options: NativeOptions = {}) {
  const { limitSeconds = 30, describeWork } = options
  const clickHouse = new ClickHouseProcess(findChdb())

  function endAsLate() {
    const work = describeWork?.() ?? 'A statement'
    void clickHouse.end(new EngineError(`${work} ran for over ${limitSeconds} seconds, the limit.`))
  }

  function connect(session: string): Connection {
    const connection = withCleanOutput(clickHouse.connect(session))
    return {
      ...connection,
      query(sql, format) {
        const timer = setTimeout(endAsLate, limitSeconds * 1000)
        return connection.query(sql, format).finally(() => clearTimeout(timer))
      },
    }
  }

  const database = openDatabase(connect, options)
  // Whoever uses it next hears of a failure.
  database.catch(() => {})
  return { database, hasEnded: () => clickHouse.hasEnded, end: () => clickHouse.end() }
}
