import { describe, expect, test } from 'vitest'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { suggestTenants } from '../../../../src/lib/tinybird/project/suggest-tenants.ts'
import { summaryOf } from '../../../../src/panels/pipes/checks/summary.ts'
import { isolationStatus } from '../../../../src/panels/pipes/isolation/verdicts.ts'
import { arrange } from '../../../../src/panels/pipes/request/arrange.ts'
import { requestStatus } from '../../../../src/panels/pipes/result/request-status.ts'
import { tidy } from '../../../../src/panels/pipes/result/tidy.ts'
import { dataStatus } from '../../../../src/panels/pipes/run/data-status.ts'
import { briefTestsStatus } from '../../../../src/panels/pipes/run/test-status.ts'
import { pipe } from '../../../support/project.js'

const inWords = ({ mark = 'grey', text }) => `${mark}: ${text}`

describe('green means checked and passed', () => {
  const call = { steps: [] }
  const run = { answer: { rows: [] }, report: { outcomes: [] } }

  test.each([
    ['grey: Rendered, not run', {}],
    ['grey: Rendered, not run', { isolation: 'isolated' }],
    ['good: HTTP 200', { run }],
    ['bad: HTTP 400', { run: { ...run, answer: { status: 400, error: 'Syntax error' } } }],
    ['bad: HTTP 403', { run, call: { failure: { status: 403 } } }],
    ['bad: HTTP 404', { run, isPipeMissing: true }],
    ['unknown: Unknown', { call: { failure: { status: 400, isUnknown: true } } }],
    ['unknown: HTTP 200, unverified', { run, call: { steps: [{ status: 'unknown' }] } }],
    ['unknown: HTTP 200, unverified', { run, hasUnfilteredRead: true }],
    ['warn: HTTP 200, but leaks', { run, isolation: 'leaks' }],
    ['warn: HTTP 200, data missing', { run: { ...run, report: { outcomes: [{ problem: 'No such type' }] } } }],
    ['grey: Ran one node', { run, isOfOneNode: true }],
    ['grey: Ran on dummy values', { run, usesDummyValues: true }],
    ['grey: Ran, not an endpoint', { run, call: { ...call, otherType: 'copy' } }],
  ])('a request: %s', (expected, known) => {
    expect(inWords(requestStatus({ call, ...known }))).toBe(expected)
  })

  test.each([
    ["No template problems. The SQL isn't checked yet.", { sql: 'not checked' }],
    ["No template problems. The SQL can't be checked here.", { sql: 'impossible' }],
    ['No template problems. Checking the SQL: 1 of 3 pipes…', { sql: 'checking', progress: { done: 1, total: 3 } }],
    ['No template problems. SQL checked.', { sql: 'checked', isAuditOpen: true }],
    ['No problems in this file. SQL checked.', { sql: 'checked' }],
    ['SQL checked.', { sql: 'checked', subject: undefined }],
    ['1 error, 1 note. SQL checked.', { sql: 'checked', findings: [{ severity: 'info' }, { severity: 'error' }] }],
  ])('problems: %s', (expected, checked) => {
    expect(summaryOf({ findings: [], subject: 'pipe', ...checked })).toBe(expected)
  })

  const pass = { hasPassed: true }
  test.each([
    ['grey: Not run', undefined, false],
    ['good: 1 passed', [pass], false],
    ['grey: Out of date', [pass], true],
    ['warn: 1 fragile', [pass, { ...pass, isFragile: true }], false],
    ['bad: 1 failed', [pass, { hasPassed: false }], false],
    ['grey: None', [], false],
  ])('tests: %s', (expected, results, isStale) => {
    expect(inWords(briefTestsStatus({ files: ['tests/a.yaml'], outcome: results && { results }, isStale }))).toBe(
      expected,
    )
  })

  test.each([
    ['good: Isolated', ['isolated'], 'idle'],
    ['grey: Checking…', ['isolated'], 'running'],
    ['bad: 1 leak', ['isolated', 'leaks'], 'running'],
    ['unknown: 1 unknown', ['isolated', 'unknown'], 'idle'],
    ['grey: No endpoints', [], 'idle'],
    ['grey: Not checked', undefined, 'cancelled'],
  ])('isolation: %s', (expected, verdicts, status) => {
    const endpoints = verdicts?.map((verdict) => ({ verdict })) ?? []
    expect(inWords(isolationStatus({ endpoints, result: verdicts && { endpoints }, status }))).toBe(expected)
  })

  test.each([
    ['good: Built', {}, 2],
    ['grey: No rows', {}, 0],
    ['warn: Rows left out', { rejected: 1 }, 2],
    ['bad: 1 failed', { problem: 'Not gzip' }, 2],
  ])('data: %s', (expected, load, rows) => {
    const outcomes = [{ kind: 'table' }, { kind: 'load', ...load }]
    expect(inWords(dataStatus({ outcomes, rowCounts: new Map([['t', rows]]) }))).toBe(expected)
  })
})

test('with many parameters, only the fixed, required and sent ones stay unfolded', () => {
  const parameters = [...'abcdefg'].map((name) => ({ name, required: name === 'e' }))
  const namesOf = (arranged) => Object.values(arranged).map((list) => list.map(({ name }) => name).join(''))
  expect(namesOf(arrange(parameters, ['g'], ['b']))).toEqual(['geb', 'acdf'])
  expect(namesOf(arrange([{ name: '_' }, ...parameters.slice(0, 5)], [], []))).toEqual(['eabcd', '_'])
})

test('the SQL on screen loses its indentation and blank lines, but a value loses nothing', () => {
  const pieces = [{ text: '\n    ' }, { text: 'IN', style: 'keyword' }, { text: '\n\n      ' }]
  const value = { text: "'a\n\n    b'", note: {} }
  const drawn = tidy([...pieces, value, { text: '\n    \n' }])
  expect(drawn.map(({ text }) => text).join('')).toBe("IN\n  'a\n\n    b'")
})

test("tenant parameters are suggested by an owner's name, or by an id that many endpoints read", () => {
  const reading = (...names) => pipe(`SELECT ${names.map((name) => `{{String(${name})}}`).join()}`, 'TYPE endpoint')
  const { resources } = new LoadedProject({
    'a.pipe': reading('site_uuid', 'limit', 'post_id'),
    'b.pipe': reading('site_uuid', 'limit', 'workspaceId'),
    'c.pipe': reading('site_uuid', 'limit', 'paid'),
    'd.pipe': reading('limit', 'paid'),
  })
  expect(suggestTenants(resources)).toEqual([
    { name: 'site_uuid', endpoints: 3 },
    { name: 'workspaceId', endpoints: 1 },
  ])
})
