import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runQuery } from '../../../../src/lib/tinybird/run/engine.ts'
import { UnknownOrder, withSortKeys } from '../../../../src/lib/tinybird/run/sort-keys.ts'
import { findOpenOrder, judgeOrder } from '../../../../src/lib/tinybird/run/ties.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

// b, c and d tie on n.
const TABLE = "WITH t AS (SELECT ['a','b','c','d','e'][number + 1] AS k, [1,2,2,2,3][number + 1] AS n FROM numbers(5))"
const SORTED = ', s AS (SELECT k, n FROM t ORDER BY n)'
const JOINED = `${SORTED} SELECT s.k AS k FROM s LEFT JOIN t ON s.k = t.k`
const UNION = 'SELECT k FROM t WHERE n < 3 ORDER BY n UNION ALL SELECT upper(k) FROM t WHERE n != 2 ORDER BY n DESC'

describeNative('the order of rows', () => {
  const engine = nativeEngine()
  const query = (sql) => runQuery(engine, [], sql, 100)
  async function judge(tail, letters) {
    const sql = `${TABLE} ${tail}`
    const wanted = [...letters].map((k) => JSON.stringify({ k }))
    return (await judgeOrder(query, sql, await query(sql), wanted)).kind
  }

  test.each([
    'SELECT k FROM t ORDER BY n',
    'SELECT k FROM t ORDER BY -n DESC NULLS FIRST, n * 2 -- why',
    "SELECT k FROM t ORDER BY toString(n) COLLATE 'en'",
    'SELECT k FROM t GROUP BY k ORDER BY sum(n) ASC LIMIT 10',
    'SELECT DISTINCT k FROM t ORDER BY n',
    'SELECT k FROM t ORDER BY (n + 1) * (2), (n), (n, -n) DESC',
    'SELECT k FROM (SELECT k, n + 1 AS m FROM t ORDER BY m)',
    'SELECT k FROM (SELECT k, n + 1 m FROM t ORDER BY 2) AS x',
    'SELECT k FROM (SELECT k, n + 1 FROM t ORDER BY 2)',
    'SELECT * FROM (SELECT * EXCEPT (n) FROM t ORDER BY n)',
    'SELECT k FROM (SELECT * FROM t ORDER BY k DESC) ORDER BY n',
    `${SORTED}, u AS (SELECT s.* FROM s) SELECT k FROM u WHERE (k, n) IN (SELECT * FROM s)`,
    JOINED,
  ])('only ties may move: %s', async (sql) => {
    expect([await judge(sql, 'adbce'), await judge(sql, 'bacde'), await judge(sql, 'abcdd')]).toEqual([
      'tied',
      'misordered',
      'other-rows',
    ])
  })

  test.each([
    ['SELECT k FROM t ORDER BY n LIMIT 2', ['ab', 'ac', 'ad']],
    ['SELECT k FROM (SELECT k FROM t ORDER BY n LIMIT 2)', ['ab', 'ac', 'ad']],
    ["SELECT k FROM t ORDER BY n LIMIT toInt32('2') OFFSET 3", ['be', 'ce', 'de']],
  ])('a LIMIT may keep any of the tied rows: %s', async (sql, answers) => {
    const kinds = []
    for (const letters of answers) kinds.push(await judge(sql, letters))
    // One of them is what ClickHouse chose.
    expect(kinds.sort()).toEqual(['cut', 'cut', 'tied'])
  })

  test.each([
    ['SELECT k FROM t', 'edcba', 'unsorted'],
    ['SELECT k FROM t', 'edcb', 'other-rows'],
    [`${SORTED} SELECT k FROM s GROUP BY k`, 'edcba', 'unsorted'],
    ['SELECT k FROM t ORDER BY 1', 'acbde', 'misordered'],
    ['SELECT * FROM (SELECT k FROM t) ORDER BY 1', 'acbde', 'misordered'],
    ['SELECT k FROM t ORDER BY ALL', 'acbde', 'misordered'],
    ['SELECT k FROM t ORDER BY n, k', 'acbde', 'misordered'],
    ['SELECT k FROM t ORDER BY n LIMIT 3', 'add', 'other-rows'],
    ['SELECT k FROM t ORDER BY n LIMIT 3', 'abe', 'other-rows'],
    ['SELECT k FROM t ORDER BY n LIMIT 3', 'bcd', 'other-rows'],
    ['SELECT k FROM t ORDER BY n, k LIMIT 2', 'ad', 'other-rows'],
    ['SELECT k FROM t LIMIT 1', 'e', 'cut'],
    ['SELECT k FROM t LIMIT 1', 'z', 'other-rows'],
    [UNION, 'EadcAb', 'tied'],
    [UNION, 'abcdAE', 'misordered'],
    ["SELECT k FROM t UNION DISTINCT SELECT 'a'", 'edcba', 'unsorted'],
    [`${SORTED} SELECT s.k AS k FROM t RIGHT JOIN s ON s.k = t.k`, 'edcba', 'unknown'],
    ['SELECT k FROM t ORDER BY n WITH FILL', 'adbce', 'unknown'],
  ])('%s, expecting %s: %s', async (sql, letters, kind) => expect(await judge(sql, letters)).toBe(kind))

  test.each([
    ['SELECT k FROM t', 'unsorted'],
    [UNION, 'unsorted'],
    ['SELECT k FROM t ORDER BY n', 'tied'],
    ['SELECT k FROM t ORDER BY n LIMIT 2', 'cut'],
    ['SELECT k FROM t LIMIT 1', 'cut'],
    ['SELECT k FROM (SELECT k FROM t ORDER BY n LIMIT 1 OFFSET 1)', 'cut'],
    ['SELECT number FROM numbers(1000) LIMIT 1', 'cut'],
    ['SELECT k FROM t ORDER BY n, k LIMIT 2', undefined],
    ['SELECT n FROM t ORDER BY n LIMIT 2', undefined],
    ['SELECT k FROM t ORDER BY n LIMIT 1', undefined],
    ["SELECT k FROM t WHERE k = 'b' LIMIT 1", undefined],
    ['SELECT n FROM t WHERE n = 2', undefined],
    ['SELECT count() FROM t', undefined],
    ['SELECT k FROM t WHERE 0 LIMIT 1', undefined],
    ['SELECT * FROM (SELECT k FROM t ORDER BY k)', undefined],
  ])('what %s leaves open: %s', async (tail, kind) => {
    const sql = `${TABLE} ${tail}`
    expect(await findOpenOrder(query, sql, await query(sql))).toBe(kind)
  })
})

test('any text gives keys or says why not', () => {
  const words =
    'SELECT,FROM,ORDER BY,LIMIT,OFFSET,UNION ALL,WITH,AS,DESC,DISTINCT,JOIN,(,),(SELECT a FROM t ORDER BY 1),*,a,t,1'.split(
      ',',
    )
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words, ','), { maxLength: 12 }), (pieces) => {
      try {
        expect(withSortKeys(`SELECT ${pieces.join(' ')}`, ['a']).sql).toContain('_sort_key')
      } catch (cause) {
        if (!(cause instanceof UnknownOrder)) throw cause
      }
    }),
    { seed: 1, numRuns: 3000 },
  )
})
