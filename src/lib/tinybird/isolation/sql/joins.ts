import type { Source } from '../../sql/from.ts'
import type { Select } from '../../sql/query.ts'
import { asName, expressionsOf } from '../../sql/select.ts'
import { Facts, type Mode } from './facts.ts'
import { learn } from './learn.ts'
import { allOf, conjunctsOf, readPredicate, type Predicate } from './predicates.ts'
import type { Column, Read } from './relation.ts'
import { allColumnsOf, candidatesFor, columnsNamed, UNCLEAR, type Scope, type Table } from './scope.ts'
import { anyOf } from './term.ts'

/** The sources of a SELECT, or the first few of them. The lists run in parallel. */
export interface Joins {
  sources: Source[]
  tables: Table[]
  /** Each source's ON or USING. */
  conditions: (Predicate | undefined)[]
}

export interface JoinedRows {
  facts: Facts
  /** The columns that may hold the default of an unmatched row. */
  defaulted: ReadonlySet<Column>
}

/** An alias takes a column's place in USING too, unless it is only `t.name AS name`. */
function isHiddenByAlias({ aliases, isAnyNameHidden }: Scope, name: string): boolean {
  const meaning = aliases.get(name)
  if (isAnyNameHidden || meaning === UNCLEAR) return true
  return meaning !== undefined && asName(meaning)?.name !== name
}

function usingCondition(scope: Scope, index: number): Predicate {
  const before = scope.tables.slice(0, index)
  const table = scope.tables[index]!
  const parts = table.using.map((name): Predicate => {
    const [left] = columnsNamed(before, name)
    const [right] = columnsNamed([table], name)
    if (!left || !right || isHiddenByAlias(scope, name))
      return { kind: 'opaque', term: anyOf(candidatesFor([...before, table], name)) }
    return { kind: 'equal', left: { kind: 'column', columns: [left] }, right: { kind: 'column', columns: [right] } }
  })
  return allOf(parts)
}

export function joinsOf(select: Select, scope: Scope): Joins {
  const conditions = expressionsOf(select).joins.map(({ on, using }, index) => {
    if (on) return readPredicate(on, scope)
    return using.length > 0 ? usingCondition(scope, index) : undefined
  })
  return { sources: select.sources, tables: scope.tables, conditions }
}

export const isJoin = ({ join }: Source, ...words: string[]) => words.some((word) => join?.words.includes(word))

/** The sides whose rows a join keeps even where they find no match. The other side's columns are then defaults. */
function preservedSides(source: Source): { left: boolean; right: boolean } {
  if (isJoin(source, 'SEMI')) return { left: false, right: false }
  const left = isJoin(source, 'LEFT', 'FULL') || (isJoin(source, 'ANTI') && !isJoin(source, 'RIGHT'))
  return { left, right: isJoin(source, 'RIGHT', 'FULL') }
}

/** The tables whose columns some join fills with defaults. */
function filledTables({ sources, tables }: Joins): Table[] {
  return sources.flatMap((source, index) => {
    const { left, right } = preservedSides(source)
    return [...(right ? tables.slice(0, index) : []), ...(left ? [tables[index]!] : [])]
  })
}

const contentsOf = (tables: Table[]) => tables.flatMap(({ relation }) => [...relation.columns, ...relation.openReads])

/**
 * What the condition of one join speaks of. Undefined means everything. It says nothing of a side whose unmatched rows are
 * kept, unless the filter drops those again by pinning a column of the other side.
 */
function reachOfJoin(
  { sources, tables }: Joins,
  index: number,
  isFiltered: (side: Table[]) => boolean,
): Set<Column | Read> | undefined {
  const source = sources[index]!
  const left = tables.slice(0, index)
  const right = [tables[index]!]
  const preserved = preservedSides(source)
  const isAnti = isJoin(source, 'ANTI')
  const keepsLeft = preserved.left && (isAnti || !isFiltered(right))
  const keepsRight = preserved.right && (isAnti || !isFiltered(left))
  const isUndoneLater = sources.slice(index + 1).some((later) => isJoin(later, 'RIGHT', 'FULL'))
  if (!keepsLeft && !keepsRight && !isUndoneLater) return undefined
  return new Set(contentsOf([...(keepsLeft ? [] : left), ...(keepsRight ? [] : right)]))
}

/** The columns that may hold a default, if those of `filled` may. The lenient mode takes it that none does. */
function defaultsIn({ tables }: Joins, filled: Table[], { isLenient }: Mode): Set<Column> {
  if (isLenient) return new Set()
  return new Set([...allColumnsOf(filled), ...allColumnsOf(tables).filter(({ mayBeDefault }) => mayBeDefault)])
}

function rowsOfCase(joins: Joins, filter: Predicate, mode: Mode): JoinedRows {
  const filled = filledTables(joins)
  const strictly = { ...mode, isLenient: false, defaulted: defaultsIn(joins, filled, mode) }
  const pinnedByFilter = learn(filter, new Facts(), strictly).columns
  const isFiltered = (side: Table[]) =>
    pinnedByFilter.some((column) => side.some(({ relation }) => relation.columns.includes(column)))

  const stillFilled = filled.filter((table) => !isFiltered([table]))
  const defaulted = defaultsIn(joins, stillFilled, mode)
  for (const column of pinnedByFilter) defaulted.delete(column)

  const conditions = joins.sources.flatMap((_, index) => {
    const condition = joins.conditions[index]
    return condition ? { condition, reach: reachOfJoin(joins, index, isFiltered) } : []
  })
  const facts = new Facts()
  facts.saturate(() => {
    learn(filter, facts, { ...mode, defaulted })
    for (const { condition, reach } of conditions) facts.add(learn(condition, facts.copy(), mode), reach)
  })
  return { facts, defaulted }
}

/**
 * What holds in the rows that pass the joins and `filter`. In `a.org_id = mine OR b.org_id = mine`, each alternative
 * reaches the other table through the join, so one such OR is taken case by case.
 */
export function rowsAfterJoins(joins: Joins, filter: Predicate, mode: Mode): JoinedRows {
  const rows = rowsOfCase(joins, filter, mode)
  const { facts } = rows
  const isSettled = joins.tables.every(({ relation }) => relation.openReads.every((read) => facts.restricted.has(read)))
  if (joins.sources.length < 2 || isSettled) return rows
  const addsFacts = (part: Predicate) => learn(part, facts.copy(), mode).size > facts.size
  const either = conjunctsOf(filter).find((part) => part.kind === 'or' && part.parts.every(addsFacts))
  if (either?.kind !== 'or') return rows
  const cases = either.parts.map((part) => rowsOfCase(joins, allOf([filter, part]), mode).facts)
  facts.add(Facts.common(cases))
  return rows
}

export const restrictedBy = (joins: Joins, conditions: Predicate[], mode: Mode): ReadonlySet<Read> =>
  rowsAfterJoins(joins, allOf(conditions), mode).facts.restricted
