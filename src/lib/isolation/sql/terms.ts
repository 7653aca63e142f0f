import { isName, isParens, isSymbol, splitAtCommas, wordOf, type Group, type Item } from '../../sql/items.ts'
import { valueOf } from '../../sql/lex.ts'
import { FAITHFUL_FUNCTIONS, FAITHFUL_TYPES, VALUE_FUNCTIONS } from './functions.ts'
import type { Column } from './relation.ts'
import { asName, columnsNamed, UNCLEAR, type Scope } from './scope.ts'

/** What an expression is, as far as tenants go. */
export type Term =
  | { kind: 'column'; columns: Column[] }
  | { kind: 'fixed'; param: string }
  /** A literal in the SQL. */
  | { kind: 'constant'; value: string }
  /** A tuple or an array. A list of fixed values counts as an array of one. */
  | { kind: 'list'; items: Term[] }
  /** Its columns, if it is certain which they are. */
  | { kind: 'subquery'; columns: Column[] }
  /** `columns` are those that it mentions. `isSuspect`: it may involve a fixed value. `isRowDependent`: it reads a name. */
  | { kind: 'other'; columns: Column[]; isSuspect: boolean; isRowDependent: boolean }

/** The aliases that are being replaced. Within its own definition, a name is the column. */
type Expanding = readonly string[]

const MAX_ALIAS_DEPTH = 12
const KEYWORD = /^(AND|OR|NOT|IN|IS|NULL|LIKE|ILIKE|BETWEEN|CASE|WHEN|THEN|ELSE|END|AS|GLOBAL|INTERVAL|TRUE|FALSE)$/

export const partsOf = (term: Term): Term[] => (term.kind === 'list' ? term.items.flatMap(partsOf) : [term])

export const columnsIn = (term: Term): Column[] =>
  partsOf(term).flatMap((part) => ('columns' in part ? part.columns : []))

/** Loses what the terms are, and keeps what they mention. */
export function blur(terms: Term[]): Term & { kind: 'other' } {
  const parts = terms.flatMap(partsOf)
  return {
    kind: 'other',
    columns: parts.flatMap(columnsIn),
    isSuspect: parts.some((part) => part.kind === 'fixed' || (part.kind === 'other' && part.isSuspect)),
    isRowDependent: parts.some((part) => (part.kind === 'other' ? part.isRowDependent : 'columns' in part)),
  }
}

const anyColumn = ({ tables }: Scope): Term => ({
  kind: 'other',
  columns: tables.flatMap(({ relation }) => relation.columns),
  isSuspect: false,
  isRowDependent: true,
})

/** The expression behind a name, if the name is an alias here. */
export function aliasFor(
  items: Item[],
  scope: Scope,
  expanding: Expanding,
): { name: string; meaning: Item[] | typeof UNCLEAR } | undefined {
  const { name, qualifier } = (!scope.marks.of(items[0]) && asName(items)) || {}
  if (name === undefined || qualifier !== undefined) return undefined
  if (scope.isAnyNameHidden || expanding.length > MAX_ALIAS_DEPTH) return { name, meaning: UNCLEAR }
  const meaning = expanding.includes(name) ? undefined : scope.aliases.get(name)
  return meaning && { name, meaning }
}

function nameTerm(items: Item[], scope: Scope, expanding: Expanding): Term {
  const { name, qualifier } = asName(items)!
  const alias = aliasFor(items, scope, expanding)
  if (alias && alias.meaning !== UNCLEAR) return termOf(alias.meaning, scope, [...expanding, name])
  if (items.some((item) => scope.marks.of(item))) return anyColumn(scope)
  const columns = columnsNamed(scope, name, qualifier)
  if (columns.length > 0 && !alias) return { kind: 'column', columns }
  // It may be any table's column of this name, or one of an outer query.
  const namesakes = scope.tables.flatMap(({ relation }) => relation.columns.filter((column) => column.name === name))
  const isOuter = qualifier !== undefined && !scope.tables.some(({ names }) => names.includes(qualifier))
  return { kind: 'other', columns: namesakes, isSuspect: isOuter || alias !== undefined, isRowDependent: true }
}

