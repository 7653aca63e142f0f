import type { Source } from './from.ts'
import { isName, isParens, isSymbol, wordOf, type Item } from './items.ts'
import { valueOf, type Token } from './lex.ts'
import type { Cte, Query, Select } from './query.ts'

/** A place where a query names a table, a node or a CTE. */
export interface Reference {
  name: string
  token: Token
  /** Absent in `x IN name`, where the name may just as well be a column. */
  source?: Source
  cte?: Cte
}

type Scope = ReadonlyMap<string, Cte>

/** The name in `IN name` or `IN (name)`, if `items[i]` is the IN. */
export function nameAfterIn(items: Item[], i: number): Token | undefined {
  if (wordOf(items[i]) !== 'IN') return undefined
  const [next, after] = [items[i + 1], items[i + 2]]
  if (isParens(next)) return next.items.length === 1 && isName(next.items[0]) ? next.items[0] : undefined
  return isName(next) && after?.type !== 'group' && !isSymbol(after, '.') ? next : undefined
}

/** Every name that is read without a database, with CTEs resolved by scope. Strings, comments, columns and aliases are not names of tables. */
export function findReferences(root: Query): { references: Reference[]; ctes: Cte[] } {
  const references: Reference[] = []
  const ctes: Cte[] = []

  function add(token: Token, scope: Scope, source?: Source) {
    const name = valueOf(token)
    references.push({ name, token, source, cte: scope.get(name) })
  }

  function visitItems(items: Item[], scope: Scope) {
    items.forEach((item, i) => {
      if (item.type === 'group') return item.query ? visitQuery(item.query, scope) : visitItems(item.items, scope)
      const name = nameAfterIn(items, i)
      if (name) add(name, scope)
    })
  }

  function visitSelect(select: Select, outer: Scope): Scope {
    let scope = outer
    for (const cte of select.ctes) {
      const withCte = new Map(scope).set(valueOf(cte.name), cte)
      visitQuery(cte.query, select.isRecursive ? withCte : scope)
      scope = withCte
      ctes.push(cte)
    }
    for (const source of select.sources) {
      if (source.name && !source.group && source.database === undefined) add(source.name, scope, source)
    }
    for (const items of Object.values(select.clauses)) visitItems(items, scope)
    return scope
  }

  function visitQuery({ parts }: Query, outer: Scope) {
    let scope = outer
    parts.forEach((part, i) => {
      if (part.kind === 'query') return visitQuery(part, scope)
      const inner = visitSelect(part, scope)
      // The WITH of the first SELECT reaches the rest of a UNION.
      if (i === 0) scope = inner
    })
  }

  visitQuery(root, new Map())
  return { references, ctes }
}
