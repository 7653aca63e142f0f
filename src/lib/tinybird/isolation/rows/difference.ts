import { cached } from '../../../memo.ts'
import type { QueryResult } from '../../run/types.ts'

type Row = string[]

/** Sums in another order differ in their last digits, sooner in Float32. */
const TOLERANCE = 1e-5
const NUMBER = /-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi

const rowsOf = ({ rows, totals }: QueryResult): Row[] => (totals ? [...rows, totals] : rows)

/** The order inside arrays and maps is as arbitrary as that of rows. */
function unordered(json: string): string {
  if (!/^[[{]/.test(json)) return json
  const tokens = json.match(/"(?:[^"\\]|\\.)*"|[^\s,:[\]{}]+/g) ?? []
  return tokens.sort().join()
}

function areClose(a: string, b: string): boolean {
  const [left, right] = [a, b].map((text) => (text.match(NUMBER) ?? []).map(Number)) as [number[], number[]]
  return (
    a.replace(NUMBER, '') === b.replace(NUMBER, '') &&
    left.every((x, i) => Math.abs(x - right[i]!) <= TOLERANCE * Math.max(1, Math.abs(x)))
  )
}

/** The rows that only one of two results has, in any order, going by the columns at `places`. */
export function differenceOf(
  before: QueryResult,
  after: QueryResult,
  places = before.columns.map((_, i) => i),
): { added: Row[]; removed: Row[] } {
  const floats = places.filter((i) => /Float/.test(before.columns[i]!.type))
  const keyOf = (row: Row) =>
    JSON.stringify(places.filter((i) => !floats.includes(i)).map((i) => unordered(row[i] ?? '')))
  const unmatched = new Map<string, Row[]>()
  for (const row of rowsOf(before)) {
    const key = keyOf(row)
    cached(unmatched, key, () => []).push(row)
  }
  const added: Row[] = []
  for (const row of rowsOf(after)) {
    const alike = unmatched.get(keyOf(row)) ?? []
    const at = alike.findIndex((each) => floats.every((i) => areClose(unordered(each[i]!), unordered(row[i] ?? ''))))
    if (at < 0) added.push(row)
    else alike.splice(at, 1)
  }
  return { added, removed: [...unmatched.values()].flat() }
}

export function areSame(before: QueryResult, after: QueryResult, places?: number[]): boolean {
  const { added, removed } = differenceOf(before, after, places)
  return added.length + removed.length === 0
}

/** The columns on which all controls agree with `result`. Undefined if not even the number of rows is steady. */
export function steadyColumns(result: QueryResult, controls: QueryResult[]): number[] | undefined {
  const isSteady = (places: number[]) => controls.every((control) => areSame(result, control, places))
  if (!isSteady([])) return undefined
  const steady: number[] = []
  for (const i of result.columns.keys()) if (isSteady([...steady, i])) steady.push(i)
  return steady
}
