import { readdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { querySequence } from '../support/query-sequences.js'
import { expect, test } from './app.ts'

test.describe.configure({ timeout: 180_000 })

/** Starts the app's engine worker by itself. The page's `callEngine` then calls it, as comlink would. */
function startEngineWorker(page) {
  const script = readdirSync('dist/app/assets').find((name) => /^engine\.worker-.*\.js$/.test(name))
  return page.evaluate((script) => {
    const worker = new Worker(`assets/${script}`, { type: 'module' })
    window.callEngine = (method, ...values) =>
      new Promise((resolve, reject) => {
        const id = crypto.randomUUID()
        worker.addEventListener('message', ({ data }) => {
          if (data.id !== id) return
          if (data.type === 'RAW') resolve(data.value)
          else reject(new Error(data.value.value.message))
        })
        const argumentList = values.map((value) => ({ type: 'RAW', value }))
        worker.postMessage({ id, type: 'APPLY', path: [method], argumentList })
      })
    return new Promise((resolve) => worker.addEventListener('message', () => resolve(), { once: true }))
  }, script)
}

/** A load's `bytes` become its content in the page. */
const build = (page, steps, clock) =>
  page.evaluate(
    ([steps, clock]) => {
      const withBlobs = steps.map(({ bytes, ...step }) => ({
        ...step,
        content: bytes && new Blob([Uint8Array.from(bytes)]),
      }))
      return window.callEngine('build', new URL('engine/', document.baseURI).href, withBlobs, undefined, clock)
    },
    [steps, clock],
  )

const select = (page, sql) => page.evaluate((sql) => window.callEngine('select', sql, 10), sql)

test("the browser's ClickHouse", async ({ page }) => {
  await startEngineWorker(page)
  await build(page, [])

  await test.step('gives a query what it gives alone, whatever ran or failed before', async () => {
    for (const { sql, ...alone } of querySequence(150)) expect(await select(page, sql), sql).toMatchObject(alone)
  })

  await test.step('loads gzip and Parquet, under a pinned clock', async () => {
    const columns = [{ name: 'n', type: 'UInt32', jsonPath: '$.page.n' }]
    const load = (file, bytes) => ({ kind: 'load', name: 't', file, id: file, columns, bytes: [...bytes] })
    const steps = [
      { kind: 'table', name: 't', file: 't', sql: 'CREATE TABLE t (n UInt32) ENGINE = MergeTree ORDER BY n' },
      load('t.ndjson.gz', gzipSync('{"page":{"n":10}}')),
      load('t.parquet', readFileSync('tests/data/visits.parquet')),
      load('broken.parquet', Buffer.from('not Parquet')),
    ]
    const { outcomes } = await build(page, steps, Date.parse('2020-01-02T03:04:05Z'))
    expect(outcomes.slice(1)).toMatchObject([{ rows: 1 }, { rows: 2 }, { problem: expect.stringContaining('Parquet') }])
    expect((await select(page, 'SELECT sum(n), now() FROM t')).rows).toEqual([['13', '"2020-01-02 03:04:05"']])
  })
})
