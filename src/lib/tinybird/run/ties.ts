import { quoteString } from '../sql/lex.ts'
import { canonical, linesOf } from './row-text.ts'
import { SORT_KEY, UnknownOrder, withSortKeys } from './sort-keys.ts'
import type { Answer, QueryResult } from './types.ts'

/** How a query leaves its result open: no ORDER BY, rows that tie in it, or a LIMIT that cuts through such rows. */
export type OpenOrder = 'unsorted' | 'tied' | 'cut'

/** With an open order, the expected rows are a right answer too. */
export type OrderVerdict = { kind: OpenOrder | 'misordered' | 'other-rows' } | { kind: 'unknown'; why: string }

type Query = (sql: string) => Promise<Answer>
/** `key` is `BRANCH:KEY`, as `withSortKeys` makes it. */
type KeyedRow = { key: string; row: string }

class TooManyTies extends UnknownOrder {}

const areSameRows = (a: string[], b: string[]) => a.toSorted().join('\n') === b.toSorted().join('\n')
const branchOf = (key: string) => key.slice(0, key.indexOf(':'))
const rowsOf = (keyed: KeyedRow[]) => keyed.map(({ row }) => row)
const namesOf = ({ columns }: QueryResult) => columns.map(({ name }) => name)

async function keyedRows(query: Query, sql: string): Promise<KeyedRow[]> {
  const answer = await query(sql)
  if ('error' in answer) throw new UnknownOrder(`ClickHouse wouldn't give the sort keys (${answer.error})`)
  if (answer.isCapped) throw new TooManyTies('too many rows tie')
  const lines = linesOf({ columns: answer.columns.slice(0, -1), rows: answer.rows })
  return answer.rows.map((values, i) => ({ key: JSON.parse(values.at(-1)!) as string, row: canonical(lines[i]!) }))
}

/** Every row that a LIMIT could have kept instead: those of the query without it that tie with one that it kept. */
function rowsTiedWith(query: Query, unlimitedSql: string, kept: KeyedRow[]): Promise<KeyedRow[]> {
  const keys = [...new Set(kept.map(({ key }) => quoteString(key)))]
  return keyedRows(query, `SELECT * FROM (\n${unlimitedSql}\n) WHERE ${SORT_KEY} IN (${keys.join()})`)
}

/** Whether `rows` can be drawn from `candidates` with each branch's keys in the same order as in `kept`. */
function canDraw(rows: string[], candidates: KeyedRow[], kept: KeyedRow[]): boolean | 'unknown' {
  const remaining = new Map<string, number>()
  const countOf = (key: string | undefined, row: string) => remaining.get(`${key} ${row}`) ?? 0
  for (const { key, row } of candidates) remaining.set(`${key} ${row}`, countOf(key, row) + 1)

  // Each branch's keys, with the next one last.
  const branches = new Map(kept.map(({ key }) => [branchOf(key), [] as string[]]))
  for (const { key } of kept.toReversed()) branches.get(branchOf(key))!.push(key)

  let hasGuessed = false
  for (const row of rows) {
    const [branch, another] = [...branches.values()].filter((keys) => countOf(keys.at(-1), row) > 0)
    if (!branch) return hasGuessed ? 'unknown' : false
    if (another) hasGuessed = true
    const key = branch.pop()!
    remaining.set(`${key} ${row}`, countOf(key, row) - 1)
  }
  return rows.length === kept.length
}

/** Whether the query could as well have given `wanted`, rows in their canonical spelling, as it gave `result`. */
export async function judgeOrder(
  query: Query,
  sql: string,
  result: QueryResult,
  wanted: string[],
): Promise<OrderVerdict> {
  const actual = linesOf(result).map(canonical)
  if (actual.length !== wanted.length) return { kind: 'other-rows' }
  const isReordered = areSameRows(actual, wanted)
  try {
    const keyed = withSortKeys(sql, namesOf(result))
    if (isReordered && !keyed.isSorted) return { kind: 'unsorted' }
    if (!isReordered && !keyed.unlimited) return { kind: 'other-rows' }

    const kept = await keyedRows(query, keyed.sql)
    const hasAllRows = isReordered && areSameRows(actual, rowsOf(kept))
    const candidates = keyed.unlimited && !hasAllRows ? await rowsTiedWith(query, keyed.unlimited, kept) : kept
    if (canDraw(actual, candidates, kept) !== true)
      throw new UnknownOrder('the rows change when their sort keys are selected')
    const isAllowed = canDraw(wanted, candidates, kept)
    if (isAllowed === 'unknown') throw new UnknownOrder('equal rows come from several branches of a UNION')
    if (isAllowed) return { kind: isReordered ? 'tied' : 'cut' }
    return { kind: isReordered ? 'misordered' : 'other-rows' }
  } catch (cause) {
    if (!(cause instanceof UnknownOrder)) throw cause
    return isReordered ? { kind: 'unknown', why: cause.message } : { kind: 'other-rows' }
  }
}

function hasDifferentRowsThatTie(rows: KeyedRow[]): boolean {
  const lastByKey = new Map(rows.map(({ key, row }) => [key, row]))
  return rows.some(({ key, row }) => lastByKey.get(key) !== row)
}

/** How the query could have given another result than this one. Undefined if it couldn't, or if that can't be told. */
export async function findOpenOrder(query: Query, sql: string, result: QueryResult): Promise<OpenOrder | undefined> {
  if (result.rows.length === 0) return undefined
  const hasDifferentRows = new Set(linesOf(result)).size > 1
  try {
    const keyed = withSortKeys(sql, namesOf(result))
    if (hasDifferentRows && !keyed.isSorted) return 'unsorted'
    if (!hasDifferentRows && !keyed.unlimited) return undefined

    const kept = await keyedRows(query, keyed.sql)
    const hasBranches = new Set(kept.map(({ key }) => branchOf(key))).size > 1
    if (hasDifferentRows && hasBranches) return 'unsorted'
    if (hasDifferentRowsThatTie(kept)) return 'tied'
    if (!keyed.unlimited || kept.length === 0) return undefined
    return hasDifferentRowsThatTie(await rowsTiedWith(query, keyed.unlimited, kept)) ? 'cut' : undefined
  } catch (cause) {
    if (!(cause instanceof UnknownOrder)) throw cause
    return cause instanceof TooManyTies ? 'cut' : undefined
  }
}
