import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compareRevisions } from '../../../../src/lib/tinybird/deploy/compare.ts'
import { auditResources } from '../../../../src/lib/tinybird/isolation/audit.ts'
import { openProject } from '../../../../src/lib/tinybird/lint/open-project.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

const FORWARD = { 'tinybird.config.json': '{}' }
const schema = (columns, tail = '') => `SCHEMA >\n    ${columns.join(',\n    ')}\n\n${tail}\n`
const hits = (columns, tail) => ({ 'hits.datasource': schema(columns, tail) })
const forwardQuery = (sql) => `FORWARD_QUERY >\n    ${sql}`
const pipe = (sql, tail = 'TYPE endpoint') => `NODE q\nSQL >\n    %\n    ${sql}\n\n${tail}\n`
const HITS = hits(['shop String', 'n UInt32'])

async function load(files) {
  const { resources } = await openProject({ paths: Object.keys(files), read: (path) => files[path] })
  return resources
}

/** `edits` are laid over `files`, and null removes one. */
async function compare(files, edits, options = {}) {
  const edited = Object.entries({ ...files, ...edits }).filter(([, text]) => text !== null)
  const [before, after] = [await load(files), await load(Object.fromEntries(edited))]
  const audit = options.fixedParams && (await auditResources(after, options))
  return compareRevisions({ before, after, name: 'main' }, { ...options, audit })
}

const lines = (findings) => findings.map(({ severity, code, message }) => `${severity} ${code}: ${message}`)
const codes = (findings) => findings.map(({ severity, code }) => `${severity} ${code}`)
const suggested = ([{ fix }]) => fix.slice(fix.indexOf('FORWARD_QUERY >'))

describe('a data source', () => {
  test.each([
    [['shop String', 'n UInt32', 'city String'], '', 'city is added'],
    [['shop String', 'n Nullable(UInt32)'], '', 'n becomes nullable'],
    [['shop String', 'n UInt32'], 'ENGINE_TTL "toDate(n)"', 'the ENGINE_TTL setting changes'],
    [['shop String', 'n UInt32'], 'INDEXES >\n    i n TYPE minmax GRANULARITY 1', 'the INDEXES setting changes'],
  ])('is altered in place: %j %s', async (columns, tail, change) => {
    expect(lines(await compare({ ...FORWARD, ...HITS }, hits(columns, tail)))).toEqual([
      `info datasource-altered: hits will be altered in place: ${change}.`,
    ])
  })

  test('that is only written differently has no change', async () => {
    const before = hits(['shop LowCardinality(String)', 'ok Boolean'], 'ENGINE_SORTING_KEY "shop, ok"')
    const tail = 'ENGINE "MergeTree"\nENGINE_SORTING_KEY (`shop`,ok)\nTAGS "a"\nDESCRIPTION >\n    New words.'
    const after = schema(['`shop` LowCardinality( String )', 'ok Bool'], tail).replaceAll('\n', '\r\n')
    expect(await compare({ ...FORWARD, ...before }, { 'hits.datasource': null, 'a/hits.datasource': after })).toEqual(
      [],
    )
  })

  test.each([
    ['int', 'Int32', []],
    ['Array(Nullable(Decimal64(2)))', 'Array(Nullable(Decimal(18, 2)))', []],
    ['DateTime64', 'DateTime64(3)', []],
    ['Decimal64(2)', 'Decimal(18, 3)', ['error forward-query-missing']],
    ['Tuple(text String)', 'Tuple(varchar String)', ['error forward-query-missing']],
    ["Enum8('a' = 1)", "Enum8('A' = 1)", ['error forward-query-missing']],
    [
      'AggregateFunction(quantile(0.5), Int8)',
      'AggregateFunction(quantile(0.9), Int8)',
      ['error forward-query-missing'],
    ],
  ])('whose column goes from %s to %s', async (before, after, expected) => {
    expect(codes(await compare({ ...FORWARD, ...hits([`n ${before}`]) }, hits([`n ${after}`])))).toEqual(expected)
  })

  test.each([
    ['has an empty FORWARD_QUERY', hits(['shop String', 'n Int8'], forwardQuery('')), 'error forward-query-missing'],
    ['loses a column', hits(['shop String']), 'warning datasource-altered'],
    ['is removed', { 'hits.datasource': null, 'b.incl': '' }, 'warning datasource-dropped'],
    ['is new', { 'more.datasource': schema(['a String']) }, 'info datasource-created'],
    ['gets a sorting key', hits(['shop String', 'n UInt32'], 'ENGINE_SORTING_KEY "n"'), 'warning deploy-unknown'],
    ['gets a default', hits(['shop String', 'n UInt32 DEFAULT 1']), 'warning deploy-unknown'],
    ['has its columns reordered', hits(['n UInt32', 'shop String']), 'warning deploy-unknown'],
    ['gets LowCardinality', hits(['shop LowCardinality(String)', 'n UInt32']), 'error forward-query-missing'],
    ['is widened and made nullable', hits(['shop String', 'n Nullable(UInt64)']), 'error forward-query-missing'],
  ])('that %s', async (_, edits, code) => {
    expect(codes(await compare({ ...FORWARD, ...HITS }, edits))).toEqual([code])
  })

  test('with a new type is an error on that line, with the query to add', async () => {
    const [finding] = await compare({ ...FORWARD, ...HITS }, hits(['shop String', 'n UInt64', '`order` String']))
    expect(finding).toMatchObject({
      message: "hits won't deploy without a FORWARD_QUERY, because n changes from UInt32 to UInt64.",
      fix: "Add this:\nFORWARD_QUERY >\n    SELECT shop, CAST(n, 'UInt64') AS n, defaultValueOfTypeName('String') AS `order`",
      location: { file: 'hits.datasource', line: 3 },
    })
  })

  test('says that its FORWARD_QUERY has not run, or is left over', async () => {
    const migrating = hits(['shop String', 'n UInt64'], forwardQuery('SELECT shop, toUInt64(n) AS n'))
    expect(codes(await compare(HITS, migrating))).toEqual([
      'info datasource-rewritten',
      'info forward-query-not-checked',
    ])
    expect(codes(await compare(migrating, {}))).toEqual(['warning forward-query-left-over'])
    expect(await compare(migrating, hits(['shop String', 'n UInt64']))).toEqual([])
  })

  test('of a Classic project is not judged, and the list says so unless it surely is one', async () => {
    expect(await compare(HITS, hits(['shop String', 'n UInt64'], 'VERSION 2'))).toEqual([])
    expect(codes(await compare(HITS, hits(['shop String', 'n UInt64'])))).toEqual(['info deploy-not-checked'])
  })
})

