/* What follows from a condition: which columns it pins to the fixed value, and so which reads it restricts. */
import { Facts, type Mode } from './facts.ts'
import { conjunctsOf, type Predicate } from './predicates.ts'
import type { Column } from './relation.ts'
import { columnsIn, mayBeFixed, opaque, pinsOf, type Opaque, type Term } from './term.ts'

export interface Learning extends Mode {
  /** Columns whose pins say nothing of what they equal: the '' of one unmatched row equals that of another. */
  defaulted?: ReadonlySet<Column>
}

/** `left = right`, or `left IN right` where the right side is a set. */
interface Equation {
  left: Term
  right: Term
  isSet: boolean
}

/** For a condition that isn't understood. Strictly it says nothing. Leniently it does all that it possibly could. */
function assumeItRestricts(term: Opaque, facts: Facts, { isLenient, params }: Mode) {
  if (!isLenient) return
  if (!term.isRowDependent) facts.isImpossible = true
  if (mayBeFixed(term, facts)) facts.pin(term.columns, params)
}

/** The items of a list, or the columns of a subquery that selects several. */
function itemsOf(term: Term): Term[] | undefined {
  if (term.kind === 'list') return term.items
  if (term.kind !== 'subquery' || term.columns.length < 2) return undefined
  return term.columns.map((column) => ({ kind: 'subquery', columns: [column] }))
}

/** A comparison of tuples as one equation for each item. Undefined where the items can't be paired. */
function splitTuple(lefts: Term[], { right, isSet }: Equation): Equation[] | undefined {
  const rights = itemsOf(right)
  if (!rights) return undefined
  const rows = rights.flatMap((row) => (row.kind === 'list' && row.items.length === lefts.length ? [row.items] : []))
  // `(a, b) IN ((1, 2), (3, 4))` says `a IN (1, 3)` and `b IN (2, 4)`.
  if (isSet && rows.length > 0 && rows.length === rights.length)
    return lefts.map((left, i) => ({ left, right: { kind: 'list', items: rows.map((row) => row[i]!) }, isSet }))
  const isMixedSet = isSet && rights.some(({ kind }) => kind === 'list')
  if (rights.length !== lefts.length || isMixedSet) return undefined
  return lefts.map((left, i) => ({ left, right: rights[i]!, isSet: isSet && right.kind === 'subquery' }))
}

/** Each side passes its pins to the other. */
function passPins({ left, right, isSet }: Equation, facts: Facts, { defaulted, isLenient }: Learning) {
  function pinsToPass(term: Term): string[] {
    const mayBeDefault = defaulted?.size && columnsIn(term).some((column) => defaulted.has(column))
    return mayBeDefault ? [] : pinsOf(term, facts)
  }
  if (left.kind === 'column') facts.pin(left.columns, pinsToPass(right))
  if (right.kind === 'column' && !isSet) facts.pin(right.columns, pinsToPass(left))
  // The rows of a set that match nothing have no effect, so a pinned left side restricts it too.
  if (right.kind === 'subquery' && isSet && right.columns.length === 1) facts.pin(right.columns, pinsToPass(left))
  // A row that lists the tenant among others is the tenant's, but what is joined on that list need not be.
  if (right.kind === 'column' && isSet) {
    for (const column of right.columns.filter(({ isStored }) => isStored ?? isLenient))
      for (const param of pinsOf(left, facts)) facts.restrictBy(column, param)
  }
}

function isUnderstood({ left, right }: Equation): boolean {
  const sides = [left, ...(itemsOf(right) ?? [right])]
  if (sides.some((side) => side.kind === 'opaque' && (side.mayUseFixed || side.columns.length > 0))) return false
  return opaque([left, right]).isRowDependent || (left.kind === 'fixed' && right.kind === 'fixed')
}

function equate(equation: Equation, facts: Facts, mode: Learning) {
  const { left, right } = equation
  if (left.kind === 'list') {
    const pairs = splitTuple(left.items, equation)
    if (pairs) for (const pair of pairs) equate(pair, facts, mode)
    else assumeItRestricts(opaque([left, right]), facts, mode)
    return
  }
  passPins(equation, facts, mode)
  if (mode.isLenient && !isUnderstood(equation)) assumeItRestricts(opaque([left, right]), facts, mode)
}

function learnAll(parts: Predicate[], facts: Facts, mode: Learning) {
  const bounds = parts.filter((part) => part.kind === 'bound')
  const isClosedIn = new Set(bounds.map(({ side }) => side)).size === 2
  if (isClosedIn) assumeItRestricts(opaque(bounds.map(({ term }) => term)), facts, mode)
  facts.saturate(() => {
    for (const part of parts) learn(part, facts, mode)
  })
}

/** Adds to `facts` what holds wherever the predicate does, and returns them. */
export function learn(predicate: Predicate, facts: Facts, mode: Learning): Facts {
  switch (predicate.kind) {
    case 'never':
      facts.isImpossible = true
      break
    case 'equal':
    case 'member':
      equate({ left: predicate.left, right: predicate.right, isSet: predicate.kind === 'member' }, facts, mode)
      break
    case 'and':
      learnAll(conjunctsOf(predicate), facts, mode)
      break
    case 'or':
      facts.add(Facts.common(predicate.parts.map((part) => learn(part, facts.copy(), mode))))
      break
    case 'shared':
      learn(mode.isLenient ? predicate.own : predicate.whole, facts, mode)
      break
    case 'opaque':
      assumeItRestricts(predicate.term, facts, mode)
  }
  return facts
}
