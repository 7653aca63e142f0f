import type { Range } from '../../../finding.ts'
import type { Alias, Expression } from '../../sql/expression.ts'
import { isName } from '../../sql/items.ts'
import { valueOf, type Token } from '../../sql/lex.ts'
import type { Query, Select } from '../../sql/query.ts'
import { expressionsOf } from '../../sql/select.ts'
import { mayBeAnyName, type Placeholder, type Placeholders } from '../placeholders.ts'
import { plainColumn, UNLISTED, type Column, type Relation } from './relation.ts'
import type { Term } from './term.ts'

export interface Table {
  /** What its columns can be qualified with. */
  names: string[]
  relation: Relation
  using: string[]
}

/** The meaning of an alias that can't be followed. */
export const UNCLEAR = 'unclear'

export type Aliases = Map<string, Expression | typeof UNCLEAR>

export interface PlacedPlaceholder extends Range {
  placeholder: Placeholder
}

/** What the names in one SELECT refer to. */
export interface Scope {
  placeholders: Placeholders
  /** The placeholders in its own expressions. */
  printed: PlacedPlaceholder[]
  tables: Table[]
  aliases: Aliases
  /** The caller picks the name of an alias, so it may hide any column. */
  isAnyNameHidden: boolean
  /** Every alias in reach as it is written, for what an unclear one may mean. */
  definitions: Alias[]
  subqueries: Map<Query, Relation>
  /** An outer WITH defines something that looks across rows, and this SELECT may use it. */
  inheritsCrossRow: boolean
  /** An outer join or a ROLLUP may put '' or 0 where a tenant would stand. */
  mayFillDefaults?: boolean
  /** Whether a tag printed what stands at an offset of the SQL. */
  isFromTag?: (offset: number) => boolean
  /** Aliases that are built on each other can stand for an expression of any size, so following them is limited. */
  followed: { count: number; terms: Map<string, Term> }
}

export const emptyScope = (placeholders: Placeholders): Scope => ({
  placeholders,
  printed: [],
  tables: [],
  aliases: new Map(),
  isAnyNameHidden: false,
  definitions: [],
  subqueries: new Map(),
  inheritsCrossRow: false,
  followed: { count: 0, terms: new Map() },
})

/** ClickHouse lets an alias be defined in any expression of a SELECT, and lets it hide a column in all of them. */
export function aliasesOf(
  select: Select,
  { placeholders, printed }: Pick<Scope, 'placeholders' | 'printed'>,
): Pick<Scope, 'aliases' | 'isAnyNameHidden'> {
  const aliases: Aliases = new Map()
  let isAnyNameHidden = false
  function define(token: Token, meaning: Expression | typeof UNCLEAR) {
    const placeholder = placeholders.of(token)
    isAnyNameHidden ||= mayBeAnyName(placeholder)
    const names = placeholder?.kind === 'block' ? placeholder.names : [valueOf(token)]
    for (const name of names) aliases.set(name, placeholder || aliases.has(name) ? UNCLEAR : meaning)
  }

  const { nodes, columns, with: declared } = expressionsOf(select)
  const listed = new Set([...declared, ...columns])
  for (const node of nodes) if (node.kind === 'alias') define(node.token, listed.has(node) ? node.value : UNCLEAR)
  // After `ARRAY JOIN tags`, that name means one item of the array.
  for (const last of select.arrayJoins.map((items) => items.at(-1))) if (isName(last)) define(last, UNCLEAR)
  for (const { placeholder } of printed)
    if (placeholder.kind === 'block') for (const name of placeholder.aliases) aliases.set(name, UNCLEAR)
  return { aliases, isAnyNameHidden }
}

/** The columns that a name refers to: several where USING merges them, and none where it isn't known. */
export function columnsNamed(tables: Table[], name: string, qualifier?: string): Column[] {
  const inTable = ({ relation }: Table) => relation.columns.find((column) => column.name === name)
  const candidates = qualifier === undefined ? tables : tables.filter(({ names }) => names.includes(qualifier))
  // Of several tables with the column, ClickHouse takes the leftmost.
  const first = candidates.find((table) => inTable(table) ?? table.relation.isPartial)
  const column = first && inTable(first)
  if (!column) return []
  if (qualifier !== undefined) return [column]
  const merged = tables.filter((table) => table !== first && table.using.includes(name))
  return [column, ...merged.map((table) => inTable(table) ?? plainColumn(name))]
}

export const allColumnsOf = (tables: Table[]) => tables.flatMap(({ relation }) => relation.columns)

const unqualified = (name: string) => name.slice(name.lastIndexOf('.') + 1)

/** Every column that a name which can't be resolved may mean. */
export function candidatesFor(tables: Table[], name: string): Column[] {
  const names = [UNLISTED, ...name.split('.')]
  return allColumnsOf(tables).filter((column) => names.includes(unqualified(column.name)))
}
