import { afterEach, expect, test, vi } from 'vitest'
import { PipeCaller } from '../../../../src/lib/tinybird/endpoint/pipe-caller.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { runQuery } from '../../../../src/lib/tinybird/run/engine.ts'
import { runRequest } from '../../../../src/lib/tinybird/run/run-request.ts'
import { runTests } from '../../../../src/lib/tinybird/run/run-tests.ts'
import { statementFor } from '../../../../src/lib/tinybird/run/statement.ts'
import { identify } from '../../../../src/lib/inspect/caller.ts'
import { pipe } from '../../../support/project.js'

const engineThat = (select) => ({ build: async () => ({ outcomes: [], rowCounts: new Map() }), select })
const PIPE = 'NODE a\nSQL >\n  SELECT 1 AS n\nNODE b\nSQL >\n  SELECT typo FROM a\nNODE c\nSQL >\n  SELECT * FROM b\n'
const caller = new PipeCaller(new LoadedProject({ 'pipes/top.pipe': PIPE }), identify)
const ONE_ROW = { columns: [{ name: 'n', type: 'UInt8' }], rows: [['1']], isCapped: false }

afterEach(() => vi.useRealTimers())

test('a query that has to be ended after 10 seconds is a 408', async () => {
  vi.useFakeTimers()
  const interrupt = vi.fn()
  const select = () => new Promise((_, reject) => interrupt.mockImplementation(() => reject(new Error('Ended.'))))
  const answer = runQuery({ ...engineThat(select), interrupt }, [], 'SELECT 1', 1)
  await vi.advanceTimersByTimeAsync(9999)
  expect(interrupt).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1)
  expect((await answer).status).toBe(408)
})

test('an engine that fails in time ends the run', async () => {
  const engine = engineThat(() => Promise.reject(new Error('Crashed.')))
  await expect(runQuery(engine, [], 'SELECT 1', 1)).rejects.toThrow('Crashed.')
})

test('the node at fault is the first that fails alike', async () => {
  const failure = { status: 400, error: 'No typo.', code: 'UNKNOWN_IDENTIFIER' }
  const engine = engineThat(async (sql) => (sql.includes('typo') ? failure : ONE_ROW))
  const call = { pipe: 'pipes/top.pipe', params: {}, mode: 'request' }
  const prepared = { ...engine, started: async () => failure }
  const { nodeAtFault } = await runRequest(prepared, caller, { call, statement: await statementFor(caller, call) })
  expect(nodeAtFault.id).toBe('b')
})

test('a test runs on the pipe that its file is named after', async () => {
  const expecting = (n) => `- name: is ${n}\n  expected_result: |\n    {"n":${n}}\n`
  const files = [
    ['tests/top.yaml', expecting(1) + expecting(2)],
    ['tests/gone.yaml', expecting(1)],
  ]
  const { results } = await runTests(
    engineThat(async () => ONE_ROW),
    caller,
    [],
    files,
  )
  expect(results.map(({ hasPassed }) => hasPassed)).toEqual([true, false, false])
  expect(results[2].reason).toContain('there is no pipe gone')
  expect(results[2].tbNote).toContain('would skip')
})

test('the error of any node that refuses a request may be the expected one', async () => {
  const nodes = { a: "{{error('first')}}", b: "{{error('second')}}", c: 'SELECT * FROM a, b' }
  const refusing = new PipeCaller(new LoadedProject({ 'top.pipe': pipe(nodes) }), identify)
  const expecting = (text) => `- name: t\n  expected_http_status: 400\n  expected_result: ${text}\n`
  const files = [['tests/top.yaml', ['first', 'second', 'third'].map(expecting).join('')]]
  const { results } = await runTests(engineThat(), refusing, [], files)
  expect(results.map(({ hasPassed }) => hasPassed)).toEqual([true, true, false])
  expect(results[1].tbNote).toContain('several nodes')
})
