import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { columnsComparedWith, comparisonsIn } from '../../../../src/lib/tinybird/sql/comparisons.ts'
import { childrenOf, nodesIn } from '../../../../src/lib/tinybird/sql/expression.ts'
import { parseStatement } from '../../../../src/lib/tinybird/sql/query.ts'
import { expressionsOf, selectsIn } from '../../../../src/lib/tinybird/sql/select.ts'

const parsed = (sql) => expressionsOf(parseStatement(sql).query.parts[0])
const treeOf = (condition) => parsed(`SELECT 1 WHERE ${condition}`).where

/** The tree in prefix form. */
function shape(node) {
  if (node.kind === 'name') return node.path.join('.')
  if (node.kind === 'literal') return node.type === 'string' ? `'${node.value}'` : node.value || 'null'
  const heads = { operation: node.operator, call: node.name, cast: `::${node.type}`, alias: `as:${node.name}` }
  return `(${[heads[node.kind] ?? node.kind, ...childrenOf(node).map(shape)].join(' ')})`
}

test.each([
  ['a OR b AND NOT c == 1 + 2 * -d', '(OR a (AND b (NOT (= c (+ 1 (* 2 (- d)))))))'],
  ['a AND b AND (c AND d)', '(AND a b (AND c d))'],
  ['a BETWEEN 1 AND b = 2 AND c', '(AND (BETWEEN a 1 (= b 2)) c)'],
  ['a BETWEEN b IS NULL AND c', '(BETWEEN a (IS NULL b) c)'],
  ['CASE -a WHEN 1 THEN b AND c END', '(CASE (- a) 1 (AND b c))'],
  ['a = 1 IS NOT NULL', '(IS NOT NULL (= a 1))'],
  ['a ? b : c AND d', '(? a b (AND c d))'],
  ["t.`a b` GLOBAL NOT IN ('x', NULL, true)", "(NOT IN t.a b (list 'x' null 1))"],
  ['(a, b) IN (SELECT 1, 2)', '(IN (list a b) (subquery))'],
  ['CASE WHEN a OR b THEN end ELSE 2 END AND c', '(AND (CASE (OR a b) end 2) c)'],
  [
    "a > now() - INTERVAL n + 1 DAY - INTERVAL '1 hour' + 1",
    "(> a (+ (- (- (now) (INTERVAL (+ n 1))) (INTERVAL '1 hour')) 1))",
  ],
  ['interval = mod MOD 2', '(= interval (MOD mod 2))'],
  ['and(a, b) OR in(c, d)', '(OR (and a b) (in c d))'],
  ["m['k'].1::Nullable(UInt8)", "(::Nullable(UInt8) (. ([] m 'k') 1))"],
  ["CAST(a AS Array(String)) = CAST(b, 'UUID')", '(= (::Array(String) a) (::UUID b))'],
  ['arrayMap((x, y) -> x + y, a AS b)', '(arrayMap (lambda (+ x y)) (as:b a))'],
  ['quantile(0.9)(DISTINCT a) OVER (PARTITION BY b)', '(over (quantile 0.9 a) b)'],
  ['a b AND c = 1', '(AND (unparsed a b) (= c 1))'],
  ['AND a =', '(AND (unparsed) (= a (unparsed)))'],
  ['CASE WHEN a AND b', '(unparsed (AND a b))'],
])('%s', (condition, expected) => expect(shape(treeOf(condition))).toBe(expected))

test('the clauses of a SELECT', () => {
  const { columns, distinctOn, groupBy, orderBy, windows } = parsed(
    `SELECT DISTINCT ON (k) a b, t.* EXCEPT c, COLUMNS('x') APPLY max FROM t GROUP BY d, e WITH TOTALS
     WINDOW w AS (PARTITION BY f ORDER BY g) ORDER BY h + 1 DESC NULLS LAST`,
  )
  const lists = [distinctOn, columns, groupBy, windows.get('w').partitionBy, orderBy]
  expect(lists.map((list) => list.map(shape))).toEqual([
    ['k'],
    ['(as:b a)', '(star c)', "(star 'x' max)"],
    ['d', 'e'],
    ['f'],
    ['(+ h 1)'],
  ])
})

