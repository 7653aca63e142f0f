import { isName, isSymbol, splitAtCommas, wordOf, type Group, type Item } from '../../sql/items.ts'
import { valueOf } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import { selectedItems, splitAlias } from '../../sql/select.ts'
import type { Marks } from '../marks.ts'
import type { Column, Relation } from './relation.ts'
import type { Term } from './term.ts'

export interface Table {
  /** What its columns can be qualified with. */
  names: string[]
  relation: Relation
  using: string[]
}

/** A name that stands for something that cannot be followed. */
export const UNCLEAR = 'unclear'

export type Aliases = Map<string, Item[] | typeof UNCLEAR>

export { selectedItems, splitAlias }

/** ClickHouse lets an alias be defined in any expression of a SELECT, and lets it hide a column in all of them. */
export function aliasesOf(select: Select, marks: Marks): { aliases: Aliases; isAnyNameHidden: boolean } {
  const aliases: Aliases = new Map()
  const defined = new Set<Item>()
  let isAnyNameHidden = false
  function define(alias: Item, meaning: Item[] | typeof UNCLEAR) {
    if (defined.has(alias) || !isName(alias)) return
    defined.add(alias)
    const mark = marks.of(alias)
    isAnyNameHidden ||= mark?.kind === 'name' || (mark?.kind === 'fragment' && mark.isOpenEnded)
    for (const name of mark?.kind === 'fragment' ? mark.names : [valueOf(alias)])
      aliases.set(name, mark || aliases.has(name) ? UNCLEAR : meaning)
  }
  function defineNested(items: Item[]) {
    items.forEach((item, i) => {
      const mark = marks.of(item)
      if (mark?.kind === 'fragment') for (const name of mark.aliases) aliases.set(name, UNCLEAR)
      if (item.type === 'group' && !item.query) defineNested(item.items)
      if (wordOf(items[i - 1]) === 'AS') define(item, UNCLEAR)
    })
  }

  for (const items of [...splitAtCommas(select.clauses.WITH ?? []), ...selectedItems(select)]) {
    const [expression, alias] = splitAlias(items)
    if (alias) define(alias, expression)
  }
  for (const items of select.arrayJoins) define(items.at(-1)!, UNCLEAR)
  const { FROM: _, ...clauses } = select.clauses
  for (const items of [
    ...Object.values(clauses),
    ...select.arrayJoins,
    ...select.sources.map(({ join }) => join?.on ?? []),
  ])
    defineNested(items)
  return { aliases, isAnyNameHidden }
}

/** What the names in one SELECT refer to. */
export interface Scope {
  marks: Marks
  tables: Table[]
  aliases: Aliases
  isAnyNameHidden: boolean
  /** Those in its expressions. */
  subqueries: Map<Group, Relation>
  /** An outer WITH defines something that looks across rows, and this SELECT may use it. */
  inheritsMixing: boolean
  /** An outer join or a ROLLUP may put '' or 0 where a tenant would stand. */
  mayFillDefaults?: boolean
  /** Whether a tag printed what stands at an offset of the SQL. */
  isFromTag?: (offset: number) => boolean
  /** Aliases that are built on each other can stand for an expression of any size, so following them is rationed. */
  followed: { count: number; terms: Map<string, Term> }
}

export const emptyScope = (marks: Marks): Scope => ({
  marks,
  tables: [],
  aliases: new Map(),
  isAnyNameHidden: false,
  subqueries: new Map(),
  inheritsMixing: false,
  followed: { count: 0, terms: new Map() },
})

/** The columns that a name refers to: several where USING merges them, none where it is not known. */
export function columnsNamed({ tables }: Scope, name: string, qualifier?: string): Column[] {
  const inTable = ({ relation }: Table) => relation.columns.find((column) => column.name === name)
  const candidates = qualifier === undefined ? tables : tables.filter(({ names }) => names.includes(qualifier))
  // Of several tables with the column, ClickHouse takes the leftmost.
  const first = candidates.find((table) => inTable(table) ?? table.relation.isPartial)
  const column = first && inTable(first)
  if (!column) return []
  const merged = qualifier === undefined ? tables.filter((table) => table !== first && table.using.includes(name)) : []
  return [column, ...merged.map((table) => inTable(table) ?? { name, pinned: [], guards: [] })]
}

/** `name` or `table.name`. */
export function asName(items: Item[]): { name: string; qualifier?: string } | undefined {
  const [first, dot, second] = items
  if (items.length === 1 && isName(first)) return { name: valueOf(first) }
  return items.length === 3 && isName(first) && isSymbol(dot, '.') && isName(second)
    ? { qualifier: valueOf(first), name: valueOf(second) }
    : undefined
}
