import { parseTree, type Node, type ParseError } from 'jsonc-parser'
import { layOut } from '../../text/json-layout.ts'
import type { QueryResult } from './types.ts'

/** The parser forgives, and would take the first of two answers, or half of one, for the whole. */
function parseWhole(json: string): Node {
  const errors: ParseError[] = []
  const root = parseTree(json, errors, { disallowComments: true })
  if (root?.type === 'object' && errors.length === 0) return root
  throw new Error("ClickHouse's answer isn't one complete JSON document, so it can't be trusted.")
}

/** Reads ClickHouse's `FORMAT JSON`, which is also Tinybird's envelope, keeping at most `cap` rows. */
export function readResult(json: string, cap = Infinity): QueryResult {
  const textOf = ({ offset, length }: Node) => json.slice(offset, offset + length)
  const membersOf = (node: Node) =>
    node.children!.map(({ children }) => [children![0]!.value as string, children![1]!] as const)
  const members = new Map(membersOf(parseWhole(json)))
  const all = members.get('data')!.children!
  const kept = all.slice(0, cap)
  const envelope = new Map([...members].map(([name, value]) => [name, textOf(value)]))
  envelope.set('data', `[${kept.map(textOf).join()}]`).set('rows', String(kept.length))
  if (all.length > cap) envelope.delete('rows_before_limit_at_least')
  const valuesOf = (row: Node) => membersOf(row).map(([, value]) => textOf(value))
  const totals = members.get('totals')
  return {
    columns: JSON.parse(envelope.get('meta')!) as QueryResult['columns'],
    rows: kept.map(valuesOf),
    totals: totals && valuesOf(totals),
    isCapped: all.length > cap,
    envelope: layOut(`{${[...envelope].map(([name, value]) => `"${name}":${value}`).join()}}`, { indent: '  ' }),
    seconds: (JSON.parse(envelope.get('statistics') ?? '{}') as { elapsed?: number }).elapsed ?? 0,
  }
}
