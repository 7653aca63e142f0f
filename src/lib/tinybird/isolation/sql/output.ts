/* The result of a SELECT as its readers see it: which columns are pinned, and which reads a later filter could restrict. */
import { nodesIn } from '../../sql/expression.ts'
import type { Select } from '../../sql/query.ts'
import { asName, expressionsOf } from '../../sql/select.ts'
import type { Cause } from '../cause.ts'
import { computingSteps, selectingSteps, type CrossRowStep } from './cross-row.ts'
import type { Facts, Mode } from './facts.ts'
import type { FilteredRows } from './filtering.ts'
import { AGGREGATE_FUNCTIONS } from './functions.ts'
import { plainColumn, unknownRead, type Column, type Read, type Relation } from './relation.ts'
import type { Scope } from './scope.ts'
import { finalNames, selectListOf, unlistedColumn, type SelectedColumn } from './select-list.ts'
import { termOf } from './term-of.ts'
import { columnsIn, mayBeFixed, opaque, pinsOf, type Term } from './term.ts'

export interface Rows extends FilteredRows {
  /** Those of its tables and of its subqueries. */
  openReads: Read[]
}

/** A later filter can restrict only the reads whose rows are the SELECT's own. */
function openInTables({ tables }: Scope, { openReads }: Rows): Read[] {
  return tables.flatMap(({ relation }) => relation.openReads).filter((read) => openReads.includes(read))
}

function pinsOfColumn(term: Term, facts: Facts, { params }: Mode): string[] {
  if (term.kind === 'list') return []
  return facts.isImpossible && term.kind === 'column' ? params : pinsOf(term, facts)
}

const mixesBeforeFilter = ({ construct }: CrossRowStep, { table }: Read): Cause => ({
  code: 'mixes-before-filter',
  message: `${construct} runs on all tenants' rows of ${table}, before the filter by the tenant.`,
  fix: 'Filter by the tenant first, or make the tenant column a plain key of that step.',
})

/** A later filter settles a read only if every cross-row step has the read's tenant column among its keys. */
function flagCrossRowSteps(select: Select, scope: Scope, reads: Read[]) {
  if (reads.length === 0) return
  const steps = [...selectingSteps(select, scope), ...computingSteps(select, scope)]
  for (const read of reads) {
    const isTenantKey = (key: Term) =>
      key.kind === 'column' && key.columns.some(({ restricts }) => restricts.includes(read))
    const step = steps.find(({ keys }) => !keys.some(isTenantKey))
    if (step) read.ifRestricted ??= unknownRead(mixesBeforeFilter(step, read), step.at)
  }
}

/** Only a plain copy of a column does what that column does. */
export function strictOutput(select: Select, scope: Scope, rows: Rows, mode: Mode): Relation {
  const reads = openInTables(scope, rows)
  flagCrossRowSteps(select, scope, reads)
  const { columns: selected, placed, isPartial } = selectListOf(select, scope)
  const names = finalNames(selected, isPartial)
  const columns = selected.map(({ term, isGuess }, i): Column => {
    if (isGuess) return plainColumn(names[i]!)
    const copied = term.kind === 'column' ? term.columns : []
    return {
      name: names[i]!,
      pinned: pinsOfColumn(term, rows.facts, mode),
      restricts: reads.filter((read) => rows.wouldRestrict(copied, read)),
      mayBeDefault: copied.some((column) => rows.defaulted.has(column)),
    }
  })
  return { columns, placed, isPartial, openReads: rows.openReads }
}

/** The reads whose tenants no window and no function such as neighbor() is sure to mix. */
function unmixedReads(select: Select, scope: Scope, rows: Rows): Read[] {
  const reads = openInTables(scope, rows)
  const steps = reads.length > 0 ? computingSteps(select, scope) : []
  return reads.filter((read) => steps.every(({ keys }) => keys.some((key) => rows.wouldRestrict(columnsIn(key), read))))
}

function isAggregate({ expression }: SelectedColumn): boolean {
  const nodes = expression ? nodesIn([expression]) : []
  return nodes.some((node) => node.kind === 'call' && AGGREGATE_FUNCTIONS.test(node.name))
}

/** The columns that GROUP BY mentions, also by position or by ALL. */
function groupKeysOf(select: Select, scope: Scope, selected: SelectedColumn[]): Column[] {
  return expressionsOf(select).groupBy.flatMap((key) => {
    const isAll = asName(key)?.name.toUpperCase() === 'ALL'
    const meant = selected.filter((column, i) =>
      isAll ? !isAggregate(column) : key.kind === 'literal' && key.value === `${i + 1}`,
    )
    return [termOf(key, scope), ...meant.map(({ term }) => term)].flatMap(columnsIn)
  })
}

/** The columns that a selected one may be a copy of. `any(org_id)` is none, unless org_id is a key of the GROUP BY. */
function possibleOriginals(column: SelectedColumn, groupKeys: Column[]): Column[] {
  const mentioned = columnsIn(column.term)
  return isAggregate(column) ? mentioned.filter((each) => groupKeys.includes(each)) : mentioned
}

/** An expression that isn't understood may do what any column that it mentions does. */
export function lenientOutput(select: Select, scope: Scope, rows: Rows, mode: Mode): Relation {
  const reads = unmixedReads(select, scope, rows)
  const { columns: listed, placed, isPartial } = selectListOf(select, scope)
  const selected = isPartial ? [...listed, unlistedColumn(scope)] : listed
  const names = finalNames(selected, false)
  const groupKeys = groupKeysOf(select, scope, listed)
  const columns = selected.map((column, i): Column => {
    const { term } = column
    const originals = possibleOriginals(column, groupKeys)
    const restricts = reads.filter((read) => rows.wouldRestrict(originals, read))
    const isTest = opaque([term]).mayUseFixed && !select.clauses.GROUP
    const isPerhapsFixed = term.kind === 'opaque' && mayBeFixed(term, rows.facts)
    return {
      name: names[i]!,
      pinned: isPerhapsFixed ? mode.params : pinsOfColumn(term, rows.facts, mode),
      restricts,
      mayBeTest: restricts.length > 0 && (isTest || originals.some(({ mayBeTest }) => mayBeTest)),
    }
  })
  return { columns, placed, isPartial, openReads: rows.openReads }
}
