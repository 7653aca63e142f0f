import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { tokenscope } from '../../../support/cli.js'
import { describeNative } from '../../../support/engine.js'
import { ndjson, serveFiles, sqlPath } from '../../../support/local.js'
import { pipe } from '../../../support/project.js'

const hits = (type = 'UInt32') =>
  `TOKEN "app" APPEND\nSCHEMA >\n  id ${type} \`json:$.id\`,\n  at DateTime64(3) \`json:$.at\` DEFAULT now64()\n`
const endpoint = (sql) => pipe(sql, 'TYPE endpoint')
const fill = (value) => pipe(`SELECT ${value} AS id FROM hits`, 'TYPE materialized\nDATASOURCE copied')
const FILES = {
  'hits.datasource': hits(),
  'plain.datasource': 'SCHEMA >\n  id UInt32 `json:$.id`\n',
  'copied.datasource': 'SCHEMA >\n  id UInt32\n',
  'fill.pipe': fill('id'),
  'ids.pipe': endpoint('SELECT id FROM hits ORDER BY id'),
  'fixtures/hits.ndjson': '{"id":1}',
}
const IDS = '/v0/pipes/ids.json'

describeNative('editing a project that is being served', () => {
  let server
  beforeAll(async () => {
    server = await serveFiles(FILES)
    await server.post('/v0/events?name=hits', ndjson({ id: 2 }, { id: 300 }))
  })
  afterAll(() => server.stop())

  const idsAt = async (path) => (await server.rows(path)).map(({ id }) => id)
  const copiedIds = () => idsAt(sqlPath('SELECT id FROM copied ORDER BY id'))

  /** What the log says of an edit. */
  async function reloadAfter(edit) {
    server.log.length = 0
    edit()
    const reload = () => server.log.find(({ event }) => event === 'reload')
    await expect.poll(reload, { timeout: 30_000, interval: 20 }).toBeDefined()
    return { changed: reload().changed, notes: reload().notes.join('\n') }
  }
  const save = (files) => reloadAfter(() => server.save(files))

  test('a saved pipe is served, with the rows that were sent', async () => {
    expect(await save({ 'ids.pipe': endpoint('SELECT id FROM hits ORDER BY id DESC') })).toEqual({
      changed: ['ids'],
      notes: '',
    })
    expect(await idsAt(IDS)).toEqual([300, 2, 1])
  })

  test.each([
    ['a template', { 'ids.pipe': endpoint('SELECT 1 {% if x %}') }, /ids\.pipe:\d+:\d+: error/],
    ['a column', { 'ids.pipe': endpoint('SELECT idd FROM hits') }, /ids\.pipe:4.*idd/],
    ['a type', { 'hits.datasource': hits('UInt33') }, /hits\.datasource.*UInt33/],
    ['a view', { 'fill.pipe': fill('intDiv(1, id - 2)') }, /view fill.*Division by zero/],
  ])('a mistake in %s is reported, and the last good version serves', async (_, files, report) => {
    const good = { ...FILES, 'ids.pipe': endpoint('SELECT id FROM hits ORDER BY id DESC') }
    const { 'fixtures/hits.ndjson': unchanged, ...datafiles } = good
    const { changed, notes } = await save({ ...datafiles, ...files })
    expect([changed, notes]).toEqual([[], expect.stringMatching(report)])
    expect([await idsAt(IDS), await copiedIds()]).toEqual([
      [300, 2, 1],
      [1, 2, 300],
    ])
  })

  test("one broken file doesn't hold back the others", async () => {
    const files = {
      'fill.pipe': fill('nope'),
      'more/new.pipe': endpoint('SELECT 7 AS id'),
      'draft.pipe': endpoint('SELECT ('),
    }
    expect((await save(files)).changed).toContain('new')
    expect(await idsAt('/v0/pipes/new.json')).toEqual([7])
    server.save({ 'fill.pipe': fill('id') })
    await reloadAfter(() => rmSync(join(server.folder, 'more'), { recursive: true }))
    expect((await server.call('/v0/pipes/new.json')).status).toBe(404)
  })

  test('a new view or schema gets the rows again, and says which no longer fit', async () => {
    const timeOfSent = () => server.rows(sqlPath('SELECT at FROM hits WHERE id = 2'))
    const before = await timeOfSent()
    const { notes } = await save({ 'fill.pipe': fill('id * 10'), 'hits.datasource': hits('UInt8') })
    expect(notes).toContain('hits lost 1 row that had been sent or copied to it. $.id: 300 is out of range for UInt8.')
    expect([await copiedIds(), await timeOfSent()]).toEqual([[10, 20], before])
  })
})

