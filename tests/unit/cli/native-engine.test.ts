import { expect, it } from 'vitest'
import { caseFunctions } from '../../../src/lib/tinybird/run/case-functions.ts'
import { describeNative, nativeEngine } from '../../support/engine.js'

describeNative('the native engine', () => {
  const engine = nativeEngine()
  const steps = [
    { kind: 'table', name: 't', file: 't.datasource', sql: 'CREATE TABLE t (a UInt8) ENGINE = MergeTree ORDER BY a' },
    {
      kind: 'load',
      name: 't',
      file: 't.ndjson',
      id: '1',
      columns: [{ name: 'a', type: 'UInt8' }],
      content: new Blob(['{"a":1}\n{"a":2}']),
    },
  ]

  it('builds, loads and answers in UTC', async () => {
    expect((await engine.build(steps)).outcomes[1]).toMatchObject({ rows: 2 })
    expect((await engine.select("SELECT sum(a), timezone(), lowerUTF8('É') FROM t", 10)).rows).toEqual([
      ['3', '"UTC"', '"é"'],
    ])
    expect(await engine.select('SELECT b FROM t', 10)).toMatchObject({ code: 'UNKNOWN_IDENTIFIER' })
  })

  it('changes case as the functions supplied to the browser do', async () => {
    for (const sql of caseFunctions()) {
      const [, name, body] = /(\w+) AS text -> (.*)/s.exec(sql)
      const { rows } = await engine.select(`WITH 'Straße İzmir Éa Жук' AS text SELECT ${body}, ${name}(text)`, 1)
      expect(rows[0][0]).toBe(rows[0][1])
    }
  })

  const ENDLESS = 'SELECT sum(number) AS a FROM system.numbers'

  it('ends a query, and starts again with the same rows', async () => {
    await engine.build(steps)
    const pending = expect(engine.select(ENDLESS, 10)).rejects.toThrow('stopped')
    await new Promise((resolve) => setImmediate(resolve))
    await engine.interrupt()
    await pending
    expect((await engine.build(steps)).rowCounts.get('t')).toBe(2)
  })

  it('limits the memory of queries and copies', async () => {
    const sql =
      'SELECT length(groupArray(range(1000000 + number % 2))) AS a FROM numbers(65000) SETTINGS max_block_size = 10'
    const copy = { kind: 'copy', name: 'c', file: 'c.pipe', target: 't', replaces: false, sql }
    expect((await engine.build([...steps, copy])).outcomes.at(-1).problem).toMatch(/memory limit/i)
    expect((await engine.select(sql, 10)).code).toBe('MEMORY_LIMIT_EXCEEDED')
  })
})
