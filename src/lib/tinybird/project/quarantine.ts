import type { Column, Datasource } from '../datafile/types.ts'

const SUFFIX = '_quarantine'

const ABOUT_THE_ERROR: Column[] = [
  { name: 'c__error_column', type: 'Array(String)' },
  { name: 'c__error', type: 'Array(String)' },
  { name: 'c__import_id', type: 'Nullable(String)' },
]
const INSERTION_DATE: Column = { name: 'insertion_date', type: 'DateTime', default: 'DEFAULT now()' }

export const quarantineName = (table: string) => table + SUFFIX

/** `hits` for `hits_quarantine`. */
export const quarantinedName = (name: string) => (name.endsWith(SUFFIX) ? name.slice(0, -SUFFIX.length) : undefined)

/** Where Tinybird keeps the rows that a data source refuses. Their values didn't fit, so they are kept as text. */
export function quarantineOf(source: Datasource, name: string): Datasource {
  const { path, location, columns, broken } = source
  const own = columns.map((column) => ({ name: column.name, type: 'Nullable(String)' }))
  const all = new Map([...ABOUT_THE_ERROR, ...own, INSERTION_DATE].map((column) => [column.name, column]))
  return {
    name,
    path,
    location,
    tokens: [],
    settings: [],
    columns: columns.length > 0 ? [...all.values()] : [],
    quarantineOf: source.name,
    broken,
  }
}
