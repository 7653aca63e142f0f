import type { Select } from '../../sql/query.ts'
import { factsAfterJoins, joinConditions, pinning } from './joins.ts'
import { hasTotals, looksAcrossRows } from './mixing.ts'
import type { Rows } from './output.ts'
import { doubtPickingJoins } from './picking.ts'
import { readPredicate, type Predicate, type Stance } from './predicates.ts'
import type { Scope } from './scope.ts'
import { doubtSharedRows } from './shared-rows.ts'

function filterOf(select: Select, scope: Scope, { isLenient }: Stance): Predicate {
  const { clauses } = select
  const filters = [
    clauses.PREWHERE,
    clauses.WHERE,
    hasTotals(select, scope) || looksAcrossRows(select) ? undefined : clauses.HAVING,
    isLenient ? clauses.QUALIFY : undefined,
  ]
  return { kind: 'and', parts: filters.flatMap((items) => (items ? readPredicate(items, scope) : [])) }
}

/** What holds in the rows that pass a SELECT's joins and filters. A proof also puts obstacles on the reads in `scope`. */
export function filterRows(select: Select, scope: Scope, stance: Stance): Pick<Rows, 'facts' | 'ifPinned'> {
  const filter = filterOf(select, scope, stance)
  const joined = { sources: select.sources, conditions: joinConditions(select, scope), tables: scope.tables }
  const facts = factsAfterJoins(joined, filter, stance)
  if (!stance.isLenient) {
    doubtPickingJoins(joined, facts, stance)
    doubtSharedRows(joined, filter, facts, stance)
  }
  return {
    facts,
    ifPinned: (columns, param) =>
      factsAfterJoins(joined, { kind: 'and', parts: [filter, pinning(columns, param)] }, stance),
  }
}
