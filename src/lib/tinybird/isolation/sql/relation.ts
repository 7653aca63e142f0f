/* What the audit knows of a table or of a query's result. docs/architecture.md defines the terms. */
import type { Range } from '../../../finding.ts'
import type { PipeNode } from '../../datafile/types.ts'
import type { Cause } from '../cause.ts'
import type { Placeholders } from '../placeholders.ts'

/** A node, and one text that it can print. */
export interface Origin {
  node: PipeNode
  sql: string
  placeholders: Placeholders
}

/** One place where a query reads tenants' rows. It is open until a filter restricts it to the token's tenant. */
export interface Read {
  table: string
  /** The fixed parameters, any of which would restrict it. */
  params: string[]
  /** Where it is, in the SQL of its first origin. */
  range?: Range
  /** The node that it is in, then those that its rows have passed through. */
  origins?: Origin[]
  /** Why it can't be called a leak while it stays open. */
  cause?: Cause
  /** What stays open even once a filter restricts it, as when a LIMIT has run over all tenants' rows first. */
  ifRestricted?: Read
}

export interface Column {
  name: string
  /** In every row it holds the value of these fixed parameters. */
  pinned: string[]
  /** Keeping only the rows in which it holds the fixed value would restrict these reads. */
  restricts: Read[]
  /** It is a data source's own, read directly. */
  isStored?: boolean
  /** An outer join may have filled it with a default, even where it is pinned. */
  mayBeDefault?: boolean
  /** In the lenient mode: it may be a test such as `org_id = fixed`, so any condition on it may restrict. */
  mayBeTest?: boolean
  /** Child tables refer to it. Once `reads` are restricted it holds only the tenant's ids, and is pinned to `name`. */
  key?: { name: string; reads: Read[] }
}

export interface Relation {
  columns: Column[]
  /** How many of the columns are certain to stand at their index. A UNION matches columns by position. */
  placed: number
  /** It may have further columns. */
  isPartial: boolean
  openReads: Read[]
}

/** The name of a column whose real name isn't known. Any name that can't be resolved may mean it. */
export const UNLISTED = ''

export const plainColumn = (name: string): Column => ({ name, pinned: [], restricts: [] })

export const hasColumn = ({ columns }: Relation, name: string) => columns.some((column) => column.name === name)

export const unknownRelation = (...openReads: Read[]): Relation => ({
  columns: [],
  placed: 0,
  isPartial: true,
  openReads,
})

/** Something that may hide a read. No filter restricts it. */
export const unknownRead = (cause: Cause, range?: Range): Read => ({ table: '', params: [], cause, range })

/** For another read of the same thing, which must be restricted on its own. */
export function copyOf(relation: Relation): Relation {
  const copies = new Map(relation.openReads.map((read) => [read, { ...read }]))
  const columns = relation.columns.map((column) => ({
    ...column,
    restricts: column.restricts.map((read) => copies.get(read)!),
  }))
  return { ...relation, columns, openReads: [...copies.values()] }
}

/** What is left of the reads once some are restricted. */
export function stillOpen(reads: Read[], restricted: ReadonlySet<Read>): Read[] {
  return reads.flatMap((read) => {
    if (!restricted.has(read)) return [read]
    const { ifRestricted, table, params } = read
    return ifRestricted ? [{ ...ifRestricted, table, params }] : []
  })
}

/** Equal for relations that any reader would treat alike. */
export function keyOf({ columns, placed, isPartial, openReads }: Relation): string {
  const ofColumn = ({ name, pinned, restricts, mayBeDefault }: Column) => [
    name,
    pinned,
    pinned.length > 0 && mayBeDefault === true,
    restricts.map((read) => openReads.indexOf(read)),
  ]
  const ofRead = ({ table, params, cause, ifRestricted }: Read) => [
    table,
    params,
    cause?.message,
    ifRestricted?.cause?.message,
  ]
  return JSON.stringify([columns.map(ofColumn), placed, isPartial, openReads.map(ofRead)])
}
