import { parseObject } from '../../text/json.ts'
import type { Column } from '../datafile/types.ts'
import { quoteName } from '../sql/lex.ts'
import { fitterFor } from './fit.ts'
import { pathOf, type RefusedRow } from './fixture.ts'
import { valuesOf } from './json-path.ts'
import type { Definition, Load } from './types.ts'

export const quarantineName = (table: string) => `${table}_quarantine`

const OWN_COLUMNS = new Map([
  ['c__error_column', 'Array(String)'],
  ['c__error', 'Array(String)'],
  ['c__import_id', 'Nullable(String)'],
  ['insertion_date', 'DateTime DEFAULT now()'],
])

const copiedColumns = (columns: Column[]) => columns.filter(({ name }) => !OWN_COLUMNS.has(name))

/** As in Tinybird: what was wrong with each row, and its values as text. */
export function quarantineTable(table: string, file: string, columns: Column[]): Definition {
  const name = quarantineName(table)
  const all = [...OWN_COLUMNS, ...copiedColumns(columns).map((column) => [column.name, 'Nullable(String)'] as const)]
  const declarations = all.map(([column, type]) => `${quoteName(column)} ${type}`)
  return {
    kind: 'table',
    name,
    file,
    sql: `CREATE TABLE ${quoteName(name)} (\n${declarations.join()}\n) ENGINE = Memory`,
  }
}

const asText = fitterFor('String')

/** A row of the quarantine table, as JSON. */
export function quarantineLine({ text, reason, column }: RefusedRow, columns: Column[], { id, at }: Load): string {
  const valueAt = parseObject(text) && valuesOf(text)
  const values = copiedColumns(columns).map((each) => {
    const path = pathOf(each)
    const value = path && valueAt?.(path)
    return `${JSON.stringify(each.name)}:${asText(value ?? 'null')}`
  })
  const own = JSON.stringify({
    c__error_column: column ? [column] : [],
    c__error: [reason],
    c__import_id: id,
    insertion_date: at && new Date(at).toISOString(),
  })
  return `{${[own.slice(1, -1), ...values].join()}}`
}
