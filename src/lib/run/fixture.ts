import Papa from 'papaparse'
import type { Column } from '../datafile/types.ts'
import { parseObject } from '../text/json.ts'
import { count, listOf } from '../text/wording.ts'
import { baseType, isNullable, silentChange } from './fit.ts'
import { parseJsonPath, valuesOf } from './json-path.ts'

/** One row of a file. `fields` are the members of a JSON object, by column name; a column left out gets its default. */
export type FixtureRow = { line: number; text: string } & ({ fields: string[] } | { reason: string })

/** `valueOf` gives JSON text, or undefined for no value. */
function fit(columns: Column[], valueOf: (column: Column) => string | undefined, nameOf: (column: Column) => string) {
  const fields: string[] = []
  for (const column of columns) {
    const { name, type } = column
    const value = valueOf(column)
    if (value === undefined) {
      if (column.default || isNullable(type) || /^(Array|Map)\(/.test(type)) continue
      return { reason: `${nameOf(column)} has no value, and ${type} needs one.` }
    }
    const change = silentChange(type, value)
    if (change) return { reason: `${nameOf(column)}: ${change}.` }
    fields.push(`${JSON.stringify(name)}:${value}`)
  }
  return { fields }
}

export function* ndjsonRows(content: string, columns: Column[]): Generator<FixtureRow> {
  const paths = new Map(
    columns.map((column) => {
      const path = column.jsonPath ? parseJsonPath(column.jsonPath) : [column.name]
      if (!path) throw new Error(`The JSONPath of ${column.name}, ${column.jsonPath}, is not understood.`)
      return [column, { path, isText: baseType(column.type) === 'String' }]
    }),
  )
  for (const [i, text] of content.split('\n').entries()) {
    if (text.trim() === '') continue
    const at = parseObject(text) && valuesOf(text)
    function valueOf(column: Column) {
      const { path, isText } = paths.get(column)!
      const value = at!(path)
      if (value === undefined || (value === 'null' && !isNullable(column.type))) return undefined
      return isText && value !== 'null' && value[0] !== '"' ? JSON.stringify(value) : value
    }
    const row = at
      ? fit(columns, valueOf, ({ name, jsonPath }) => jsonPath ?? name)
      : { reason: 'The line is not one JSON object.' }
    yield { line: i + 1, text, ...row }
  }
}

/** Columns are matched by the header if there is one, else by position. Every value comes out as a string. */
export function* csvRows(content: string, columns: Column[]): Generator<FixtureRow> {
  const { data, errors, meta } = Papa.parse<string[]>(content, { newline: '\n', delimiter: delimiterOf(content) })
  const misquoted = new Set(errors.map(({ row }) => row))
  const isBlank = (cells: string[]) => cells.length === 1 && cells[0]!.trim() === ''
  const first = data.find((cells) => !isBlank(cells)) ?? []
  const own = columns.map(({ name }) => name)
  const spelled = first.map(
    (cell) =>
      own.find((name) => name === cell.trim()) ?? own.find((name) => name.toLowerCase() === cell.trim().toLowerCase()),
  )
  const hasHeader = spelled.filter(Boolean).length * 2 > Math.min(first.length, own.length)
  const names = hasHeader ? spelled : own
  let next = 1
  for (const [i, cells] of data.entries()) {
    const [line, text] = [next, cells.join(meta.delimiter)]
    next += text.split('\n').length
    if (isBlank(cells) || (hasHeader && cells === first)) continue
    function valueOf({ name, type, default: fallback }: Column) {
      const cell = cells[names.indexOf(name)]
      const isEmptyText = cell === '' && baseType(type) === 'String' && !isNullable(type) && !fallback
      return (cell && cell !== '\\N') || isEmptyText ? JSON.stringify(cell) : undefined
    }
    if (misquoted.has(i))
      yield { line, text, reason: `A quote is not closed, so ${count(next - line, 'line')} read as this row.` }
    else if (cells.length === names.length) yield { line, text, ...fit(columns, valueOf, ({ name }) => name) }
    else {
      const wanted = hasHeader ? `the header has ${names.length}` : `the columns are ${listOf(own)}`
      yield { line, text, reason: `The row has ${count(cells.length, 'value')}, but ${wanted}.` }
    }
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
