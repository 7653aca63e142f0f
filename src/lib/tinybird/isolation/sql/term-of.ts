import { childrenOf, type Call, type Expression, type Literal, type Name } from '../../sql/expression.ts'
import type { Group } from '../../sql/items.ts'
import type { Query } from '../../sql/query.ts'
import { asName, expressionsOf, selectsIn } from '../../sql/select.ts'
import { mayBeSeveral, type Placeholder } from '../placeholders.ts'
import { callTerm, castTerm } from './calls.ts'
import { allColumnsOf, candidatesFor, columnsNamed, UNCLEAR, type Scope } from './scope.ts'
import { anyOf, NULL, opaque, type Term } from './term.ts'

/** The aliases that are being replaced. Within its own definition, a name is the column. */
export type Expanding = readonly string[]

const MAX_ALIAS_DEPTH = 12
const MAX_ALIASES_FOLLOWED = 2000

export const anyColumnIn = ({ tables }: Scope) => anyOf(allColumnsOf(tables))

/** Counts one more alias against the limits. */
function mayFollow({ followed }: Scope, expanding: Expanding): boolean {
  followed.count++
  return expanding.length <= MAX_ALIAS_DEPTH && followed.count <= MAX_ALIASES_FOLLOWED
}

/** An alias of a lambda can be called, and hides the function of that name. */
export const isLambda = (name: string, { definitions }: Scope) =>
  definitions.some((alias) => alias.name === name && alias.value.kind === 'lambda')

/** What a name stands for, if it is an alias here. */
export function meaningOf(name: string, scope: Scope, expanding: Expanding): Expression | typeof UNCLEAR | undefined {
  if (scope.isAnyNameHidden) return UNCLEAR
  const meaning = expanding.includes(name) ? undefined : scope.aliases.get(name)
  return meaning && !mayFollow(scope, expanding) ? UNCLEAR : meaning
}

function columnTerm({ tables }: Scope, name: string, qualifier?: string): Term {
  const columns = columnsNamed(tables, name, qualifier)
  if (columns.some(({ mayBeTest }) => mayBeTest)) return anyOf(columns, true)
  if (columns.length > 0) return { kind: 'column', columns }
  // A column of an outer query may be pinned there.
  const isOuter = qualifier !== undefined && !tables.some(({ names }) => names.includes(qualifier))
  return anyOf(candidatesFor(tables, name), isOuter)
}

/** An unclear name may be a column, the fixed value, or what any alias of that name says. */
function unclearName(name: string, scope: Scope, expanding: Expanding): Term {
  const definitions = expanding.includes(name) ? [] : scope.definitions.filter((alias) => alias.name === name)
  const followed = definitions.filter(() => mayFollow(scope, expanding))
  const guesses = followed.map(({ value }) => termOf(value, scope, [...expanding, name]))
  return opaque([anyOf(candidatesFor(scope.tables, name), true), ...guesses])
}

/** The columns of this SELECT that a correlated subquery mentions, such as the `e.org_id` of `FROM events e`. */
function correlatedColumns({ args: [subquery] }: Call, { tables }: Scope): Term[] {
  const selects = subquery?.kind === 'subquery' ? selectsIn(subquery.query) : []
  const inner = selects.flatMap(({ sources }) => sources.map(({ alias, name }) => alias ?? name?.text))
  const names = selects.flatMap((select) => expressionsOf(select).nodes.flatMap((node) => asName(node) ?? []))
  const outer = names.filter(({ qualifier }) => qualifier !== undefined && !inner.includes(qualifier))
  return outer.map(({ name, qualifier }) => anyOf(columnsNamed(tables, name, qualifier), true))
}

export function plainNameTerm(name: string, scope: Scope, expanding: Expanding = []): Term {
  const { terms } = scope.followed
  const key = scope.aliases.has(name) ? JSON.stringify([...expanding, name]) : ''
  const known = terms.get(key)
  if (known) return known
  const meaning = meaningOf(name, scope, expanding)
  if (!meaning) return columnTerm(scope, name)
  if (meaning === UNCLEAR) return unclearName(name, scope, expanding)
  const term = termOf(meaning, scope, [...expanding, name])
  terms.set(key, term)
  return term
}

