import { cached } from '../../../memo.ts'
import { listOf } from '../../../text/wording.ts'
import type { Expression } from '../../sql/expression.ts'
import { quoteString } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import { expressionsOf } from '../../sql/select.ts'
import type { Cause } from '../cause.ts'
import { flagAnyJoins } from './any-joins.ts'
import type { Constant } from './constants.ts'
import { crossRowCallOf, hasTotals } from './cross-row.ts'
import type { Facts, Mode } from './facts.ts'
import { joinsOf, restrictedBy, rowsAfterJoins, type JoinedRows, type Joins } from './joins.ts'
import { allOf, conjunctsOf, pinning, readPredicate, type Predicate } from './predicates.ts'
import { unknownRead, type Column, type Read } from './relation.ts'
import type { Scope } from './scope.ts'

/** What is known of the rows that pass a SELECT's joins and filters. */
export interface FilteredRows extends JoinedRows {
  /** Whether a later filter that pinned these columns would restrict the read, directly or through a join. */
  wouldRestrict(columns: Column[], read: Read): boolean
}

/** The conditions that run before one tenant's rows can affect another's. */
function conditionsOf(select: Select, scope: Scope, { isLenient }: Mode): (Expression | undefined)[] {
  const { prewhere, where, having, qualify } = expressionsOf(select)
  const isHavingLate = crossRowCallOf(select) !== undefined || (!isLenient && hasTotals(select, scope))
  return [prewhere, where, isHavingLate ? undefined : having, isLenient ? qualify : undefined]
}

function readsSharedRows({ table }: Read, values: Constant[]): Cause {
  const names = listOf([...new Set(values.map(({ value, isText }) => (isText ? quoteString(value) : value)))])
  return {
    code: 'shared-rows',
    message: `Besides the tenant's own rows of ${table}, every caller reads those of ${names}. That is safe only if they are shared defaults.`,
    fix: 'Keep the defaults in a data source of their own and declare it shared, or declare why the endpoint crosses tenants.',
  }
}

const withoutSharedRows = (predicate: Predicate) =>
  allOf(conjunctsOf(predicate).map((part) => (part.kind === 'shared' ? part.own : part)))

/** A read that would be restricted but for rows such as 'global' stays unknown, with a cause that names them. */
function flagSharedRows(joins: Joins, filter: Predicate, facts: Facts, mode: Mode) {
  const values = [filter, ...joins.conditions]
    .flatMap((each) => (each ? conjunctsOf(each) : []))
    .flatMap((part) => (part.kind === 'shared' ? part.values : []))
  if (values.length === 0) return
  const conditions = joins.conditions.map((each) => each && withoutSharedRows(each))
  for (const read of restrictedBy({ ...joins, conditions }, [withoutSharedRows(filter)], mode)) {
    if (facts.restricted.has(read)) continue
    read.ifRestricted ??= unknownRead(readsSharedRows(read, values), values[0]!.written)
    facts.restricted.add(read)
  }
}

/** In the strict mode this also sets `ifRestricted` on the reads in `scope`. */
export function filterRows(select: Select, scope: Scope, mode: Mode): FilteredRows {
  const filter = allOf(conditionsOf(select, scope, mode).flatMap((each) => (each ? readPredicate(each, scope) : [])))
  const joins = joinsOf(select, scope)
  const rows = rowsAfterJoins(joins, filter, mode)
  if (!mode.isLenient) {
    flagAnyJoins(joins, rows.facts, mode)
    flagSharedRows(joins, filter, rows.facts, mode)
  }

  const answers = new Map<Column | Column[], Map<string, ReadonlySet<Read>>>()
  function wouldRestrict(columns: Column[], read: Read): boolean {
    if (!columns.some(({ restricts }) => restricts.length > 0)) return false
    const key = columns.length === 1 ? columns[0]! : columns
    const param = read.params[0] ?? ''
    const byParam = cached(answers, key, () => new Map())
    return cached(byParam, param, () => restrictedBy(joins, [filter, pinning(columns, param)], mode)).has(read)
  }
  return { ...rows, wouldRestrict }
}
