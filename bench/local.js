// `tokenscope local` on polarsource/polar, against `tokenscope test` and against chdb with none of our code.
// POLAR_PROJECT names the folder with its datafiles. BENCH_SCALE below 1 shortens the run, for profiling.
import assert from 'node:assert/strict'
import { execFile, execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { runnerImport } from 'vite'
import { callEndpoint, loadProject } from '../dist/index.js'
import { startLocal } from '../tests/support/local.js'
import { readFolder } from '../tests/support/project.js'
import { median, report, timed } from './measure.js'

const PROJECT = resolve(process.env.POLAR_PROJECT ?? '../shared/conformance/data/projects/polar')
const scaled = (n) => Math.ceil(n * Number(process.env.BENCH_SCALE ?? 1))
const TABLE = 'events_by_ingested_at'
const BATCH = 1000
const ORGANIZATION = 'aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa'

if (!existsSync(PROJECT)) {
  console.log("tokenscope local: skipped. Set POLAR_PROJECT to the folder of polar's Tinybird project.")
  process.exit()
}

const files = readFolder(PROJECT)
const project = loadProject(files)
const fixtureRows = files[`fixtures/${TABLE}.ndjson`].trim().split('\n').map(JSON.parse)
const uuidOf = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`
const source = async (path) => (await runnerImport(resolve('src', path), { configFile: false })).module

/** As a server's own client would call it: on one open connection, and lighter than fetch. */
function clientOf({ url }) {
  const agent = new Agent({ keepAlive: true })
  return (path, token, body) =>
    new Promise((done, fail) => {
      const options = { agent, method: body ? 'POST' : 'GET', headers: { authorization: `Bearer ${token}` } }
      request(url + path, options, (response) => done(text(response).then(JSON.parse)))
        .on('error', fail)
        .end(body)
    })
}

/** chdb in this process, with the same tables, views and settings. */
async function openBareDatabase(folder) {
  const { findChdb } = await source('cli/native/find.ts')
  const { planFor } = await source('lib/tinybird/run/plan.ts')
  const { Resources } = await source('lib/tinybird/project/resources.ts')
  const { ndjsonRows } = await source('lib/tinybird/run/fixture.ts')
  const session = new (createRequire(import.meta.url)(findChdb()).Session)(folder)
  const query = async (sql, format = 'JSON') => (await session.queryAsync(sql, { format })).text()
  await query(`SET max_threads = 1, parallel_view_processing = 0, date_time_input_format = 'best_effort',
    allow_suspicious_low_cardinality_types = 1, joined_subquery_requires_alias = 0`)
  await query('CREATE DATABASE project ENGINE = Memory; USE project')
  const { definitions, tables } = planFor(new Resources(project))
  const loose = (sql) => sql.replace('\nSETTINGS ', '$&allow_dimensions_outside_sorting_key = 1, ')
  for (const { sql } of definitions) await query(sql).catch(() => query(loose(sql)))
  const { columns } = tables.find(({ name }) => name === TABLE)
  return {
    query,
    /** With the JSONPaths already applied, which is not timed. */
    flatten: (ndjson) => Buffer.from([...ndjsonRows(ndjson, columns)].map(({ fields }) => `{${fields}}\n`).join('')),
    insert: (values) => session.insert({ table: TABLE, format: 'JSONEachRow', values }),
  }
}

async function measureStart() {
  const [tests, starts] = [[], []]
  for (let run = 0; run < scaled(7); run++) {
    tests.push(await timed(() => promisify(execFile)(process.execPath, ['dist/cli.js', 'test', PROJECT])))
    let server
    starts.push(await timed(async () => (server = await startLocal(PROJECT))))
    await server.stop()
  }
  report('tokenscope local: ready to serve', median(starts) / 1000, 's')
  report('Ready to serve against tokenscope test', median(starts) / median(tests), '×', 1)
}

/** The first request of each of the project's test files, as a JWT's holder would send it. */
function endpointRequests() {
  return Object.entries(files).flatMap(([path, yaml]) => {
    const pipe = /^tests\/(\w+)\.yaml$/.exec(path)?.[1]
    return pipe ? { pipe, query: /parameters: ["']?([^"'\n]*)/.exec(yaml)[1] } : []
  })
}

function newValueFor({ org_ids, organization_id }, run) {
  if (org_ids) return { org_ids: `${org_ids},${uuidOf(run)}` }
  return organization_id
    ? { organization_id: uuidOf(run) }
    : { until: `2024-01-02 00:00:00.${String(run).padStart(3, '0')}` }
}

/** Every request has a JWT and a value that no other had, so that nothing remembered can answer it. */
async function measureRequests(server, bare) {
  const call = clientOf(server)
  for (const { pipe, query } of endpointRequests()) {
    const sent = Object.fromEntries(new URLSearchParams(query))
    const [served, alone] = [[], []]
    for (let run = 0; run < scaled(200); run++) {
      const fixed_params = newValueFor(sent, run)
      const token = server.jwt([{ type: 'PIPES:READ', resource: pipe, fixed_params }], { name: `user ${run}` })
      const { sql } = await callEndpoint(project, pipe, { params: { ...sent, ...fixed_params } })
      let answer, expected
      served.push(await timed(async () => (answer = await call(`/v0/pipes/${pipe}.json?${query}`, token))))
      alone.push(await timed(async () => (expected = await bare.query(sql))))
      assert.equal(answer.rows, JSON.parse(expected).rows, pipe)
    }
    const [withUs, without] = [median(served), median(alone)]
    const most = Number(Math.max(1.3, (without + 3) / without).toFixed(2))
    report(`${pipe} against its query alone (${without.toFixed(1)} ms)`, withUs / without, '×', most)
  }
}

/** Of the server and its ClickHouse together. */
function megabytesOf(server) {
  const pids = [server.pid, ...server.enginePids()].join()
  const kilobytes = execFileSync('ps', ['-o', 'rss=', '-p', pids], { encoding: 'utf8' }).trim().split(/\s+/)
  return kilobytes.reduce((sum, each) => sum + Number(each), 0) / 1024
}

async function measureMemory(server) {
  const call = clientOf(server)
  const resource = 'event_types_endpoint'
  let early
  for (let done = 1; done <= scaled(20_000); done++) {
    const organization_id = done % 2 ? ORGANIZATION : uuidOf(done)
    const token = server.jwt([{ type: 'PIPES:READ', resource, fixed_params: { organization_id } }], { name: `${done}` })
    assert.ok((await call(`/v0/pipes/${resource}.json`, token)).data)
    if (done === scaled(2000)) early = megabytesOf(server)
  }
  report(`Memory after ${scaled(2000)} requests`, early, 'MB')
  report(`Memory after ${scaled(20_000)} requests against that`, megabytesOf(server) / early, '×', 1.2)
}

/** The two take turns, so that both meet the same load. */
async function measureEvents(server, bare) {
  const call = clientOf(server)
  let [served, alone] = [0, 0]
  for (let batch = 0; batch < scaled(100); batch++) {
    const rows = Array.from({ length: BATCH }, (_, i) => ({
      ...fixtureRows[i % fixtureRows.length],
      id: uuidOf(batch * BATCH + i),
    }))
    const ndjson = rows.map((row) => JSON.stringify(row)).join('\n')
    const flattened = bare.flatten(ndjson)
    served += await timed(async () => {
      const answer = await call(`/v0/events?name=${TABLE}&wait=true`, server.adminToken, ndjson)
      assert.equal(answer.successful_rows, BATCH)
    })
    alone += await timed(() => bare.insert(flattened))
  }
  report(`${scaled(100) * BATCH} events in batches of ${BATCH}`, served / 1000, 's')
  report('Those events against plain inserts', served / alone, '×', 2)
}

async function withServer(measure) {
  const server = await startLocal(PROJECT)
  await measure(server).finally(server.stop)
}

const folder = mkdtempSync(join(tmpdir(), 'tokenscope-bench-'))
try {
  await measureStart()
  const bare = await openBareDatabase(folder)
  await bare.insert(bare.flatten(readFileSync(join(PROJECT, `fixtures/${TABLE}.ndjson`), 'utf8')))
  await withServer((server) => measureRequests(server, bare))
  await withServer((server) => measureEvents(server, bare))
  await withServer(measureMemory)
} finally {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
}
process.exit()
