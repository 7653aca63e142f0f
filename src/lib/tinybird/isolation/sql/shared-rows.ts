/* Tells `org_id IN (mine, 'global')`, and its form with OR, from a condition that lets any tenant through. */
import type { Constant } from './constants.ts'
import type { Predicate } from './predicates.ts'
import type { Scope } from './scope.ts'
import type { Term } from './term.ts'

/** `''`, `0` or the UUID of zeros */
const DEFAULT_VALUE = /^[0-]*$/

/** Those of the terms that name a tenant in the pipe's own text, where `column` is a tenant column. */
function tenantsAmong(terms: Term[], column: Term, { mayFillDefaults }: Scope): Constant[] {
  if (column.kind !== 'column' || !column.columns.some(({ restricts }) => restricts.length > 0)) return []
  // Rows that a join or a ROLLUP fills with the default are made from any tenant's.
  const isDefaultStored = !mayFillDefaults && column.columns.every(({ isStored }) => isStored)
  return terms
    .filter((term) => term.kind === 'constant')
    .filter(({ written, value }) => written && (isDefaultStored || !DEFAULT_VALUE.test(value)))
}

/** The written tenants to which a condition keeps the rows. */
function tenantsIn(predicate: Predicate, scope: Scope): Constant[] {
  if (predicate.kind === 'and') return predicate.parts.flatMap((part) => tenantsIn(part, scope))
  if (predicate.kind !== 'equal' && predicate.kind !== 'member') return []
  const { left, right } = predicate
  const terms = right.kind === 'list' ? right.items : [right]
  const values = tenantsAmong(terms, left, scope)
  return values.length === terms.length ? values : tenantsAmong([left], right, scope)
}

/** The predicate as a `shared` one, if it is that. */
export function withSharedRows(whole: Predicate, scope: Scope): Predicate {
  if (whole.kind === 'member' && whole.right.kind === 'list') {
    const values = tenantsAmong(whole.right.items, whole.left, scope)
    const items = whole.right.items.filter((item) => !values.includes(item as Constant))
    if (values.length > 0 && items.length > 0)
      return { kind: 'shared', values, whole, own: { ...whole, right: { kind: 'list', items } } }
  }
  if (whole.kind === 'or') {
    const values = whole.parts.flatMap((part) => tenantsIn(part, scope))
    const parts = whole.parts.filter((part) => tenantsIn(part, scope).length === 0)
    if (values.length > 0 && parts.length > 0) return { kind: 'shared', values, whole, own: { kind: 'or', parts } }
  }
  return whole
}