describe("a view's target", () => {
  const view = (sql, tail = '') => ({ 'fill.pipe': pipe(sql, `TYPE materialized\nDATASOURCE totals\n${tail}`) })
  const totals = (type, tail) => ({ 'totals.datasource': schema([`n ${type}`], tail) })
  const project = { ...FORWARD, ...HITS, ...totals('UInt32'), ...view('SELECT n FROM hits') }

  test.each([
    ['a new type', totals('UInt64'), /^info .* backfilled from fill, because n changes/],
    ['a new query', view('SELECT n + 1 AS n FROM hits'), /^info .* backfilled from fill, because the query/],
    ['DEPLOYMENT_METHOD alter', view('SELECT 1 AS n FROM hits', 'DEPLOYMENT_METHOD alter'), /altered in place/],
    [
      'a new type and DEPLOYMENT_METHOD alter',
      { ...totals('UInt64'), ...view('SELECT n FROM hits', 'DEPLOYMENT_METHOD alter') },
      /^warning deploy-unknown: .* needs a rewrite/,
    ],
    ['its view removed', { 'fill.pipe': null }, /^warning view-removed: The view fill no longer writes to totals/],
    ['BACKFILL skip', totals('UInt64', 'BACKFILL skip'), /^warning .* may lose its rows/],
  ])('with %s', async (_, edits, line) => {
    expect(lines(await compare(project, edits))).toEqual([expect.stringMatching(line)])
  })

  test('is left alone when the query is only laid out anew', async () => {
    expect(await compare(project, view('select n\n    from hits -- all of them'))).toEqual([])
  })

  test.each(['ENGINE_TTL "toDate(n)"', 'ENGINE "Null"'])('loses history where its source has %s', async (tail) => {
    const findings = await compare({ ...project, ...hits(['n UInt32'], tail) }, totals('UInt64'))
    expect(lines(findings)).toEqual([expect.stringMatching(/^warning .* no longer in hits will be lost/)])
  })
})