function singleTerm(item: Item, scope: Scope, expanding: Expanding): Term {
  const mark = scope.marks.of(item)
  if (mark?.kind === 'fixed')
    return mark.isList
      ? { kind: 'list', items: [{ kind: 'fixed', param: mark.param }] }
      : { kind: 'fixed', param: mark.param }
  if (mark?.kind === 'value' || mark?.kind === 'derived')
    return { kind: 'other', columns: [], isSuspect: mark.kind === 'derived', isRowDependent: false }
  if (item.type === 'string' || item.type === 'number') return { kind: 'constant', value: valueOf(item) }
  if (item.type !== 'group') {
    if (/^(TRUE|FALSE)$/.test(item.word)) return { kind: 'constant', value: item.word === 'TRUE' ? '1' : '0' }
    return isName(item) && !KEYWORD.test(item.word) ? nameTerm([item], scope, expanding) : blur([])
  }
  const relation = scope.subqueries.get(item)
  if (relation)
    return relation.isPartial || relation.placed < relation.columns.length
      ? { ...blur([]), isRowDependent: true, isSuspect: relation.columns.some(({ pinned }) => pinned.length > 0) }
      : { kind: 'subquery', columns: relation.columns }
  const items = splitAtCommas(item.items).map((each) => termOf(each, scope, expanding))
  return item.open === '(' && items.length === 1 ? items[0]! : { kind: 'list', items }
}

function converted(term: Term, isFaithful: boolean): Term {
  const isValue = partsOf(term).every(({ kind }) => kind === 'fixed' || kind === 'constant')
  return isFaithful || isValue ? term : blur([term])
}

const isFaithfulType = (items: Item[]): boolean =>
  items.every((item) =>
    item.type === 'group'
      ? isFaithfulType(item.items)
      : valueOf(item)
          .split(/[()]/)
          .every((word) => !word || FAITHFUL_TYPES.test(word)),
  )

function callTerm(name: string, group: Group, scope: Scope, expanding: Expanding): Term | undefined {
  const args = group.query ? [[group]] : splitAtCommas(group.items)
  const term = (items: Item[] = []) => termOf(items, scope, expanding)
  const [first = [], second = []] = args
  if (/^CAST$/i.test(name)) {
    const as = first.findLastIndex((item) => wordOf(item) === 'AS')
    return converted(term(as < 0 ? first : first.slice(0, as)), isFaithfulType(as < 0 ? second : first.slice(as + 1)))
  }
  if (FAITHFUL_FUNCTIONS.test(name) || VALUE_FUNCTIONS.test(name))
    return converted(term(first), FAITHFUL_FUNCTIONS.test(name) && args.length === 1)
  if (/^(tuple|array)$/.test(name)) return { kind: 'list', items: args.map((each) => term(each)) }

  // A fixed parameter may hold several ids, which the SQL splits.
  const last =
    /^(splitBy(Char|String)|arrayJoin|arrayMap|arrayDistinct)$/.test(name) && args.length <= 2
      ? term(args.at(-1))
      : undefined
  const [only] = last?.kind === 'list' && last.items.length === 1 ? last.items : []
  if (name.startsWith('splitBy'))
    return last?.kind === 'fixed' && term(first).kind === 'constant' ? { kind: 'list', items: [last] } : undefined
  if (only?.kind !== 'fixed') return undefined
  if (name !== 'arrayMap') return name === 'arrayJoin' ? only : last
  const [variable, arrow, conversion, argument, more] = first
  const isConversion =
    isName(variable) &&
    isSymbol(arrow, '->') &&
    isName(conversion) &&
    FAITHFUL_FUNCTIONS.test(conversion.text) &&
    isParens(argument) &&
    !more
  return isConversion && asName(argument.items)?.name === variable.text ? last : undefined
}

export function termOf(items: Item[], scope: Scope, expanding: Expanding = []): Term {
  const [first, second] = items
  if (items.length === 1) return singleTerm(first!, scope, expanding)
  if (asName(items)) return nameTerm(items, scope, expanding)
  const call =
    items.length === 2 && first?.type === 'word' && isParens(second) && callTerm(first.text, second, scope, expanding)
  if (call) return call
  const cast = items.findIndex((item) => isSymbol(item, '::'))
  const isOnlyCast =
    cast > 0 && cast <= 3 && (items.length === cast + 2 || (items.length === cast + 3 && isParens(items.at(-1))))
  if (isOnlyCast)
    return converted(termOf(items.slice(0, cast), scope, expanding), isFaithfulType(items.slice(cast + 1)))

  const mentioned: Term[] = []
  for (let i = 0; i < items.length; i++) {
    const qualified = items.slice(i, i + 3)
    if (asName(qualified)?.qualifier !== undefined)
      [mentioned[mentioned.length], i] = [nameTerm(qualified, scope, expanding), i + 2]
    else if (items[i]!.type !== 'word' || !isParens(items[i + 1]) || scope.marks.of(items[i]))
      mentioned.push(singleTerm(items[i]!, scope, expanding))
  }
  return blur(mentioned)
}
