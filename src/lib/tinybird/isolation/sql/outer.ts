/* What a WITH passes on to the queries inside its SELECT. */
import { nodesIn, type Alias } from '../../sql/expression.ts'
import type { Select } from '../../sql/query.ts'
import { expressionsOf } from '../../sql/select.ts'
import type { Placeholders } from '../placeholders.ts'
import { isCrossRowCall } from './cross-row.ts'
import { hasColumn, type Relation } from './relation.ts'
import { emptyScope, UNCLEAR, type Aliases, type Table } from './scope.ts'
import { termOf } from './term-of.ts'
import { isFixed } from './term.ts'
import { declaredInWith } from './unsupported.ts'

/** What the queries around a SELECT have defined. */
export interface Outer {
  ctes: ReadonlyMap<string, () => Relation>
  /** Only an alias of the fixed value means the same in every query, so all others are unclear. */
  aliases: Aliases
  definitions: Alias[]
  /** One of the aliases looks across rows. Only the strict mode takes it that it may be used. */
  hasCrossRow: boolean
}

export const NOTHING_OUTSIDE: Outer = { ctes: new Map(), aliases: new Map(), definitions: [], hasCrossRow: false }

/** Adds the aliases in the SELECT's WITH. `own` has their meanings. */
export function withDeclarations(
  select: Select,
  own: Aliases,
  around: Outer,
  { placeholders, isLenient }: { placeholders: Placeholders; isLenient: boolean },
): Outer {
  const declarations = expressionsOf(select).with
  if (declarations.length === 0) return around
  const aliases = new Map(around.aliases)
  const declared = declaredInWith(select)
  for (const { name } of declared) {
    const meaning = own.get(name) ?? UNCLEAR
    const isKept =
      meaning !== UNCLEAR && !around.aliases.has(name) && isFixed(termOf(meaning, emptyScope(placeholders)))
    aliases.set(name, isKept ? meaning : UNCLEAR)
  }
  const looksAcrossRows = nodesIn(declarations).some((node) => node.kind === 'over' || isCrossRowCall(node))
  const definitions = [...around.definitions, ...declared]
  return { ...around, aliases, definitions, hasCrossRow: around.hasCrossRow || (looksAcrossRows && !isLenient) }
}

/** A SELECT's own aliases, and those from outside that they don't hide. */
export function inheritAliases(own: Aliases, around: Outer, tables: Table[]): Aliases {
  if (around.aliases.size === 0) return own
  const inherited: Aliases = new Map()
  for (const [name, meaning] of around.aliases) {
    // Versions of ClickHouse differ on whether an outer alias hides a column.
    const mayBeColumn = tables.some(({ relation }) => relation.isPartial || hasColumn(relation, name))
    inherited.set(name, mayBeColumn ? UNCLEAR : meaning)
  }
  return new Map([...inherited, ...own])
}
