import { expect, test } from 'vitest'
import { callEndpoint, loadProject } from '../../../../src/lib/index.ts'
import { settingOf } from '../../../../src/lib/tinybird/datafile/resource.ts'

const node = (sql, tail = '') => `NODE q\nSQL >\n    ${sql}\n${tail}\n`
const found = (files) => loadProject(files).findings.map(({ severity, code }) => `${severity} ${code}`)
const TABLE = 'SCHEMA >\n    k String\n'
const FORWARD = { 't.datasource': `${TABLE}FORWARD_QUERY >\n    SELECT k\n` }

test.each([
  ['INCLUDE', 'INCLUDE "x.incl"\n'],
  ['SQL on one line', 'NODE q\nSQL SELECT 1\n'],
  ['a second endpoint', node('SELECT 1', 'TYPE endpoint\nNODE r\nSQL >\n    SELECT 2\nTYPE ENDPOINT')],
])('%s is refused only by Forward', (form, text) => {
  const files = { 'a.pipe': text, 'x.incl': node('SELECT 1') }
  expect(found(files)).toEqual([])
  expect(loadProject({ ...files, ...FORWARD }).findings).toMatchObject([
    { severity: 'error', message: expect.stringMatching(`${form}.*t.datasource has FORWARD_QUERY`) },
  ])
  expect(found({ ...files, 'k.connection': 'TYPE kafka' })).toEqual(['error forward-refuses'])
  expect(found({ ...files, ...FORWARD, 'v.datasource': `VERSION 1\n${TABLE}` })).toEqual(['warning forward-refuses'])
})

test("Forward refuses a static scope's filter", async () => {
  const request = { scopes: "PIPES:READ:a\nDATASOURCES:READ:t:k = 'x'" }
  async function codes(table) {
    const { steps } = await callEndpoint(loadProject({ ...table, 'a.pipe': node('SELECT k FROM t') }), 'a', request)
    return steps.flatMap(({ findings }) => findings.map(({ code }) => code))
  }
  expect(await codes(FORWARD)).toContain('forward-refuses')
  expect(await codes({ 't.datasource': TABLE })).not.toContain('forward-refuses')
})

test.each([
  [{ 'a.pipe': node("% SELECT {{Array(kinds, 'kind')}}") }, 'warning array-type'],
  [{ 'a.pipe': node("SELECT '{{String(x)}}'") }, 'warning template-marker-missing'],
  [{ 'a.pipe': node("SELECT '{{String(x)}}', {{Int8(y)}}") }, 'error template-marker-missing'],
  [{ 'a.pipe': node('% SELECT {% try %}{% if f(x) %}1{% end %}{% except %}2{% end %}') }, 'warning function-unknown'],
  [{ 'a.pipe': node('% SELECT {% try %}1{% except %}{% if f(x) %}2{% end %}{% end %}') }, 'error function-unknown'],
  [{ 'a.datasource': `${TABLE}INCLUDE "kafka_\${ENV}.incl"` }, 'warning variable-unset'],
  [{ 'a.datasource': TABLE, 'old/a.datasource': TABLE }, 'warning name-duplicate'],
  [{ ...FORWARD, 'unused/t.datasource': TABLE }, 'error name-duplicate'],
  [{ 'a.datasource': 'SCHEMA >\n    k String MATERIALIZED 1\n' }, 'error column-materialized'],
])('only what is refused or fails is an error: %#', (files, expected) => {
  expect(found(files)).toEqual([expected])
})

test('newer directives are read, and a column of their name is not one', () => {
  const { pipes, findings } = loadProject({
    'a.pipe': 'NODE q\nSQL >\nSELECT 1 AS\nmode\nTYPE copy\nMODE replace\nON_DEMAND_COMPUTE true\nCACHE 60',
  })
  expect([findings, pipes[0].nodes[0].sql, settingOf(pipes[0], 'COPY_MODE')]).toEqual([
    [],
    'SELECT 1 AS\nmode',
    'replace',
  ])
})
