/* ANY, SEMI and ASOF joins pick one match before WHERE runs, so their ON alone must keep the tenants apart. */
import type { Source } from '../../sql/from.ts'
import type { Cause } from '../cause.ts'
import type { Facts, Mode } from './facts.ts'
import { isJoin, restrictedBy, type Joins } from './joins.ts'
import { ALWAYS, pinning, type Predicate } from './predicates.ts'
import { unknownRead, type Read } from './relation.ts'
import { allColumnsOf, type Table } from './scope.ts'

/** The sides of which the join keeps one row for each key, each with its opposite. */
function pickedSides({ sources, tables }: Joins, index: number): { picked: Table[]; other: Table[] }[] {
  const source = sources[index]!
  if (!isJoin(source, 'ANY', 'SEMI', 'ASOF')) return []
  const ofLeft = { picked: tables.slice(0, index), other: [tables[index]!] }
  const ofRight = { picked: ofLeft.other, other: ofLeft.picked }
  if (isJoin(source, 'RIGHT')) return [ofLeft]
  return isJoin(source, 'ANY') && !isJoin(source, 'LEFT') ? [ofLeft, ofRight] : [ofRight]
}

/** Whether the last of the joins chooses among one tenant's rows of the read. */
function picksWithinTenant(read: Read, other: Table[], joins: Joins, facts: Facts, mode: Mode): boolean {
  const on = joins.conditions[joins.sources.length - 1] ?? ALWAYS
  const isRestrictedWith = (pins: Predicate[]) => restrictedBy(joins, [on, ...pins], mode).has(read)
  const columns = allColumnsOf(other)
  const knownPins = columns.flatMap((column) => facts.pinsOf(column).map((param) => pinning([column], param)))
  if (isRestrictedWith(knownPins)) return true
  // Matched on the other side's tenant column, all candidates are one tenant's, whichever a later filter keeps.
  const tenantColumns = columns.filter(({ restricts }) => restricts.length > 0)
  return tenantColumns.some((column) => read.params.some((param) => isRestrictedWith([pinning([column], param)])))
}

const picksFirst = ({ join }: Source, { table }: Read): Cause => ({
  code: 'join-picks-first',
  message: `${join!.words.join(' ')} JOIN picks a row of ${table} before WHERE runs, so another tenant's row can take the place of this one's.`,
  fix: `Match the tenant in ON too, or filter ${table} in a subquery before the join.`,
})

/** Notes on each read that such a join picks from across tenants that a later filter won't settle it. */
export function flagAnyJoins(joins: Joins, facts: Facts, mode: Mode) {
  for (const [index, source] of joins.sources.entries()) {
    for (const { picked, other } of pickedSides(joins, index)) {
      const upToHere = { ...joins, sources: joins.sources.slice(0, index + 1) }
      for (const read of picked.flatMap(({ relation }) => relation.openReads)) {
        if (read.ifRestricted || picksWithinTenant(read, other, upToHere, facts, mode)) continue
        read.ifRestricted = unknownRead(picksFirst(source, read), source)
      }
    }
  }
}
