import Papa from 'papaparse'
import { parseJson, parseObject } from '../../text/json.ts'
import { count, listOf } from '../../text/wording.ts'
import type { Column } from '../datafile/types.ts'
import { baseType, isNullable } from '../sql/column-type.ts'
import { lex, valueOf, type Token } from '../sql/lex.ts'
import { fitterFor, Misfit } from './fit.ts'
import { parseJsonPath } from '../datafile/json-path.ts'
import { valuesOf } from './json-path.ts'

interface Place {
  line: number
  text: string
}

/** `fields` are the members of a JSON object, by column name. A column that is left out gets its default. */
export type FittedRow = Place & { fields: string[] }
/** `column` is the one at fault, where there is one. */
export type RefusedRow = Place & { reason: string; column?: string }
export type FixtureRow = FittedRow | RefusedRow

/** Gives the value for a column, by its index, as JSON text. Undefined means that there is none. */
type ValueAt = (index: number) => string | undefined

/** Gives a function that makes a row from its values. `labelOf` names a column in a message. */
function rowFitter(columns: Column[], labelOf: (column: Column) => string, defaults?: Map<string, string>) {
  const rules = columns.map((column) => ({
    column,
    key: `${JSON.stringify(column.name)}:`,
    fit: fitterFor(column.type),
    takesNull: isNullable(column.type),
    isOptional: Boolean(column.default) || isNullable(column.type) || /^(Array|Map)\(/.test(column.type),
  }))
  return (line: number, text: string, valueAt: ValueAt): FixtureRow => {
    const fields: string[] = []
    for (const [i, { column, key, fit, takesNull, isOptional }] of rules.entries()) {
      const given = valueAt(i)
      const isMissing = given === undefined || (given === 'null' && !takesNull)
      const value = isMissing ? defaults?.get(column.name) : given
      if (value === undefined && isOptional) continue
      if (value === undefined) {
        const reason = `${labelOf(column)} has no value, and ${column.type} needs one.`
        return { line, text, reason, column: column.name }
      }
      try {
        fields.push(key + fit(value))
      } catch (cause) {
        if (!(cause instanceof Misfit)) throw cause
        return { line, text, reason: `${labelOf(column)}: ${cause.message}.`, column: column.name }
      }
    }
    return { line, text, fields }
  }
}

/** Without a JSONPath, a column takes the member of its own name. Undefined for a path that isn't understood. */
export const pathOf = ({ name, jsonPath }: Column) => (jsonPath ? parseJsonPath(jsonPath) : [name])

/** `defaults` are JSON values to use instead of the columns' own defaults. */
export function* ndjsonRows(content: string, columns: Column[], defaults?: Map<string, string>): Generator<FixtureRow> {
  const paths = columns.map(pathOf)
  const unread = columns[paths.indexOf(undefined)]
  const fit = rowFitter(columns, ({ name, jsonPath }) => jsonPath ?? name, defaults)
  function rowOf(line: number, text: string): FixtureRow {
    if (unread) return { line, text, reason: `The JSONPath of ${unread.name}, ${unread.jsonPath}, isn't understood.` }
    if (!parseObject(text)) return { line, text, reason: 'The line is not one JSON object.' }
    const valueAt = valuesOf(text)
    return fit(line, text, (index) => valueAt(paths[index]!))
  }
  for (const [i, text] of content.split('\n').entries()) if (text.trim() !== '') yield rowOf(i + 1, text)
}

/** The commonest outside quotes on the first line. */
function delimiterOf(content: string): string {
  const start = content.slice(0, 100_000).trimStart()
  const [line = ''] = start.replace(/"[^"]*"/g, '').split('\n', 1)
  return [',', ';', '\t', '|'].sort((a, b) => line.split(b).length - line.split(a).length)[0]!
}

const JSON_SPELLING: Record<string, string> = { '(': '[', ')': ']', NULL: 'null' }

function tokenAsJson(token: Token): string {
  if (token.type === 'string') return JSON.stringify(valueOf(token))
  return JSON_SPELLING[token.word || token.text] ?? token.text
}

/** Arrays, maps and tuples may be written as JSON or as ClickHouse writes them. */
function cellAsJson(cell: string | undefined, column: Column): string | undefined {
  if (cell === undefined || cell === '\\N') return undefined
  if (baseType(column.type) === 'String') {
    const isMissing = cell === '' && (isNullable(column.type) || column.default)
    return isMissing ? undefined : JSON.stringify(cell)
  }
  const text = cell.trim()
  if (text === '') return undefined
  if (!/^(Array|Map|Tuple|JSON)\b/.test(column.type)) return JSON.stringify(text)
  const json = lex(text).map(tokenAsJson).join('')
  return parseJson(json) ? json : JSON.stringify(text)
}

const isBlank = (cells: string[]) => cells.length === 1 && cells[0]!.trim() === ''

/** The column that each cell names, if most of the cells name one. */
function headerOf(cells: string[], names: string[]): (string | undefined)[] | undefined {
  const named = cells
    .map((cell) => cell.trim())
    .map((cell) => (names.includes(cell) ? cell : names.find((name) => name.toLowerCase() === cell.toLowerCase())))
  return named.filter(Boolean).length * 2 > Math.min(cells.length, names.length) ? named : undefined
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
  const names = columns.map(({ name }) => name)
  const first = data.find((cells) => !isBlank(cells)) ?? []
  const header = headerOf(first, names)
  if (header?.includes(undefined)) onUnused?.(first.filter((_, i) => !header[i]))

  const order = header ?? names
  const cellIndexes = names.map((name) => order.indexOf(name))
  const wanted = header ? `the header has ${header.length}` : `the columns are ${listOf(names)}`
  const fit = rowFitter(columns, ({ name }) => name)
  let nextLine = 1
  for (const [i, cells] of data.entries()) {
    const line = nextLine
    const text = cells.join(delimiter)
    nextLine += text.split('\n').length
    if (isBlank(cells) || (header && cells === first)) continue
    if (misquoted.has(i))
      yield { line, text, reason: `A quote isn't closed, so ${count(nextLine - line, 'line')} read as this row.` }
    else if (cells.length !== order.length)
      yield { line, text, reason: `The row has ${count(cells.length, 'value')}, but ${wanted}.` }
    else yield fit(line, text, (index) => cellAsJson(cells[cellIndexes[index]!], columns[index]!))
  }
}