describe('callers', () => {
  const messages = async (before, after, options) => {
    const findings = await compare({ ...HITS, 'a.pipe': before }, { 'a.pipe': after }, options)
    expect(findings.filter(({ severity }) => severity !== 'warning')).toEqual([])
    return findings.map(({ message }) => message)
  }
  const all = pipe('SELECT * FROM hits')

  test.each([
    [all, `INCLUDE "gone.incl"\n${all}`, "It's unknown what changes for callers of a: we couldn't read a."],
    [all, null, 'The endpoint a is removed.'],
    [all, pipe('SELECT * FROM hits', ''), 'a is no longer an endpoint.'],
    [`TOKEN "dash" READ\n${all}`, all, 'The TOKEN line that gave dash READ access to a is removed.'],
    [all, pipe('SELECT * EXCEPT (n) FROM hits'), 'a no longer returns n.'],
    [all, pipe('SELECT shop, n AS total FROM hits'), 'a no longer returns n.'],
    [all, pipe('SELECT * FROM elsewhere.hits'), "It's unknown whether a still returns shop and n."],
    [
      pipe('SELECT shop {% if defined(x) %}, n {% end %} FROM hits'),
      pipe('SELECT shop {% if defined(x) %}, 1 AS m {% end %} FROM hits'),
      'a no longer returns n.',
    ],
    [
      pipe('SELECT {{Int32(n, 1)}} AS n'),
      pipe('SELECT {{Int32(n)}} AS n'),
      "a now requires n, where callers didn't have to send it.",
    ],
    [
      pipe('SELECT 1 {% if defined(x) %} LIMIT {{Int32(n, 1)}} {% end %}'),
      pipe('SELECT 1 {% if defined(x) %} LIMIT {{Int32(n)}} {% end %}'),
      "a now requires n, where callers didn't have to send it.",
    ],
    [
      pipe('SELECT 1'),
      pipe("{% if not defined(n) %} {{ error('Send n.') }} {% end %} SELECT 1"),
      "a now requires n, where callers didn't have to send it.",
    ],
    [pipe('SELECT {{String(n)}} AS n'), pipe('SELECT {{Int32(n)}} AS n'), 'a now takes n as Int32 instead of String.'],
    [pipe("SELECT {{String(n, '')}} AS n"), pipe("SELECT '' AS n"), 'a now ignores the parameter n.'],
  ])('%j → %j', async (before, after, message) => {
    expect(await messages(before, after)).toEqual([message])
  })

  test('are not warned of what they can ignore', async () => {
    expect(await messages(all, pipe('SELECT n, shop, 1 AS more FROM hits LIMIT {{Int32(most, 10)}}'))).toEqual([])
  })

  test("hear of a table's new type through the endpoints that pass it on", async () => {
    const findings = await compare({ ...HITS, 'a.pipe': all }, hits(['shop LowCardinality(String)', 'n String']))
    expect(lines(findings)).toContain('warning column-type-changed: a now returns n as String instead of UInt32.')
  })

  test('hear of lost isolation, but not of an old leak', async () => {
    const where = (operator) => pipe(`SELECT n FROM hits WHERE shop = {{String(shop)}} ${operator} n > 1`)
    const options = { fixedParams: ['shop'] }
    expect(await messages(where('AND'), where('OR'), options)).toEqual([
      'a is no longer isolated: it was in main, and now it leaks.',
    ])
    expect(await messages(where('OR'), where('OR n = 0 OR'), options)).toEqual([])
  })
})

describeNative('on ClickHouse', () => {
  const engine = nativeEngine()

  test.each([
    ['SELECT shop, toUInt64(n) AS n', undefined],
    ['SELECT * EXCEPT (n), toUInt64(n) AS n;', undefined],
    ['SELECT shop, toUInt64(total) AS n', /^error .* fails on the old schema.*total/],
    ['SELECT shop, toUInt64(n) AS n FROM hits', /^error .* FROM or WHERE/],
    ['SELECT * EXCEPT (n)', /^error .* doesn't give n/],
    ['SELECT shop, toUInt64(n) AS n, 1 AS m', /^error .* gives m, which/],
    ['SELECT shop, [n] AS n', /^error .* can't convert/],
    ['SELECT shop, n', /^warning .* gives n as UInt32, and the schema has UInt64/],
  ])('the FORWARD_QUERY %s', async (sql, line) => {
    const findings = await compare(HITS, hits(['shop String', 'n UInt64'], forwardQuery(sql)), { engine })
    expect(lines(findings.slice(1))).toEqual(line ? [expect.stringMatching(line)] : [])
  })

  test('the query that we suggest passes our own check', async () => {
    const types = ['String', 'LowCardinality(String)', 'Nullable(String)', 'UInt8', 'Nullable(Int64)', 'DateTime64(3)']
    const type = fc.constantFrom(...types)
    const property = fc.asyncProperty(type, type, type, async (from, to, added) => {
      const before = { ...FORWARD, ...hits([`\`a b\` ${from}`, 'n UInt8', 'gone String']) }
      const columns = [`\`a b\` ${to}`, 'n UInt16', `\`from\` ${added}`, 'm UInt8 DEFAULT 7']
      const query = suggested(await compare(before, hits(columns)))
      expect(codes(await compare(before, hits(columns, query), { engine }))).toEqual(['info datasource-rewritten'])
    })
    await fc.assert(property, { seed: 1, numRuns: 25 })
  })

  test('columns that only ClickHouse can tell are compared too', async () => {
    const before = { ...HITS, 'a.pipe': pipe('SELECT count(), sum(n) AS total FROM hits') }
    const findings = await compare(before, { 'a.pipe': pipe('SELECT avg(n) AS total FROM hits') }, { engine })
    expect(findings.map(({ message }) => message)).toEqual([
      'a no longer returns count().',
      'a now returns total as Float64 instead of UInt64.',
    ])
  })
})
