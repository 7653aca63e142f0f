import { expect, test } from 'vitest'
import { identify } from '../../../../src/lib/inspect/caller.ts'
import { PipeCaller } from '../../../../src/lib/tinybird/endpoint/pipe-caller.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { runQuery } from '../../../../src/lib/tinybird/run/engine.ts'
import { runTests } from '../../../../src/lib/tinybird/run/run-tests.ts'
import { stepsFor } from '../../../../src/lib/tinybird/run/steps.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'
import { pipe } from '../../../support/project.js'

const SOURCE = 'SCHEMA >\n  n UInt32'
const loaded = new LoadedProject({
  'raw.datasource': SOURCE,
  'doubled.datasource': SOURCE,
  'snapshot.datasource': SOURCE,
  'apart.datasource': `${SOURCE},\n  mark UUID DEFAULT generateUUIDv4()`,
  'double.pipe': pipe('SELECT n * 2 AS n FROM raw', 'TYPE materialized\nDATASOURCE doubled'),
  'take.pipe': pipe('SELECT n + {{Int32(add)}} AS n FROM doubled', 'TYPE copy\nTARGET_DATASOURCE snapshot'),
  'read.pipe': pipe('SELECT n FROM snapshot'),
})
const fixture = (table, n) => ({ file: `fixtures/${table}.ndjson`, content: new Blob([`{"n":${n}}`]), id: `${n}` })
const stepsWith = (n, additions = []) => stepsFor(loaded.resources, [fixture('raw', n), fixture('apart', 0)], additions)
const COPY = { kind: 'copy', name: 'take', at: 0, params: { add: '5' } }

describeNative('building', () => {
  const engine = nativeEngine()
  const valuesOf = async (steps, sql) => (await runQuery(engine, steps, sql, 10)).rows.flat()

  test('only what is read is built, and what comes later gets the same rows', async () => {
    const steps = stepsWith(1)
    expect((await engine.build(steps, ['raw'])).outcomes).toMatchObject([{ name: 'raw' }, { name: 'raw', rows: 1 }])
    expect((await engine.select('SELECT * FROM doubled', 1)).code).toBe('UNKNOWN_TABLE')
    expect(await valuesOf(steps, 'SELECT n FROM doubled')).toEqual(['2'])
    expect(await valuesOf(steps, 'SELECT n FROM raw')).toEqual(['1'])
    expect((await engine.build(steps)).outcomes).toHaveLength(steps.length)
  })

  test('a change rebuilds the tables that it reaches, and no other', async () => {
    const mark = await valuesOf(stepsWith(1), 'SELECT mark FROM apart')
    expect(await valuesOf(stepsWith(3), 'SELECT n FROM doubled')).toEqual(['6'])
    expect(await valuesOf(stepsWith(3, [COPY, COPY]), 'SELECT n FROM snapshot')).toEqual(['11', '11'])
    expect(await valuesOf(stepsWith(3), 'SELECT n FROM snapshot')).toEqual([])
    expect(await valuesOf(stepsWith(3), 'SELECT mark FROM apart')).toEqual(mark)
    expect((await engine.build([])).rowCounts.size).toBe(0)
  })

  test.each([
    ['UUID', '61f0c404-5cb3-11e7-907b-a6006ad3dba0'],
    ['Array(UUID)', ['61F0C4045CB311E7907BA6006AD3DBA0']],
    ['Variant(UUID, UInt8)', '61f0c404-5cb3-11e7-907b-a6006ad3dba0'],
    ['IPv4', '192.0.2.1'],
    ['IPv6', '2001:db8::1'],
    ['Bool', true],
    ['DateTime64(3)', '2026-01-02T03:04:05.678+02:00'],
    ['Decimal(5, 2)', 1.5],
    ["Enum8('a' = 1)", 'a'],
  ])('a row that is no %s takes no other row with it', async (type, good) => {
    const { resources } = new LoadedProject({ 'typed.datasource': `${SOURCE},\n  v ${type}` })
    const bad = Array.isArray(good) ? ['x'] : 'x'
    const lines = [bad, good, bad, bad, good].map((v, n) => JSON.stringify({ n, v }))
    const steps = stepsFor(resources, [{ file: 'typed.ndjson', content: new Blob([lines.join('\n')]), id: type }])
    expect(await valuesOf(steps, 'SELECT n FROM typed ORDER BY n')).toEqual(['1', '4'])
  })

  test('a test can follow a copy, and says when it needs one', async () => {
    const files = [['tests/read.yaml', '- name: a\n  expected_result: |\n    {"n":7}\n']]
    const run = async (steps) => (await runTests(engine, new PipeCaller(loaded, identify), steps, files)).results[0]
    expect((await run(stepsWith(1))).reason).toContain('snapshot, which only the copy pipe take fills')
    expect((await run(stepsWith(1, [COPY]))).hasPassed).toBe(true)
  })
})