test.each(['NOT '.repeat(9000), 'a - '.repeat(9000), 'a ? b : '.repeat(9000), `a${'[1]'.repeat(9000)} + `])(
  'an expression that nests too deeply says so: %#',
  (start) => expect(treeOf(`${start}a`)).toMatchObject({ kind: 'unparsed', isTooDeep: true }),
)

describe('properties', () => {
  const LEVELS = [['OR'], ['AND'], ['NOT'], ['=', '<', 'IN', 'NOT LIKE'], ['||'], ['+', '-'], ['*', '%']]
  const atom = (sql, expected = sql) => ({ sql, expected, level: LEVELS.length })
  const within = (operand, level) => (operand.level > level ? operand.sql : `(${operand.sql})`)
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 5 }, tie('leaf'), tie('operation'), tie('operation'), tie('call')),
    leaf: fc.constantFrom('a', 't.b', '1', "'x'", 'day').map((text) => atom(text)),
    call: tie('tree').map((inner) => atom(`f(${inner.sql})`, `(f ${inner.expected})`)),
    operation: fc.tuple(fc.constantFrom(...LEVELS.flat()), tie('tree'), tie('tree')).map(([operator, left, right]) => {
      const level = LEVELS.findIndex((operators) => operators.includes(operator))
      if (operator === 'NOT') return { sql: `NOT ${within(right, level)}`, expected: `(NOT ${right.expected})`, level }
      const sql = `${within(left, level)} ${operator} ${within(right, level)}`
      return { sql, expected: `(${operator} ${left.expected} ${right.expected})`, level }
    }),
  }))

  test('a tree that is printed with few brackets is read back', () =>
    fc.assert(
      fc.property(tree, ({ sql, expected }) => {
        expect(shape(treeOf(sql))).toBe(expected)
      }),
      { seed: 1, numRuns: 500 },
    ))

  const WORDS =
    'AND OR NOT IN IS NULL AS CASE WHEN END BETWEEN INTERVAL DAY OVER EXCEPT CAST COLUMNS a 1 , . * - = ? : :: ->'
  const piece = fc.constantFrom(...WORDS.split(' '), '(a, 1)', '[a]', '()', '{a:b}', '(SELECT 7)', 'probe(a)')

  test('any tokens give a tree whose ranges nest, and that keeps every subquery', () =>
    fc.assert(
      fc.property(fc.array(piece, { minLength: 1, maxLength: 14, size: 'max' }), (pieces) => {
        const sql = `SELECT 1 WHERE f(${pieces.join(' ')})`
        const { query } = parseStatement(sql)
        for (const node of nodesIn([expressionsOf(query.parts[0]).where])) {
          for (const child of childrenOf(node).filter(({ from, to }) => to > from))
            expect(node.from <= child.from && child.to <= node.to).toBe(true)
        }
        expect(selectsIn(query)).toHaveLength(sql.split('SELECT').length - 1)
        comparisonsIn(query)
      }),
      { seed: 1, numRuns: 1500 },
    ))
})

test.each([
  ["a = 'v' AND b = 'w'", ['equality a']],
  ["'v' = toString(t.a)", ['equality t.a']],
  ["a IN ('w', 'v')", ['equality a']],
  ["(a, b) IN (('w', 'v'), ('x', 'y'))", ['equality b']],
  ["(a, b) IN (SELECT 'v', c FROM u WHERE d = 'v')", ['equality d', 'equality a']],
  ["a BETWEEN 'w' AND 'v'", ['order a']],
  ["has(tags, 'v') = b", ['match tags']],
  ["arrayExists(x -> x = 'v', tags)", ['match tags']],
  ["unheardOf(a, b, 'v')", ['match a b']],
  ["'v' = ''", ['equality']],
])('what v is compared with in %s', (condition, expected) => {
  const comparisons = comparisonsIn(parseStatement(`SELECT 1 FROM t WHERE ${condition}`).query)
  const found = columnsComparedWith(comparisons, ({ value }) => value === 'v')
  const described = found.map(({ comparison, columns }) => [
    comparison.kind,
    ...columns.map(({ expression }) => shape(expression)),
  ])
  expect(described.map((words) => words.join(' '))).toEqual(expected)
})
