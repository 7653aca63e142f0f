/* What a query gets when it reads a data source: its columns, and the reads that a filter must restrict. */
import { listOf } from '../../../text/wording.ts'
import type { Datasource } from '../../datafile/types.ts'
import type { Cause } from '../cause.ts'
import { plainColumn, type Column, type Read, type Relation } from '../sql/relation.ts'
import type { TenantSource } from '../tenants.ts'
import { keyName } from './suspects.ts'

export type Place = Pick<Read, 'range' | 'origins'>

/** A filter on any of the columns restricts the read. */
interface Requirement {
  columns: string[]
  read: Read
}

const columnUnclear = (table: string, columns: string[]): Cause => ({
  code: 'tenant-column-unclear',
  message: `Which column of ${table} names the tenant is not clear: ${listOf(columns)} all may.`,
  fix: `Declare the tenant column of ${table}.`,
  answer: { tenantColumns: { [table]: columns[0]! } },
})

export const columnMissing = (table: string, param: string): Cause => ({
  code: 'tenant-column-missing',
  message: `A query on ${table} uses ${param}, but no tenant column was found.`,
  fix: `Declare the tenant column of ${table}, or declare it shared.`,
})

export const NO_SCHEMA = 'source-without-schema'

/** `column` is the one that the pipes compare with a fixed parameter, if there is just one. */
export function noSchema(name: string, table: Datasource | undefined, column?: string): Cause {
  const why = table?.broken ? `The definition of ${name} can't be read` : `${name} has no schema in this project`
  const repair = table?.broken ? 'Fix the problem that is reported for it' : 'Add its .datasource file'
  const declaration = column ? `${column} as its tenant column` : 'its tenant column, or that it is shared'
  return {
    code: NO_SCHEMA,
    message: `${why}, so what it holds is not known.`,
    fix: `${repair}, or declare ${declaration}.`,
    answer: column ? { tenantColumns: { [name]: column } } : { shared: [name] },
  }
}

function requirementsOf(source: TenantSource, place: Place, isLenient: boolean): Requirement[] {
  const { name: table, rules, basis, doubt, keys = [] } = source
  const ofRules = rules.flatMap(({ columns, params }): Requirement[] => {
    const read = { table, params, ...place }
    if (isLenient || basis === 'chosen' || columns.length === 1) return [{ columns, read }]
    // Of several inferred columns, a proof needs all.
    const cause = columnUnclear(table, columns)
    return columns.map((column) => ({ columns: [column], read: { ...read, cause } }))
  })
  if (!doubt) return ofRules
  const read = { table, params: keys.map(keyName), ...place, cause: doubt }
  return [...ofRules, { columns: keys.map(({ column }) => column), read }]
}

/** `parentKeys` are the columns that child tables refer to, as `table.column`. */
export function relationOf(
  source: TenantSource,
  names: string[],
  place: Place,
  { isLenient, parentKeys }: { isLenient: boolean; parentKeys: ReadonlySet<string> },
): Relation {
  const requirements = requirementsOf(source, place, isLenient)
  const openReads = requirements.map(({ read }) => read)
  const columns = names.map((name): Column => {
    const restricts = requirements.filter((each) => each.columns.includes(name)).map(({ read }) => read)
    const key = `${source.name}.${name}`
    const isKey = !isLenient && openReads.length > 0 && parentKeys.has(key)
    return { ...plainColumn(name), isStored: true, restricts, key: isKey ? { name: key, reads: openReads } : undefined }
  })
  return { columns, placed: columns.length, isPartial: false, openReads }
}
