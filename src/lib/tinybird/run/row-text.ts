import { STRING_OR_NUMBER } from '../../text/exact-json.ts'
import { layOut } from '../../text/json-layout.ts'
import { parseObject } from '../../text/json.ts'
import type { QueryResult } from './types.ts'

/** Beyond that of any Float64 or Decimal. */
const MAX_EXPONENT = 400

/** A JSON number without an exponent or spare zeros, and with every digit: `1.50e1` → `15`. */
function canonicalNumber(literal: string): string {
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(literal)!
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) return literal
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0')
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0'
  const after = digits.slice(Math.max(0, point)).replace(/(?<!0)0+$/, '')
  const text = after ? `${before}.${after}` : before
  return text === '0' ? text : sign + text
}

const canonicalLiteral = (literal: string) =>
  literal.startsWith('"') ? JSON.stringify(JSON.parse(literal)) : canonicalNumber(literal)

/** A row with one spelling for each value. */
export function canonical(line: string): string {
  if (!parseObject(line)) return line
  return layOut(line, 'compact').replace(STRING_OR_NUMBER, canonicalLiteral)
}

/** The rows as the lines of an NDJSON response. */
export function linesOf({ columns, rows }: Pick<QueryResult, 'columns' | 'rows'>): string[] {
  const names = columns.map(({ name }) => JSON.stringify(name))
  return rows.map((row) => layOut(`{${names.map((name, i) => `${name}:${row[i]}`).join()}}`, 'compact'))
}
