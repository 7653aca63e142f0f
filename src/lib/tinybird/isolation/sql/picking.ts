import { settingOf, sortingKeyOf } from '../../datafile/resource.ts'
import type { Datasource } from '../../datafile/types.ts'
import type { Source } from '../../sql/from.ts'
import { isParens, readItems, splitAtCommas } from '../../sql/items.ts'
import { doubt } from '../doubt.ts'
import { Marks } from '../marks.ts'
import type { Facts } from './facts.ts'
import { factsAfterJoins, pinning, type Joined } from './joins.ts'
import type { Predicate, Stance } from './predicates.ts'
import { doubtful, type Exposure, type Relation } from './relation.ts'
import { emptyScope, type Table } from './scope.ts'
import { partsOf } from './term.ts'
import { termOf } from './terms.ts'

/** The sides of which a join keeps one row for each key. Of an ANTI join's other side, nothing is left for WHERE to test. */
function pickedSides(words: string[]): ('left' | 'right')[] {
  if (!words.some((word) => /^(ANY|SEMI|ASOF)$/.test(word))) return []
  if (words.includes('RIGHT')) return ['left']
  return words.includes('ANY') && !words.includes('LEFT') ? ['left', 'right'] : ['right']
}

/** ANY, SEMI and ASOF joins pick a match before WHERE runs, so ON alone must keep the tenants apart. */
export function doubtPickingJoins(joined: Joined, facts: Facts, stance: Stance) {
  for (const [index, source] of joined.sources.entries()) {
    const words = source.join?.words ?? []
    const upToHere = { ...joined, sources: joined.sources.slice(0, index + 1) }
    for (const side of pickedSides(words)) {
      const sides: Record<typeof side, Table[]> = {
        left: joined.tables.slice(0, index),
        right: [joined.tables[index]!],
      }
      const columns = sides[side === 'left' ? 'right' : 'left'].flatMap(({ relation }) => relation.columns)
      const known = columns.flatMap((column) => facts.pinsOf(column).map((param) => pinning([column], param)))
      const on = joined.conditions[index] ?? { kind: 'always' }
      const isRestrictedBy = (exposure: Exposure, pins: Predicate[]) =>
        factsAfterJoins(upToHere, { kind: 'and', parts: [on, ...pins] }, stance).restricted.has(exposure)
      // Matched on the other side's tenant column, all candidates are one tenant's, whichever a later filter keeps.
      const isKeptApart = (exposure: Exposure) =>
        isRestrictedBy(exposure, known) ||
        columns.some(
          (column) =>
            column.guards.length > 0 &&
            exposure.params.some((param) => isRestrictedBy(exposure, [pinning([column], param)])),
        )
      for (const exposure of sides[side].flatMap(({ relation }) => relation.exposures)) {
        if (exposure.obstacle || isKeptApart(exposure)) continue
        const cause = doubt(
          'join-picks-first',
          `${words.join(' ')} JOIN picks a row of ${exposure.table} before WHERE runs, so another tenant's row can take the place of this one's.`,
          `Match the tenant in ON too, or filter ${exposure.table} in a subquery before the join.`,
        )
        exposure.obstacle = doubtful(cause, source)
      }
    }
  }
}

/** FINAL merges the rows that have one sorting key, whoever they belong to. */
export function doubtFinal(source: Source, relation: Relation, datasource: Datasource) {
  if (!/\wMergeTree/.test(settingOf(datasource, 'ENGINE') ?? '')) return
  const key = sortingKeyOf(datasource)
  const { items } = readItems(key)
  const scope = { ...emptyScope(new Marks()), tables: [{ names: [], relation, using: [] }] }
  const inKey = splitAtCommas(items.length === 1 && isParens(items[0]) ? items[0].items : items)
    .flatMap((each) => partsOf(termOf(each, scope)))
    .flatMap((term) => (term.kind === 'column' ? term.columns : []))
  for (const exposure of relation.exposures) {
    const column = relation.columns.find(({ guards }) => guards.includes(exposure))
    if (!column || inKey.some(({ guards }) => guards.includes(exposure))) continue
    const cause = doubt(
      'final-merges-tenants',
      `FINAL merges the rows of ${datasource.name} by its sorting key (${key || 'none'}), which lacks ${column.name}, so another tenant's row can replace this one's.`,
      `Add ${column.name} to the ENGINE_SORTING_KEY of ${datasource.name}.`,
    )
    exposure.obstacle ??= doubtful(cause, source.final ?? source)
  }
}