describeNative('tokenscope local', () => {
  async function serve(...args) {
    const server = await serveFiles(...args)
    onTestFinished(server.stop)
    return server
  }

  test('keeps every acknowledged row exactly once when ClickHouse is killed under 20 clients', async () => {
    const [CLIENTS, BATCHES] = [20, 6]
    const files = { ...FILES, 'fill.pipe': fill('id').replace('FROM hits', 'FROM plain') }
    const server = await serve(files, ['--empty'])
    const [engine] = server.enginePids()
    const acknowledged = []
    async function client(_, number) {
      for (let batch = 0; batch < BATCHES; batch++) {
        const ids = [0, 1].map((row) => (number * BATCHES + batch) * 2 + row)
        const response = await server.post('/v0/events?name=plain&wait=true', ndjson(...ids.map((id) => ({ id }))))
        expect(await response.json()).toEqual({ successful_rows: 2, quarantined_rows: 0 })
        acknowledged.push(...ids)
        if (acknowledged.length === CLIENTS * BATCHES) process.kill(engine, 'SIGKILL')
      }
    }
    await Promise.all(Array.from({ length: CLIENTS }, client))

    expect(server.enginePids()).not.toContain(engine)
    const expected = acknowledged.sort((a, b) => a - b).map((id) => ({ id }))
    expect(expected).toHaveLength(CLIENTS * BATCHES * 2)
    for (const table of ['plain', 'copied'])
      expect(await server.rows(sqlPath(`SELECT id FROM ${table} ORDER BY id`))).toEqual(expected)

    // What was truncated stays so, and the view's rows stay too.
    await server.post('/v0/datasources/plain/truncate')
    process.kill(server.enginePids()[0], 'SIGKILL')
    const counts = 'SELECT (SELECT count() FROM plain) AS plain, (SELECT count() FROM copied) AS copied'
    expect(await server.rows(sqlPath(counts))).toEqual([{ plain: 0, copied: expected.length }])
  })

  test('serves an SDK project, and follows its source', async () => {
    const definitions = `import { defineDatasource, defineEndpoint, engine, node, t } from '@tinybirdco/sdk'
      import { SQL } from './sql.ts'
      export const hits = defineDatasource('hits', {
        schema: { tags: t.array(t.string()), n: t.uint32(), kept: t.uint32() },
        engine: engine.summingMergeTree({ sortingKey: ['tags'], columns: ['n'] }),
      })
      export const ids = defineEndpoint('ids', { nodes: [node({ name: 'all', sql: SQL })], output: {} })`
    const sqlFile = (columns) => ({ 'lib/sql.ts': `export const SQL = 'SELECT ${columns} FROM hits FINAL'` })
    const server = await serve({ 'lib/tinybird.ts': definitions, ...sqlFile('*') })
    const hit = ndjson({ tags: ['a'], n: 1, kept: 1 })
    for (const body of [hit, hit]) await server.post('/v0/events?name=hits', body)
    expect(await server.rows(IDS)).toEqual([{ tags: ['a'], n: 2, kept: 1 }])

    server.save(sqlFile('n'))
    await expect.poll(() => server.rows(IDS), { timeout: 30_000 }).toEqual([{ n: 2 }])
    for (const file of ['lib/sql.ts', 'lib/tinybird.ts']) {
      server.log.length = 0
      server.save({ ...sqlFile('n'), [file]: `${file === 'lib/sql.ts' ? '' : definitions}\nexport const (` })
      await expect.poll(() => JSON.stringify(server.log), { timeout: 30_000 }).toContain('last good version')
      expect(await server.rows(IDS)).toEqual([{ n: 2 }])
    }
  })

  test('gives the same tokens for the same admin token, and can start with samples', async () => {
    const flags = ['--admin-token', 'the-same']
    const [empty, sampled] = await Promise.all([
      serve(FILES, [...flags, '--empty']),
      serve(FILES, [...flags, '--samples']),
    ])
    expect([sampled.workspaceId, sampled.staticTokens.app]).toEqual([empty.workspaceId, empty.staticTokens.app])
    expect(await empty.rows(IDS)).toEqual([])
    expect((await sampled.rows(IDS)).length).toBeGreaterThan(1)

    const taken = tokenscope(['local', '.', '--port', new URL(empty.url).port], FILES)
    expect(taken).toMatchObject({ status: 2, stderr: expect.stringContaining('already in use') })
  })
})
