import Papa from 'papaparse'
import type { Column } from '../datafile/types.ts'
import { lex, valueOf } from '../sql/lex.ts'
import { parseJson, parseObject } from '../../text/json.ts'
import { count, listOf } from '../../text/wording.ts'
import { baseType, isNullable } from '../sql/column-type.ts'
import { fitterFor, Misfit } from './fit.ts'
import { parseJsonPath, valuesOf } from './json-path.ts'

/** One row of a file. `fields` are the members of a JSON object, by column name; a column left out gets its default. */
export type FixtureRow = { line: number; text: string } & ({ fields: string[] } | { reason: string })

/** Gives a function from one row's values to its fields. `valueAt` gives JSON text, or undefined for no value. */
function rowFitter(columns: Column[], nameOf: (column: Column) => string) {
  const fitters = columns.map(({ type }) => fitterFor(type))
  return (valueAt: (index: number) => string | undefined) => {
    const fields: string[] = []
    for (const [i, column] of columns.entries()) {
      const { name, type } = column
      const value = valueAt(i)
      if (value === undefined || (value === 'null' && !isNullable(type))) {
        if (column.default || isNullable(type) || /^(Array|Map)\(/.test(type)) continue
        return { reason: `${nameOf(column)} has no value, and ${type} needs one.` }
      }
      try {
        fields.push(`${JSON.stringify(name)}:${fitters[i]!(value)}`)
      } catch (cause) {
        if (cause instanceof Misfit) return { reason: `${nameOf(column)}: ${cause.message}.` }
        throw cause
      }
    }
    return { fields }
  }
}

export function* ndjsonRows(content: string, columns: Column[]): Generator<FixtureRow> {
  const paths = columns.map(({ name, jsonPath }) => (jsonPath ? parseJsonPath(jsonPath) : [name]))
  const unread = columns[paths.indexOf(undefined)]
  const fit = rowFitter(columns, ({ name, jsonPath }) => jsonPath ?? name)
  for (const [i, text] of content.split('\n').entries()) {
    if (text.trim() === '') continue
    const place = { line: i + 1, text }
    const at = parseObject(text) && valuesOf(text)
    if (unread) yield { ...place, reason: `The JSONPath of ${unread.name}, ${unread.jsonPath}, is not understood.` }
    else if (at) yield { ...place, ...fit((index) => at(paths[index]!)) }
    else yield { ...place, reason: 'The line is not one JSON object.' }
  }
}

/** The commonest outside quotes on the first line. */
function delimiterOf(content: string): string {
  const [line = ''] = content
    .slice(0, 100_000)
    .trimStart()
    .replace(/"[^"]*"/g, '')
    .split('\n', 1)
  return [',', ';', '\t', '|'].sort((a, b) => line.split(b).length - line.split(a).length)[0]!
}

const JSON_SPELLING: Record<string, string> = { '(': '[', ')': ']', NULL: 'null' }

/** Arrays, maps and tuples may be written as JSON or as ClickHouse writes them. */
function cellAsJson(cell: string | undefined, { type, default: fallback }: Column): string | undefined {
  if (cell === undefined || cell === '\\N') return undefined
  if (baseType(type) === 'String') return cell || !(isNullable(type) || fallback) ? JSON.stringify(cell) : undefined
  const text = cell.trim()
  if (!/^(Array|Map|Tuple|JSON)\b/.test(type)) return text ? JSON.stringify(text) : undefined
  const json = lex(text)
    .map((token) =>
      token.type === 'string'
        ? JSON.stringify(valueOf(token))
        : (JSON_SPELLING[token.word || token.text] ?? token.text),
    )
    .join('')
  return text ? (parseJson(json) ? json : JSON.stringify(text)) : undefined
}

/** Columns are matched by the header if there is one, else by position. `onUnused` gets the header's other names. */
export function* csvRows(
  content: string,
  columns: Column[],
  onUnused?: (names: string[]) => void,
): Generator<FixtureRow> {
  const delimiter = delimiterOf(content)
  const { data, errors } = Papa.parse<string[]>(content, { newline: '\n', delimiter })
  const misquoted = new Set(errors.map(({ row }) => row))
  const isBlank = (cells: string[]) => cells.length === 1 && cells[0]!.trim() === ''
  const first = data.find((cells) => !isBlank(cells)) ?? []
  const own = columns.map(({ name }) => name)
  const spelled = first.map(
    (cell) =>
      own.find((name) => name === cell.trim()) ?? own.find((name) => name.toLowerCase() === cell.trim().toLowerCase()),
  )
  const hasHeader = spelled.filter(Boolean).length * 2 > Math.min(first.length, own.length)
  if (hasHeader && spelled.includes(undefined)) onUnused?.(first.filter((_, i) => !spelled[i]))
  const names = hasHeader ? spelled : own
  const places = own.map((name) => names.indexOf(name))
  const wanted = hasHeader ? `the header has ${names.length}` : `the columns are ${listOf(own)}`
  const fit = rowFitter(columns, ({ name }) => name)
  let next = 1
  for (const [i, cells] of data.entries()) {
    const [line, text] = [next, cells.join(delimiter)]
    next += text.split('\n').length
    if (isBlank(cells) || (hasHeader && cells === first)) continue
    if (misquoted.has(i))
      yield { line, text, reason: `A quote is not closed, so ${count(next - line, 'line')} read as this row.` }
    else if (cells.length !== names.length)
      yield { line, text, reason: `The row has ${count(cells.length, 'value')}, but ${wanted}.` }
    else yield { line, text, ...fit((index) => cellAsJson(cells[places[index]!], columns[index]!)) }
  }
}
