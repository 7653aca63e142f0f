import { expect, test } from 'vitest'
import { checkSql, SqlChecker } from '../../../../src/lib/tinybird/analyse/check-sql.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

const node = (name, ...lines) => `NODE ${name}\nSQL >\n    %\n${lines.map((line) => `    ${line}\n`).join('')}\n`
const VISITS = { 'visits.datasource': 'SCHEMA >\n    k String,\n    n UInt64,\n    id UUID,\n    at DateTime\n' }

describeNative('checkSql', () => {
  const engine = nativeEngine()
  const check = (files) => checkSql(new LoadedProject({ ...VISITS, ...files }, {}).resources, [engine])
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
  ])('finds values that ClickHouse accepts: %s', async (sql) => {
    expect(await brief({ 'a.pipe': node('q', sql) })).toEqual([])
  })

  test.each([
    'SELECT * FROM elsewhere',
    'SELECT * FROM tinybird.pipe_stats_rt',
    'SELECT onlyInTinybird(k) FROM visits',
    "SELECT {{tb_secret('pw')}}",
    'SELECT toIPv6(IPv4StringToNum({{String(address)}}))',
  ])('what fails for our reasons is not checked: %s', async (sql) => {
    expect((await check({ 'a.pipe': node('q', sql) })).map(({ code }) => code)).toEqual(['sql-not-checked'])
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
    await checker.check(loaded.resources, 'c.pipe', select, async () => {})
    return asked
  }
  expect(await queries()).toEqual(['SELECT 3', 'SELECT 1', 'FROM a'].map((text) => expect.stringContaining(text)))
  loaded.edit('a.pipe', node('q', 'SELECT 2'))
  expect(await queries()).toEqual(['SELECT 2', 'FROM a'].map((text) => expect.stringContaining(text)))
})
