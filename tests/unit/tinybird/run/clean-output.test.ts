import { expect, test } from 'vitest'
import { readResult } from '../../../../src/lib/tinybird/run/result.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'
import { querySequence } from '../../../support/query-sequences.js'

const ENVELOPE = '{"meta":[{"name":"a","type":"UInt8"}],"data":[{"a":1}],"rows":1}'

test.each([ENVELOPE + ENVELOPE, ENVELOPE.slice(0, -1), `0\n${ENVELOPE}`, ''])('%j is no answer', (json) => {
  expect(() => readResult(json)).toThrow("isn't one complete JSON document")
})

describeNative('whatever ran or failed before', () => {
  const engine = nativeEngine()

  test('a query gives what it gives alone', async () => {
    for (const { sql, ...alone } of querySequence(150)) expect(await engine.select(sql, 10), sql).toMatchObject(alone)
  })
})
