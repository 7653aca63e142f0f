/* Works on tokens: where an operand is missing, the parser takes the next clause's keyword for a name. */
import { isComparison, isSymbol, readItems, wordOf, type Item } from '../sql/items.ts'
import { FILTER_CLAUSES } from '../sql/keywords.ts'
import { parseStatement } from '../sql/query.ts'

const opensFilter = (item: Item | undefined) => FILTER_CLAUSES.includes(wordOf(item))
const opensClause = (item: Item | undefined) => opensFilter(item) || /^(ON|UNION)$/.test(wordOf(item))

/** `and(a, b)` is a call, and `t.or` a column. */
const isOperator = (items: Item[], i: number) => {
  const item = items[i]
  if (item?.type === 'symbol') return isComparison(item)
  return /^(AND|OR)$/.test(wordOf(item)) && !isSymbol(items[i - 1], '.')
}

const endsCondition = (items: Item[], i: number) =>
  !items[i] ||
  isSymbol(items[i], ',') ||
  opensClause(items[i]) ||
  wordOf(items[i + 1]) === 'BY' ||
  (wordOf(items[i]) === 'SETTINGS' && isSymbol(items[i + 2], '=')) ||
  (wordOf(items[i]) === 'LIMIT' && items[i + 1]?.type === 'number')

/** A name straight after a value, as in `a = 1 b = 2`. */
const followsCondition = (items: Item[], i: number) =>
  /^(string|number)$/.test(items[i - 1]?.type ?? '') &&
  items[i]?.type === 'word' &&
  wordOf(items[i]) !== 'END' &&
  !items.slice(0, i).some((item) => wordOf(item) === 'INTERVAL')

function lacksLeftOperand(items: Item[], i: number): boolean {
  const before = items[i - 1]
  const isCall = items[i]!.type === 'word' && items[i + 1]?.type === 'group'
  if (isCall) return false
  return !before || isSymbol(before, ',') || opensClause(before) || wordOf(before) === 'NOT' || isOperator(items, i - 1)
}

function problemAt(item: Item, i: number, items: Item[]): string | undefined {
  if (item.type === 'group') return missingOperand(item.items)
  if (opensFilter(item) && endsCondition(items, i + 1)) return `"${item.text}" without a condition`
  if (!isOperator(items, i)) return undefined
  if (lacksLeftOperand(items, i) || endsCondition(items, i + 1)) return `"${item.text}" without an operand`
  const isUnjoined = item.type === 'symbol' && followsCondition(items, i - 1)
  return isUnjoined ? 'two conditions without AND or OR between them' : undefined
}

const missingOperand = (items: Item[]): string | undefined => items.map(problemAt).find(Boolean)

/** Why ClickHouse would refuse rendered SQL, for the mistakes that templates make: a part that is left out or left open. */
export const syntaxProblem = (sql: string, { problems } = parseStatement(sql)): string | undefined =>
  problems[0] ?? missingOperand(readItems(sql).items)