function placeholderTerm(placeholder: Placeholder, scope: Scope): Term {
  if (placeholder.kind === 'name' || placeholder.kind === 'block') return anyColumnIn(scope)
  if (placeholder.kind !== 'fixed') return { ...NULL, mayUseFixed: placeholder.kind === 'derived' }
  const fixed: Term = { kind: 'fixed', param: placeholder.param }
  return placeholder.isList ? { kind: 'list', items: [fixed] } : fixed
}

function nameTerm({ path, tokens }: Name, scope: Scope, expanding: Expanding): Term {
  const name = path.at(-1)!
  if (path.length === 1) {
    const placeholder = scope.placeholders.of(tokens[0])
    return placeholder ? placeholderTerm(placeholder, scope) : plainNameTerm(name, scope, expanding)
  }
  if (tokens.some((token) => scope.placeholders.of(token))) return anyColumnIn(scope)
  if (path.length > 2) return opaque(path.map((part) => unclearName(part, scope, expanding)))
  // A quoted alias can have a dot in it.
  const isHidden = scope.isAnyNameHidden || scope.aliases.has(path.join('.'))
  return isHidden ? unclearName(name, scope, expanding) : columnTerm(scope, name, path[0])
}

function literalTerm({ type, value, from, to }: Literal, { isFromTag }: Scope): Term {
  if (type === 'null') return NULL
  return { kind: 'constant', value, isText: type === 'string', written: isFromTag?.(from) ? undefined : { from, to } }
}

function subqueryTerm(query: Query, { subqueries }: Scope): Term {
  const relation = subqueries.get(query)
  if (!relation) return anyOf([])
  const { columns, isPartial, placed } = relation
  if (!isPartial && placed === columns.length) return { kind: 'subquery', columns }
  return anyOf(
    columns,
    columns.some(({ pinned }) => pinned.length > 0),
  )
}

const hasUnknownLength = ({ items }: Group, { placeholders }: Scope) =>
  items.some((item) => mayBeSeveral(placeholders.of(item)))

/** The call is of ClickHouse's function of that name, and has the arguments that it seems to have. */
export function isPlainCall({ name, token, parameters, brackets }: Call, scope: Scope): boolean {
  if (token.type !== 'word' || parameters.length > 0) return false
  return !scope.placeholders.of(token) && !isLambda(name, scope) && !hasUnknownLength(brackets, scope)
}

/** What a call mentions besides its arguments. */
function calleeTerms({ name, token }: Call, scope: Scope, expanding: Expanding): Term[] {
  const placeholder = scope.placeholders.of(token)
  if (placeholder) return [placeholderTerm(placeholder, scope)]
  return isLambda(name, scope) ? [plainNameTerm(name, scope, expanding)] : []
}

export function termOf(expression: Expression, scope: Scope, expanding: Expanding = []): Term {
  const read = (inner: Expression) => termOf(inner, scope, expanding)
  switch (expression.kind) {
    case 'literal':
      return literalTerm(expression, scope)
    case 'name':
      return nameTerm(expression, scope, expanding)
    case 'subquery':
      return subqueryTerm(expression.query, scope)
    case 'cast':
      return castTerm(read(expression.value), expression.type)
    case 'list': {
      const items = expression.items.map(read)
      return hasUnknownLength(expression.brackets, scope) ? opaque(items) : { kind: 'list', items }
    }
    case 'call':
      if (/^exists$/i.test(expression.name))
        return opaque([...correlatedColumns(expression, scope), ...expression.args.map(read)])
      if (isPlainCall(expression, scope)) return callTerm(expression, read)
      return opaque([...calleeTerms(expression, scope, expanding), ...childrenOf(expression).map(read)])
    case 'star':
      // The star of `count(*)` reads no column.
      return expression.modifiers.length > 0 ? anyColumnIn(scope) : opaque([])
    default:
      return opaque(childrenOf(expression).map(read))
  }
}
