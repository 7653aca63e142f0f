import type * as Chdb from 'chdb-wasm'
import { withCleanOutput } from '../lib/tinybird/run/clean-output.ts'
import { Database } from '../lib/tinybird/run/database.ts'
import { utf8 } from '../lib/text/bytes.ts'
import type { Connection, Step } from '../lib/tinybird/run/types.ts'
import { reportProgress, serve } from './serve.ts'

// ClickHouse runs in workers of its own below this one, so ending this one ends it whatever state it is in.
let running: Promise<{ engine: Chdb.AsyncChdb; database: Database }> | undefined
let isCancelled = false

async function start(folder: string) {
  const { AsyncChdb, selectBundle } = (await import(/* @vite-ignore */ `${folder}index.js`)) as typeof Chdb
  const { supported, moduleUrl, wasmUrl } = selectBundle({ baseUrl: folder, threads: 'mt' })
  if (!supported)
    throw new Error('This browser lacks 64-bit WebAssembly. Use Chrome or Edge 133, Firefox 134, or later.')
  const onProgress = (done: number, total: number) =>
    reportProgress(
      done < total
        ? { label: 'Loading ClickHouse, 151 MB', done, total }
        : { label: 'Starting ClickHouse', done: 0, total: 0 },
    )
  const engine = await AsyncChdb.create({ moduleUrl, wasmUrl, onProgress })
  async function connect(): Promise<Connection> {
    const connection = await engine.connect()
    return withCleanOutput({
      async query(sql, format) {
        if (isCancelled) throw new Error('Cancelled.')
        return (await connection.query(sql, format)).text()
      },
      putFile: (path, content) => engine.putFile(path, typeof content === 'string' ? utf8(content) : content),
    })
  }
  return { engine, database: await Database.open(await connect(), await connect()) }
}

const api = {
  /** Starts ClickHouse from `folder` if need be. `at`, in milliseconds, pins `now()` until the next build. */
  async build(folder: string, steps: Step[], tables?: string[], at?: number) {
    isCancelled = false
    running ??= start(folder)
    const { database } = await running
    database.clock = at
    return database.build(
      steps,
      (done, total) => reportProgress({ label: 'Building the project', done, total }),
      tables,
    )
  },
  async select(sql: string, maxRows: number) {
    if (!running) throw new Error('ClickHouse stopped.')
    return (await running).database.select(sql, maxRows)
  },
  async cancel() {
    isCancelled = true
    const started = await running
    started?.engine.cancel()
  },
}

export type EngineApi = typeof api
serve(api)
