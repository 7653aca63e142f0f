import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { identify } from '../../../../src/lib/inspect/caller.ts'
import { PipeCaller } from '../../../../src/lib/tinybird/endpoint/pipe-caller.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { runTests } from '../../../../src/lib/tinybird/run/run-tests.ts'
import { stepsFor } from '../../../../src/lib/tinybird/run/steps.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'
import { pipe } from '../../../support/project.js'

const VISITS = 'SCHEMA >\n  org String `json:$.org`,\n  n UInt32 `json:$.page.n`,\n  at DateTime `json:$.at`\n'
const NDJSON = [1, 2].map((n) => `{"org":"a","page":{"n":${n}},"at":"2020-01-01 10:00:00"}\n`).join('')
const CSV = 'org,n,at\na,1,2020-01-01 10:00:00\na,2,2020-01-01 10:00:00\n'
const BOTH = '{"n":1}\n{"n":2}\n'

describeNative("a test's data", () => {
  const engine = nativeEngine()
  let runs = 0

  async function run({ sql = 'SELECT n FROM visits ORDER BY n', expected = '', fixtures = {}, files, options }) {
    const loaded = new LoadedProject({ 'visits.datasource': VISITS, 'top.pipe': pipe(sql), ...files })
    runs++
    const rowFiles = Object.entries(fixtures).map(([file, bytes]) => ({
      file,
      id: `${runs}`,
      content: new Blob([bytes]),
    }))
    const tests = [['top.yaml', `- name: t\n  expected_result: ${JSON.stringify(expected)}`]]
    const steps = stepsFor(loaded.resources, rowFiles)
    return (await runTests(engine, new PipeCaller(loaded, identify), steps, tests, undefined, options)).results[0]
  }

  test.each([
    ['visits.ndjson.gz', gzipSync(NDJSON)],
    ['visits.csv.gz', gzipSync(Buffer.from(`\ufeff${CSV.replaceAll('\n', '\r\n')}`, 'utf16le'))],
    ['visits.jsonl.gz', NDJSON],
    ['visits.ndjson', Buffer.concat(NDJSON.split(/(?<=\n)/).map((line) => gzipSync(line)))],
    ['visits.parquet', readFileSync('tests/data/visits.parquet')],
  ])('%s is loaded', async (file, bytes) => {
    expect(await run({ expected: BOTH, fixtures: { [file]: bytes } })).toMatchObject({ hasPassed: true })
  })

  test.each([
    ['visits.ndjson.gz', 'damaged or cut short', () => gzipSync(NDJSON).subarray(0, 30)],
    ['visits.ndjson.gz', 'over 100 MB', () => Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(1e6, 32))))],
    ['visits.parquet', 'over 100 MB', () => readFileSync('tests/data/huge.parquet')],
    ['visits.parquet', "can't be read as Parquet", () => NDJSON],
    ['visits.ndjson', 'no row of visits.ndjson loaded. Line 1: $.page.n has no value', () => '{"org":"a"}'],
    ['visits.ndjson', 'in column n', () => NDJSON.replaceAll(/"n":\d/g, '"n":"many"')],
    ['vists.ndjson', 'There is no data source named vists', () => NDJSON],
  ])('no rows are no pass with %s: %s', async (file, reason, bytes) => {
    const result = await run({ fixtures: { [file]: bytes() } })
    expect(result).toMatchObject({ hasPassed: false, reason: expect.stringContaining(reason) })
  })

  test("an empty fixture, or another table's broken one, is no fault", async () => {
    const fixtures = { 'visits.ndjson': '', 'other.ndjson': '{}' }
    expect((await run({ fixtures, files: { 'other.datasource': VISITS } })).hasPassed).toBe(true)
  })

  test.each([
    ['SELECT nope AS n FROM visits', 'the view fill failed to build'],
    ['SELECT intDiv(1, n - 1) AS n FROM visits', 'stopped in the view fill'],
  ])('no rows are no pass behind the view %s', async (view, reason) => {
    const files = {
      'sums.datasource': 'SCHEMA >\n  n UInt32',
      'fill.pipe': pipe(view, 'TYPE materialized\nDATASOURCE sums'),
    }
    const result = await run({ sql: 'SELECT n FROM sums', files, fixtures: { 'visits.ndjson': NDJSON } })
    expect(result).toMatchObject({ hasPassed: false, reason: expect.stringContaining(reason) })
  })

  test('old fixtures are blamed only where the clock hides their rows', async () => {
    const given = { expected: BOTH, fixtures: { 'visits.ndjson': NDJSON } }
    expect(await run({ ...given, sql: 'SELECT n FROM visits WHERE at > today() - 7' })).toMatchObject({
      reason: expect.stringContaining('their newest rows are from 2020-01-01'),
      suggestedClock: Date.parse('2020-01-01T10:00:01Z'),
    })
    const unrelated = await run({ ...given, sql: 'SELECT n FROM visits WHERE at < now() AND n > 1' })
    expect(unrelated).toMatchObject({ reason: 'Expected 2 rows, got 1.', suggestedClock: undefined })
  })

  test.each([
    ['SELECT n FROM visits', BOTH],
    ['SELECT n FROM visits ORDER BY at LIMIT 1', '{"n":1}'],
    ['SELECT n FROM visits ORDER BY at LIMIT 1', '{"n":2}'],
  ])('%s passes, but not strictly', async (sql, expected) => {
    const given = { sql, expected, fixtures: { 'visits.ndjson': NDJSON } }
    expect((await run(given)).hasPassed).toBe(true)
    expect(await run({ ...given, options: { isStrict: true } })).toMatchObject({ hasPassed: false, isFragile: true })
  })
})
