import { expect, test } from 'vitest'
import { auditIsolation, loadProject } from '../../../../src/lib/index.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { datasource, pipe } from '../../../support/project.js'

const COLUMNS = 'id String,\n    why LowCardinality(Nullable(String)),\n    at Nullable(DateTime)'
const findingsOf = (tail, columns = COLUMNS) =>
  loadProject({ 'hits.datasource': `SCHEMA >\n    ${columns}\n${tail}\n` }).findings
const summaryOf = (findings) => findings.map(({ severity, code, location }) => `${severity} ${code} ${location.line}`)

test.each([
  'ENGINE_SORTING_KEY "id, why"',
  'ENGINE_SORTING_KEY (id, `why`)\nENGINE_PRIMARY_KEY why',
  'SORTING_KEY "toStartOfHour(at + 1)"',
  'ENGINE_PARTITION_KEY "toYYYYMM(at)"',
])('a nullable key is refused: %s', (tail) => {
  expect(summaryOf(findingsOf(tail))).toEqual(['error sorting-key-nullable 5'])
})

test.each([
  'ENGINE_SORTING_KEY "id"',
  'ENGINE_SORTING_KEY "ifNull(why, \'\'), toDate(assumeNotNull(at)), why IS NULL"',
  'ENGINE_SORTING_KEY why\nENGINE_SETTINGS "allow_nullable_key = 1"',
  'ENGINE Null\nENGINE_SORTING_KEY why',
  'FORWARD_QUERY >\n    SELECT id, toString(why) AS why, now() `at`',
  'FORWARD_QUERY >\n    SELECT * EXCEPT old',
  'FORWARD_QUERY >\n    SELECT id, why, toDateTime(at)',
])('this may deploy: %s', (tail) => expect(findingsOf(tail)).toEqual([]))

test('a FORWARD_QUERY that lacks columns names them, and shows one to add', () => {
  expect(findingsOf('FORWARD_QUERY >\n    SELECT id')).toMatchObject([
    {
      severity: 'error',
      message: expect.stringContaining('lacks why and at'),
      fix: expect.stringContaining("defaultValueOfTypeName('LowCardinality(Nullable(String))') AS why"),
      location: { line: 5 },
    },
  ])
})

test.each([
  [
    'a AggregateFunction(count) `json:$.a`, b AggregateFunction(uniq, String) `json:$.b`',
    'error jsonpath-on-aggregate',
  ],
  ['a SimpleAggregateFunction(sum, UInt64) `json:$.a`'],
  ['a String `json:pick(x) { return x }`', 'warning jsonpath-invalid'],
  ['a String `json:$.pick(x)`', 'warning jsonpath-invalid'],
  ['a String `json:$.tags[`', 'warning jsonpath-invalid'],
  ['a String `json:a`', 'warning jsonpath-invalid'],
  ["a String `json:$`, b String `json:$.x-y['a (b)'][0]`, c Array(String) `json:$.c[:].d`"],
])('JSONPaths: %s', (columns, expected) => {
  expect(summaryOf(findingsOf('', columns))).toEqual(expected ? [`${expected} 2`] : [])
})

test.each([
  ['count', 'error'],
  ['min, DateTime', 'warning'],
])("on a view's target, a JSONPath on AggregateFunction(%s) is an %s", (state, severity) => {
  const { findings } = loadProject({
    'sums.datasource': `SCHEMA >\n    n AggregateFunction(${state}) \`json:$.n\``,
    'fill.pipe': pipe('SELECT 1', 'TYPE materialized\nDATASOURCE sums'),
  })
  expect(findings).toMatchObject([{ code: 'jsonpath-on-aggregate', severity }])
})

test.each([
  ['TTL', 'ENGINE_TTL'],
  ['PRIMARY_KEY', 'ENGINE_PRIMARY_KEY'],
  ['ORDER_BY', 'ENGINE_SORTING_KEY'],
])('%s is pointed to %s', (word, meant) => {
  for (const above of ['', 'ENGINE MergeTree\n']) {
    expect(findingsOf(`${above}${word} "id"`)).toMatchObject([
      { fix: expect.stringContaining(meant), action: { insert: meant } },
    ])
  }
})

const HITS = { 'hits.datasource': datasource('account') }

test("a data source's quarantine table is known while a pipe reads it, and no other is", () => {
  const loaded = new LoadedProject({ ...HITS, 'a.pipe': pipe('SELECT c__error FROM hits_quarantine') })
  const { columns } = loaded.resources.table('hits_quarantine')
  expect(columns.map(({ name }) => name).join()).toBe('c__error_column,c__error,c__import_id,account,insertion_date')
  expect(loaded.findings).toEqual([])
  loaded.edit('a.pipe', pipe('SELECT 1 FROM visits_quarantine'))
  expect([...loaded.resources.datasources.keys()]).toEqual(['hits'])
  expect(loaded.findings).toMatchObject([{ code: 'table-unknown' }])
})

test('a quarantine table has the tenants of its data source', async () => {
  const project = loadProject({
    ...HITS,
    'tokenscope.json': '{ "tenantColumns": { "hits": "account" } }',
    'all.pipe': pipe('SELECT * FROM hits_quarantine'),
    'own.pipe': pipe('SELECT * FROM hits_quarantine WHERE account = {{String(org_id)}}'),
  })
  const { endpoints } = await auditIsolation(project, { fixedParams: ['org_id'] })
  expect(endpoints.map(({ verdict }) => verdict)).toEqual(['leaks', 'isolated'])
})

test.each([
  ['abc', 'd', ['d']],
  ['bcd', 'a', ['a']],
  ['ab', 'c', []],
  ['abc', 'de', []],
])('with the token on %s and not on %s, %j is noted', (having, lacking, expected) => {
  const fileOf = (ending) => (name) => [`${name}.pipe`, pipe('SELECT 1', `${ending}TYPE endpoint\n`)]
  const files = [...[...having].map(fileOf('TOKEN dash READ\n')), ...[...lacking].map(fileOf(''))]
  const { findings } = loadProject(Object.fromEntries(files))
  expect(findings.map(({ message }) => /^(\w) is the only endpoint that the token dash/.exec(message)[1])).toEqual(
    expected,
  )
})
