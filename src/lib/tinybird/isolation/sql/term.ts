import type { Constant } from './constants.ts'
import type { Facts } from './facts.ts'
import type { Column } from './relation.ts'

/** An expression whose value is not understood. Only what it mentions is known. */
export interface Opaque {
  kind: 'opaque'
  columns: Column[]
  mayUseFixed: boolean
  /** It reads a name, so it may differ from row to row. */
  isRowDependent: boolean
}

/** What an expression is, as far as tenants go. */
export type Term =
  /** Several where USING merges them. */
  | { kind: 'column'; columns: Column[] }
  | { kind: 'fixed'; param: string }
  | Constant
  /** A tuple or an array. A list of fixed values counts as an array of one. */
  | { kind: 'list'; items: Term[] }
  /** `columns` are those that it selects. */
  | { kind: 'subquery'; columns: Column[] }
  | Opaque

/** The items of a list at any depth, or else the term itself. */
export const partsOf = (term: Term): Term[] => (term.kind === 'list' ? term.items.flatMap(partsOf) : [term])

export const isFixed = (term: Term) => partsOf(term).every(({ kind }) => kind === 'fixed')

export const columnsIn = (term: Term): Column[] => (term.kind === 'column' ? term.columns : opaque([term]).columns)

/** Something that is made from these terms in an unknown way. */
export function opaque(terms: Term[]): Opaque {
  const columns = new Set<Column>()
  let mayUseFixed = false
  let isRowDependent = false
  function add(term: Term) {
    if (term.kind === 'list') return term.items.forEach(add)
    if ('columns' in term) for (const column of term.columns) columns.add(column)
    mayUseFixed ||= term.kind === 'fixed' || (term.kind === 'opaque' && term.mayUseFixed)
    isRowDependent ||= term.kind === 'opaque' ? term.isRowDependent : 'columns' in term
  }
  terms.forEach(add)
  return { kind: 'opaque', columns: [...columns], mayUseFixed, isRowDependent }
}

/** A name that may be any of these columns. */
export function anyOf(columns: Column[], mayUseFixed = false): Opaque {
  return { kind: 'opaque', columns, mayUseFixed, isRowDependent: true }
}

export const NULL = opaque([])

/** What each value that the term can take is pinned to. */
function pinsOfEach(term: Term, facts: Facts): string[][] {
  if (term.kind === 'fixed') return [[term.param]]
  if (term.kind === 'list') return term.items.map((item) => pinsOf(item, facts))
  const isOneValue = term.kind === 'column' || (term.kind === 'subquery' && term.columns.length === 1)
  return isOneValue ? term.columns.map((column) => facts.pinsOf(column)) : []
}

/** The fixed parameters whose value the term, or each of its items, certainly has. */
export function pinsOf(term: Term, facts: Facts): string[] {
  const [first = [], ...others] = pinsOfEach(term, facts)
  return first.filter((param) => others.every((pins) => pins.includes(param)))
}

/** The term mentions the fixed value or a column that is pinned to it, so it may well equal that value. */
export const mayBeFixed = (term: Opaque, facts: Facts) =>
  term.mayUseFixed || term.columns.some((column) => facts.isPinned(column))
