import { parseTree, type Node } from 'jsonc-parser'
import { indented } from '../../text/json-layout.ts'
import { sourceOf } from '../../text/position.ts'
import type { QueryResult } from './types.ts'

const OPENING = '{\n\t"meta":'
const START_OF_ROWS = '\t"data":\n\t[\n'

/**
 * With WITH TOTALS and no rows, chdb writes the end of the rows and the totals before the envelope's opening. This puts
 * them back. No string can hold either mark, since line breaks in strings are escaped.
 */
export function withTotalsInPlace(json: string): string {
  if (!json.startsWith('\n\t],\n\n\t"totals":')) return json
  const from = json.indexOf(OPENING)
  const to = json.indexOf(START_OF_ROWS, from) + START_OF_ROWS.length
  return json.slice(from, to) + json.slice(0, from) + json.slice(to)
}

/** A forgiving parser would take the first of two answers, or half of one, for the whole. */
export function assertWhole(json: string) {
  try {
    JSON.parse(json)
  } catch (cause) {
    throw new Error("ClickHouse's answer isn't one complete JSON document, so it can't be trusted.", { cause })
  }
}

const membersOf = (object: Node) =>
  object.children!.map(({ children }) => [children![0]!.value as string, children![1]!] as const)

/** Reads ClickHouse's `FORMAT JSON`, which is also Tinybird's envelope, keeping at most `maxRows`. */
export function readResult(json: string, maxRows = Infinity): QueryResult {
  assertWhole(json)
  const textOf = (node: Node) => sourceOf(json, node)
  const valuesOf = (row: Node) => membersOf(row).map(([, value]) => textOf(value))
  const members = new Map(membersOf(parseTree(json)!))
  const all = members.get('data')!.children!
  const kept = all.slice(0, maxRows)
  const isCapped = all.length > maxRows
  const totals = members.get('totals')

  const envelope = new Map([...members].map(([name, value]) => [name, textOf(value)]))
  envelope.set('data', `[${kept.map(textOf).join()}]`)
  envelope.set('rows', String(kept.length))
  if (isCapped) envelope.delete('rows_before_limit_at_least')
  const statistics = JSON.parse(envelope.get('statistics') ?? '{}') as { elapsed?: number }
  return {
    columns: JSON.parse(envelope.get('meta')!) as QueryResult['columns'],
    rows: kept.map(valuesOf),
    totals: totals && valuesOf(totals),
    isCapped,
    envelope: indented(`{${[...envelope].map(([name, value]) => `"${name}":${value}`).join()}}`),
    seconds: statistics.elapsed ?? 0,
  }
}

export function withColumnNames(result: QueryResult, rename: (name: string) => string): QueryResult {
  const columns = result.columns.map((column) => ({ ...column, name: rename(column.name) }))
  return { ...result, columns, envelope: rename(result.envelope) }
}
