import { expect, test } from 'vitest'
import { auditIsolation, callEndpoint, loadProject } from '../../../../src/lib/index.ts'
import { lineageOf } from '../../../../src/lib/tinybird/project/lineage.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { stepsFor } from '../../../../src/lib/tinybird/run/steps.ts'

const node = (sql, tail = '') => `NODE q\nSQL >\n    %\n    ${sql}\n\n${tail}\n`
const VISITS = { 'visits.datasource': 'VERSION 2\nSCHEMA >\n    org String,\n    k String\n' }
const reading = (sql, more = {}) => ({ ...VISITS, 'top.pipe': `VERSION 1\n${node(sql)}`, ...more })
const VIEW = {
  'fill.pipe': `VERSION 3\n${node('SELECT org, count() AS n FROM visits GROUP BY org', 'TYPE materialized\nDATASOURCE daily\nENGINE "SummingMergeTree"\nENGINE_SORTING_KEY org')}`,
}

test.each([
  ['SELECT visits__v2.k FROM visits__v2', 'SELECT visits__v2.k FROM visits AS visits__v2'],
  ['SELECT visits__v2.k FROM visits__v2 AS v', 'SELECT `visits`.k FROM visits AS v'],
  ['SELECT visits__v2.k FROM visits', 'SELECT `visits`.k FROM visits'],
  ["SELECT 'visits__v2' IN visits__v2", "SELECT 'visits__v2' IN visits"],
  ["SELECT joinGet('visits__v2', 'k', 1)", "SELECT joinGet('visits', 'k', 1)"],
])('%s reads the data source with VERSION 2', async (sql, expected) => {
  const project = loadProject(reading(sql))
  expect(project.findings).toEqual([])
  expect((await callEndpoint(project, 'top__v1', {})).sql.trim()).toBe(expected)
})

test('another version is not in the project, until an edit makes it so', async () => {
  const loaded = new LoadedProject(reading('SELECT k FROM visits__v1'))
  expect(loaded.findings).toMatchObject([{ message: expect.stringContaining('deployed as visits__v2') }])
  expect((await callEndpoint(loaded.project, 'top__v2', {})).status).toBe(404)
  loaded.edit('visits.datasource', VISITS['visits.datasource'].replace('2', '1'))
  expect(loaded.findings).toEqual([])
})

test.each([
  ['visits', 'visits__v2', 'top__v1'],
  ['visits__v2', 'visits', 'top'],
])('a read of %s is under a filter on %s', async (read, scoped, pipe) => {
  const scopes = `PIPES:READ:${pipe}\nDATASOURCES:READ:${scoped}:org = 'a'`
  const { sql } = await callEndpoint(loadProject(reading(`SELECT k FROM ${read}`)), 'top', { scopes })
  expect(sql).toContain("SELECT * FROM visits WHERE (org = 'a')")
})

test.each([
  ['SELECT k FROM visits__v2 WHERE visits__v2.org = {{String(org)}}', 'isolated'],
  ['SELECT k FROM visits__v2', 'leaks'],
  ['SELECT n FROM daily__v3 WHERE org = {{String(org)}}', 'isolated'],
  ['SELECT n FROM daily', 'leaks'],
])('the audit of %s', async (sql, verdict) => {
  const { endpoints } = await auditIsolation(loadProject(reading(sql, VIEW)), { fixedParams: ['org'] })
  expect(endpoints).toMatchObject([{ pipe: 'top', verdict }])
})

test("a view's own target is a data source in lint and lineage", () => {
  const loaded = new LoadedProject(reading('SELECT n FROM daily__v3', VIEW))
  expect(loaded.findings).toEqual([])
  const { vertices } = lineageOf(loaded, 'top.pipe', false)
  expect(vertices.filter(({ kind }) => kind === 'data source').map(({ name }) => name)).toEqual(['daily', 'visits'])
})

test('fixtures and copy targets take either name', () => {
  const copy = { 'again.pipe': node('SELECT * FROM visits', 'TYPE copy\nTARGET_DATASOURCE visits__v2') }
  const { resources } = new LoadedProject({ ...VISITS, ...copy })
  const fixture = { file: 'fixtures/visits__v2.csv', content: new Blob([]), id: 1 }
  expect(stepsFor(resources, [fixture], [{ kind: 'copy', name: 'again', at: 0 }]).slice(-2)).toMatchObject([
    { kind: 'load', name: 'visits' },
    { kind: 'copy', target: 'visits' },
  ])
})
