import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, afterEach, expect, it } from 'vitest'
import { quoteName, quoteString } from '../../../../src/lib/tinybird/sql/lex.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

const MARKER = 'marker-4410'
const folder = mkdtempSync(join(tmpdir(), 'tokenscope-guard-'))
const file = join(folder, 'rows.csv')
writeFileSync(file, `${MARKER}\n`)
let requests = 0
const server = createServer((_, response) => {
  requests++
  response.end(MARKER)
}).listen(0, '127.0.0.1')
await once(server, 'listening')
const host = `127.0.0.1:${server.address().port}`
const url = `http://${host}/rows.csv`

afterAll(() => {
  server.close()
  rmSync(folder, { recursive: true })
})

describeNative('the guard', () => {
  const engine = nativeEngine()
  const table = (sql, name = 't') => ({ kind: 'table', name, file: `${name}.datasource`, sql })
  const plain = table('CREATE TABLE t (k String) ENGINE = MergeTree ORDER BY k')
  const lastProblem = async (...steps) => (await engine.build(steps)).outcomes.at(-1).problem

  afterEach(() => {
    expect(requests).toBe(0)
    expect(readdirSync(folder)).toEqual(['rows.csv'])
  })

  const REFUSED = {
    'file() as a table': `SELECT * FROM file('${file}', CSV, 'k String')`,
    'file() as a value': `SELECT file('${file}') AS k`,
    'a quoted and escaped name': `SELECT \`\\x66ile\` /* */ ('${file}') AS k`,
    'a name in curly quotes': `SELECT “file”('${file}') AS k`,
    'url()': `SELECT * FROM url('${url}', CSV, 'k String')`,
    'url() after IN': `SELECT 'a' IN url('${url}', CSV, 'k String') AS k`,
    'url() in view()': `SELECT * FROM view(SELECT * FROM url('${url}', CSV, 'k String'))`,
    'url() under EXPLAIN': `SELECT * FROM (EXPLAIN SELECT * FROM url('${url}'))`,
    'url() after an alias with a line break': `SELECT * FROM numbers(1) AS \`a\nb\`, url('${url}')`,
    'remote()': `SELECT * FROM remote('${host}', system.one)`,
    'merge()': "SELECT * FROM merge('system', 'disks')",
    'format()': `SELECT * FROM format(CSV, 'k String DEFAULT file(''${file}'')', '')`,
    'a path as a table': `SELECT * FROM '${file}'`,
    'a path in a database': `SELECT * FROM default.\`${file}\``,
    'a path after IN': `SELECT 'a' IN \`${file}\` AS k`,
    'a URL as a table': `SELECT * FROM '${url}'`,
    'APPLY with a name': `SELECT * APPLY file FROM (SELECT '${file}')`,
    'APPLY after APPLY': `SELECT * APPLY toString APPLY(file) FROM (SELECT '${file}')`,
    'APPLY with a lambda': `SELECT * APPLY(x -> (SELECT * FROM '${file}')) FROM numbers(1)`,
    'a default in a list of columns': `SELECT * FROM values('k String DEFAULT file(''${file}'')', 'a')`,
    'a computed list of columns': `SELECT * FROM generateRandom(concat('k String DEFAULT fi', 'le(''${file}'')')) LIMIT 1`,
    'a dictionary': "SELECT dictGet('d', 'k', 1) AS k",
    'the host name': 'SELECT hostName() AS k',
    'a system table': 'SELECT path AS k FROM `system`."disks"',
    'more memory': "SELECT 'a' AS k SETTINGS max_threads = 1, max_memory_usage = 0",
    'more memory in a subquery': "SELECT * FROM (SELECT 'a' AS k SETTINGS `max_memory_usage` = 0)",
    'SQL in a setting': `SELECT 'a' AS k SETTINGS additional_result_filter = 'file(''${file}'') = k'`,
  }

  it.each(Object.entries(REFUSED))('refuses %s in queries, views and copies', async (_, sql) => {
    await engine.build([plain])
    expect(await engine.select(sql, 10)).toMatchObject({ code: 'REFUSED_BY_TOKENSCOPE' })
    const view = {
      kind: 'view',
      name: 'v',
      file: 'v.pipe',
      target: 't',
      sql: `CREATE MATERIALIZED VIEW \`v.pipe\` TO t AS ${sql}`,
    }
    const copy = { kind: 'copy', name: 'c', file: 'c.pipe', target: 't', replaces: false, sql }
    for (const step of [view, copy]) expect(await lastProblem(plain, step)).toMatch(/^Tokenscope does not run/)
  })

  it('refuses to write a file, or to choose a format', async () => {
    expect((await engine.select(`SELECT 1 INTO /**/ OUTFILE '${folder}/out'`, 10)).error).toMatch(/INTO OUTFILE/)
    expect((await engine.select('SELECT 1 FORMAT Null', 10)).code).toBe('REFUSED_BY_TOKENSCOPE')
    expect((await engine.select('SELECT 1 FORMAT JSON', 10)).code).toBe('REFUSED_BY_TOKENSCOPE')
  })

  it.each(
    Object.entries({
      'the engine URL': `(k String) ENGINE = URL('${url}', CSV)`,
      'the engine File': `(k String) ENGINE = File(CSV, '${folder}/out')`,
      'the engine Merge': "(k String) ENGINE = Merge('system', 'disks')",
      'a default': `(k String DEFAULT file('${file}')) ENGINE = Memory`,
      'a key': `(k String) ENGINE = MergeTree ORDER BY (k, file('${file}'))`,
      'a disk': `(k String) ENGINE = MergeTree ORDER BY k SETTINGS disk = disk(type = local, path = '${folder}/disk/')`,
      'a second statement': `(k String) ENGINE = Memory; SELECT 1 INTO OUTFILE '${folder}/out'`,
      'a parallel statement': '(k String) ENGINE = Memory PARALLEL WITH CREATE DATABASE d',
    }),
  )('refuses a table with %s', async (_, rest) => {
    expect(await lastProblem(table(`CREATE TABLE t ${rest}`))).toMatch(/^Tokenscope does not run/)
  })

  it("refuses an expression in a column's type when rows load", async () => {
    const columns = [{ name: 'k', type: `String DEFAULT file('${file}')` }]
    const load = { kind: 'load', name: 't', file: 't.ndjson', id: '1', columns, content: new Blob(['{"k":"a"}']) }
    // The types are used once a row doesn't fit.
    const numbers = table('CREATE TABLE t (k UInt8) ENGINE = Memory')
    expect(await lastProblem(numbers, load)).toMatch(/Tokenscope does not run file/)
  })

  it.each([
    "SELECT 'file(1); INTO OUTFILE' AS url, 1 AS settings, 2 AS apply, format('{}', 1) -- ; url(",
    'SELECT * APPLY(sum) APPLY toString FROM numbers(3)',
    'SELECT * APPLY(quantile(0.5)) FROM numbers(3)',
    "SELECT * FROM values('default String, n UInt8', ('a', 1))",
    'SELECT number AS `a/b` FROM system.numbers LIMIT 1',
    "SELECT 1 SETTINGS join_algorithm = 'hash', max_threads = 2, join_use_nulls = true",
    "SELECT system.name FROM (SELECT 'é' AS name) AS system",
  ])('runs %s', async (sql) => {
    expect((await engine.select(sql, 10)).rows).toHaveLength(1)
  })

  it.each([
    ["SELECT * FROM 't'", `SELECT * FROM '${file}'`],
    ["SELECT * FROM t AS a, 't'", `SELECT * FROM t AS a, '${file}'`],
    ["SELECT * FROM system.'one'", "SELECT * FROM system.'disks'"],
    ["SELECT * FROM values('k String', 'a')", "SELECT * FROM values('k String DEFAULT hostName()', 'a')"],
    ["SELECT 1 SETTINGS max_threads = '1'", "SELECT 1 SETTINGS max_threads = 'auto'"],
    ["SELECT 'a' AS k", "SELECT 'a', hostName(), 'b' AS k"],
    ["SELECT 'a' AS k", 'SELECT \0 AS k'],
  ])('does not take the word of %s for one with other strings', async (allowed, refused) => {
    await engine.build([plain])
    expect((await engine.select(allowed, 10)).code).not.toBe('REFUSED_BY_TOKENSCOPE')
    expect((await engine.select(refused, 10)).code).toBe('REFUSED_BY_TOKENSCOPE')
  })

  it('keeps queries from the file that rows were loaded through', async () => {
    const answer = await engine.select("SELECT * FROM file('./rows.ndjson', JSONEachRow, 'k String')", 10)
    expect(answer.code).toBe('REFUSED_BY_TOKENSCOPE')
  })

  it('builds a table with the name of a table function', async () => {
    expect(await lastProblem(table('CREATE TABLE `url` (file String) ENGINE = Memory', 'url'))).toBeUndefined()
  })

  it('sees past any text in strings and names', async () => {
    const text = fc.string({
      minLength: 1,
      unit: fc.constantFrom(...'a \'`"\\\n;()é😀'.match(/./gsu), '--', '/*', '\\x0a', ' (children 1)'),
    })
    const property = fc.asyncProperty(text, async (value) => {
      const select = `SELECT ${quoteString(value)} AS k FROM numbers(1) AS ${quoteName(value)}`
      expect((await engine.select(select, 10)).rows.map(([k]) => JSON.parse(k))).toEqual([value])
      expect((await engine.select(`${select}, '${file}'`, 10)).code).toBe('REFUSED_BY_TOKENSCOPE')
    })
    await fc.assert(property, { seed: 1, numRuns: 40 })
  })
})
