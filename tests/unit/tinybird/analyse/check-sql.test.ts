import { expect, test } from 'vitest'
import { checkSql, SqlChecker } from '../../../../src/lib/tinybird/analyse/check-sql.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

const node = (name, ...lines) => `NODE ${name}\nSQL >\n    %\n${lines.map((line) => `    ${line}\n`).join('')}\n`
const VISITS = { 'visits.datasource': 'SCHEMA >\n    k String,\n    n UInt64,\n    id UUID,\n    at DateTime\n' }

describeNative('checkSql', () => {
  const engine = nativeEngine()
  const check = (files, fixed) => checkSql(new LoadedProject({ ...VISITS, ...files }, {}).resources, [engine], fixed)
  const brief = async (files) =>
    (await check(files)).map(({ severity, code, location }) => `${severity} ${code} ${location.file}:${location.line}`)

  test('each fault comes with its line and its own request', async () => {
    const findings = await check({
      'a.pipe': node(
        'q',
        'SELECT k FROM visits WHERE 1',
        '{% if defined(c) %} AND country = {{String(c)}} {% end %}',
        '{% if defined(m) %} AND k + {{Int32(m)}} > 0 {% end %}',
      ),
    })
    expect(findings.map(({ code, location, request }) => [code, location.line, request.params])).toEqual([
      ['sql-column-unknown', 5, { c: 'some_c' }],
      ['sql-type', 6, { m: '1' }],
    ])
  })

  test('a fault in an include is reported there, once', async () => {
    const pipe = `INCLUDE "base.incl"\n\n${node('q', 'SELECT * FROM base')}`
    const files = { 'base.incl': node('base', 'SELECT k,', 'nope', 'FROM visits'), 'a.pipe': pipe, 'b.pipe': pipe }
    expect(await brief(files)).toEqual(['error sql-column-unknown base.incl:5'])
  })

  test('a syntax error is at its token', async () => {
    expect(await brief({ 'a.pipe': node('q', 'SELECT k FROM visits', 'WHERE n = = 1', 'ORDER BY k') })).toEqual([
      'error sql-invalid a.pipe:5',
    ])
  })

  test('text that is no value of the column is a type error', async () => {
    expect(await brief({ 'a.pipe': node('q', 'SELECT k FROM visits', "WHERE id = 'none'") })).toEqual([
      'error sql-type a.pipe:5',
    ])
  })

  test.each([
    'SELECT k FROM visits WHERE id = {{String(a)}} AND n = {{String(b)}} AND at > {{String(c)}}',
    'SELECT k FROM visits WHERE id IN {{Array(ids)}} AND at > parseDateTimeBestEffort({{String(a)}})',
    "SELECT k FROM visits WHERE n = {{String(a, '')}}",
    'SELECT k FROM visits ORDER BY {{column(by)}}',
    "SELECT {% if defined(tz) and tz != 'UTC' %} toDate(at, {{String(tz)}}) {% else %} 1 {% end %} FROM visits",
    "SELECT k FROM visits WHERE 1 {% for x in JSON(filters, '[]') %} AND k = {{x.get('v', '')}} {% end %}",
    "SELECT k FROM visits WHERE n {{symbol(operator, quote='')}} 1",
    'SELECT sum({{column(metric)}}) FROM visits',
    'SELECT n, count() AS c FROM visits GROUP BY n ORDER BY {{column(by)}}',
    'SELECT now() - INTERVAL {{String(span)}}, now() - INTERVAL {{String(days)}} DAY',
    'SELECT k, sum(n) FROM visits GROUP BY k WITH TOTALS',
  ])('finds values that ClickHouse accepts: %s', async (sql) => {
    expect(await brief({ 'a.pipe': node('q', sql) })).toEqual([])
  })

  test.each([
    'SELECT * FROM elsewhere',
    'SELECT * FROM tinybird.pipe_stats_rt',
    'SELECT onlyInTinybird(k) FROM visits',
    "SELECT {{tb_secret('pw')}}",
    'SELECT toIPv4(assumeNotNull((SELECT any(k) FROM visits)))',
    'SELECT neighbor(n, 1) FROM visits',
    'SELECT toIPv6(IPv4StringToNum({{String(address)}}))',
  ])('what fails for our reasons is not checked: %s', async (sql) => {
    expect((await check({ 'a.pipe': node('q', sql) })).map(({ code }) => code)).toEqual(['sql-not-checked'])
  })

  test.each([
    ['cuont()', 'count'],
    ['sumIff(n, 1)', 'sumIf'],
    ['todate(at)', 'toDate'],
    ['rownumber() OVER ()', 'row_number'],
  ])('%s is a misspelt function', async (call, meant) => {
    expect(await check({ 'a.pipe': node('q', 'SELECT', call, 'FROM visits') })).toMatchObject([
      { code: 'sql-function-unknown', severity: 'error', fix: `Did you mean ${meant}?`, location: { line: 5 } },
    ])
  })

  test.each([
    'ORDER BY at {{String(way)}}',
    "ORDER BY at {{String(way, 'DESC')}}",
    'ORDER BY at {{column(way)}}',
    'WHERE n {{String(way)}} 1',
    'WHERE at > now() - INTERVAL 1 {{String(way)}}',
    'LIMIT {{String(way)}}',
  ])('a tag that fails for every value is an error: %s', async (clause) => {
    expect(await check({ 'a.pipe': node('q', 'SELECT k FROM visits', clause) })).toMatchObject([
      { severity: 'error', message: expect.stringMatching(/^\{\{\w+\(way.*every value/), location: { line: 5 } },
    ])
  })

  test.each([
    ['SELECT k, sum(nope) FROM visits', 'GROUP BY k WITH TOTALS', 'error sql-column-unknown a.pipe:4'],
    ['SELECT nope FROM visits', 'ORDER BY {{column(by)}}', 'error sql-column-unknown a.pipe:4'],
    ['SELECT k + 1 FROM visits', 'ORDER BY {{column(by)}}', 'error sql-type a.pipe:4'],
    ['SELECT k FROM visits WHERE k = {{String(k)}},', 'ORDER BY k', 'error sql-invalid a.pipe:4'],
    ['SELECT k FROM (SELECT k, uniqState(n) AS u FROM visits GROUP BY k)', 'ORDER BY u', 'error sql-invalid a.pipe:5'],
    [
      'SELECT k FROM visits WHERE k = {{String(k)}}',
      "AND dateDiff('dya', at, now()) > 1",
      'error sql-invalid a.pipe:5',
    ],
    ['SELECT k,', 'CAST(n AS Strng) FROM visits', 'error sql-invalid a.pipe:5'],
    ['SELECT sum(n) AS n FROM visits', 'WHERE n > 1', 'error sql-invalid a.pipe:5'],
    ['SELECT sum(n) AS n, round(n),', 'avg(n) FROM visits', 'error sql-invalid a.pipe:5'],
    [
      'SELECT maxMerge(m) AS m FROM (SELECT maxState(n) m FROM visits)',
      'HAVING maxMerge(m) = 1',
      'error sql-type a.pipe:5',
    ],
  ])('%s %s', async (first, second, expected) => {
    expect(await brief({ 'a.pipe': node('q', first, second) })).toEqual([expected])
  })

  test('a fixed parameter is in every request', async () => {
    const files = { 'a.pipe': node('q', 'SELECT k FROM visits WHERE {{sql_and(k=String(k, defined=False))}}') }
    expect(await check(files, ['k'])).toEqual([])
    expect(await brief(files)).toEqual(['error sql-invalid a.pipe:4'])
  })

  test('a reader fails with the branch of another pipe that lacks its column', async () => {
    const up = node('q', 'SELECT {% if defined(few) %} k {% else %} k, n {% end %} FROM visits')
    expect(await check({ 'up.pipe': up, 'a.pipe': node('q', 'SELECT n FROM up') })).toMatchObject([
      { code: 'sql-column-unknown', location: { file: 'a.pipe' }, request: { params: { few: 'some_few' } } },
    ])
  })

  test('a constant from another pipe stays a constant', async () => {
    const reader = node('q', 'SELECT dateTrunc(assumeNotNull((SELECT unit FROM up)), at) FROM visits')
    expect(await brief({ 'up.pipe': node('q', "SELECT 'day' AS unit"), 'a.pipe': reader })).toEqual([])
  })

  test('a pipe that writes to a table outside the project is not checked', async () => {
    const copy = `${node('q', 'SELECT k FROM visits')}TYPE copy\nTARGET_DATASOURCE elsewhere`
    expect(await brief({ 'a.pipe': copy })).toEqual(['info sql-not-checked a.pipe:1'])
  })

  test('a fault in a node that nothing reads is a warning', async () => {
    const pipe = node('old', 'SELECT nope FROM visits') + node('q', 'SELECT k FROM visits')
    expect(await brief({ 'a.pipe': pipe })).toEqual(['warning sql-column-unknown a.pipe:4'])
  })

  const table = (column, ...settings) =>
    ['SCHEMA >', '    k String,', `    ${column},`, '    at DateTime', '', 'ENGINE_SORTING_KEY k', ...settings].join(
      '\n',
    )

  test.each([
    [3, table('v Strng')],
    [3, table('v Nullable(Array(String))')],
    [3, table('v AggregateFunction(summ, UInt8)')],
    [3, table('v SimpleAggregateFunction(sum, UInt8)')],
    [3, table('v Decimal(99, 2)')],
    [3, table("v DateTime('Europe/Pariss')")],
    [3, table("v UInt8 DEFAULT 'none'")],
    [6, table('v UInt8').replace('KEY k', 'KEY k, att')],
    [6, table('v Nullable(UInt8)').replace('KEY k', 'KEY k, v')],
    [7, table('v UInt8', 'ENGINE_PARTITION_KEY toYYYYMM(k)')],
    [7, table('v UInt8', 'ENGINE_PARTITION_KEY toYYYMM(at)')],
    [7, table('v UInt8', 'ENGINE_PRIMARY_KEY v')],
    [7, table('v UInt8', 'ENGINE MergTree')],
    [7, table('v UInt8', 'ENGINE CollapsingMergeTree')],
    [8, table('v String', 'ENGINE ReplacingMergeTree', 'ENGINE_VER v')],
    [7, table('v UInt8', 'ENGINE_TTL created + INTERVAL 1 DAY')],
    [7, table('v UInt8', 'ENGINE_TTL v + 1')],
    [7, table('v UInt8', 'INDEXES >', '    a v TYPE minmax', '    b lower(gone) TYPE set(9) GRANULARITY 1')],
    [3, table('v UInt8 CODEC(Delta, ZSTDD(1))')],
  ])('a data source that cannot be created is one error, on line %i of %j', async (line, text) => {
    const files = { 't.datasource': text, 'a.pipe': node('q', 'SELECT k FROM t') }
    expect(await brief(files)).toEqual([`error datasource-invalid t.datasource:${line}`])
  })

  test.each([
    [[], table('v UInt8', 'ENGINE_TTL at + INTERVAL 1 DAY DELETE WHERE v = 1, at + INTERVAL 9 DAY')],
    [[], table("v UInt8 CODEC(T64('bit'), zstd(64))", 'INDEXES >', '    INDEX a (v, lower(k)) TYPE set(9),')],
    [['sql-not-checked'], table("v Object('json')")],
    [['sql-not-checked'], table('v UInt8', 'ENGINE_SETTINGS only_in_tinybird=1')],
    [['sql-not-checked'], table('v UInt8', 'ENGINE ReplicatedMergeTree')],
    [['sql-not-checked'], table('v UInt8', 'ENGINE_PARTITION_KEY ${PARTITION}')],
  ])('one that Tinybird may create is no error: %j for %j', async (codes, text) => {
    expect((await check({ 't.datasource': text })).map(({ code }) => code)).toEqual(codes)
  })

  test.each([
    ['error', 'TYPE materialized\nDATASOURCE out'],
    ['warning', 'TYPE copy\nTARGET_DATASOURCE out'],
  ])('in Forward, a missing column is an %s for %j', async (severity, type) => {
    const files = {
      'out.datasource': 'SCHEMA >\n    k String,\n    tags Array(String)\n\nBACKFILL skip\n',
      'fill.pipe': node('q', 'SELECT k FROM visits') + type,
    }
    expect(await brief(files)).toEqual([`${severity} target-column-missing fill.pipe:1`])
  })

  test.each(['TYPE materialized\nDATASOURCE out', 'TYPE copy\nTARGET_DATASOURCE out'])(
    'columns must match the target: %s',
    async (type) => {
      const files = {
        'out.datasource':
          'SCHEMA >\n    k UInt8,\n    n AggregateFunction(sum, UInt64),\n    at Date,\n    tags Array(String),\n    v UInt8 DEFAULT 1\n',
        'fill.pipe': node('q', 'SELECT at,', 'k,', 'n,', 'id', 'FROM visits') + type,
      }
      expect(await brief(files)).toEqual([
        'warning target-column-type fill.pipe:5',
        'error target-column-type fill.pipe:6',
        'error target-column-extra fill.pipe:7',
        'warning target-column-missing fill.pipe:1',
      ])
    },
  )
})

test('after an edit, only the pipes that read the change are asked about', async () => {
  const files = {
    ...VISITS,
    'a.pipe': node('q', 'SELECT 1'),
    'b.pipe': node('q', 'SELECT * FROM a'),
    'c.pipe': node('q', 'SELECT 3'),
  }
  const [loaded, checker] = [new LoadedProject(files, {}), new SqlChecker()]
  async function queries() {
    const asked = []
    async function select(sql) {
      asked.push(sql)
      return { columns: [{ name: /SELECT (\d)/.exec(sql)?.[1] ?? 'n', type: 'UInt8' }] }
    }
    await checker.check(loaded.resources, 'c.pipe', [], { select, build: async () => [], onProgress: async () => {} })
    return asked
  }
  expect(await queries()).toEqual(['SELECT 3', 'SELECT 1', 'FROM a'].map((text) => expect.stringContaining(text)))
  loaded.edit('a.pipe', node('q', 'SELECT 2'))
  expect(await queries()).toEqual(['SELECT 2', 'FROM a'].map((text) => expect.stringContaining(text)))
})
