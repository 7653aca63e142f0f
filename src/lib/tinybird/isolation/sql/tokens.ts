/* A placeholder can stand where no expression can, as for a type or an operator, so it is looked for among tokens. */
import type { Item } from '../../sql/items.ts'
import type { Select } from '../../sql/query.ts'
import { expressionsOf } from '../../sql/select.ts'
import { NeedsExpansion, type Placeholders } from '../placeholders.ts'
import type { PlacedPlaceholder } from './scope.ts'
import { isInJoinCondition } from './unsupported.ts'

type Visitor = (item: Item, index: number, siblings: Item[]) => void

/** Visits each item at any depth, but not those of subqueries. */
export function walkItems(items: Item[], visit: Visitor) {
  items.forEach((item, index) => {
    visit(item, index, items)
    if (item.type === 'group' && !item.query) walkItems(item.items, visit)
  })
}

/** Visits the items of all expressions in a SELECT. */
export function walkExpressionItems({ clauses, sources, arrayJoins }: Select, visit: Visitor) {
  for (const items of Object.values(clauses))
    if (items !== clauses.FROM && items !== clauses.SETTINGS) walkItems(items, visit)
  for (const { join } of sources) if (join?.on) walkItems(join.on, visit)
  for (const items of arrayJoins) walkItems(items, visit)
}

export function placeholdersIn(select: Select, placeholders: Placeholders): PlacedPlaceholder[] {
  const found: PlacedPlaceholder[] = []
  walkExpressionItems(select, (item) => {
    const placeholder = placeholders.of(item)
    if (placeholder) found.push({ placeholder, from: item.from, to: item.to })
  })
  return found
}

/** Throws a `NeedsExpansion` for a collapsed block that could change more than the expression that it stands in. */
export function expandMisplacedBlocks(select: Select, printed: PlacedPlaceholder[], placeholders: Placeholders) {
  const { WITH = [], FROM = [], SETTINGS = [] } = select.clauses
  for (const item of FROM) {
    const block = placeholders.blockAt(item)
    if (block && (block.hasComma || !isInJoinCondition(select, item))) throw new NeedsExpansion(block)
  }
  for (const item of [...WITH, ...SETTINGS]) placeholders.expand(item)

  // Where the AND of a BETWEEN came with an optional block, the BETWEEN takes the next AND whenever the block is absent.
  for (const node of expressionsOf(select).nodes) {
    if (node.kind !== 'operation' || !node.operator.endsWith('BETWEEN')) continue
    const [, lower, upper] = node.operands
    for (const { placeholder, from, to } of printed) {
      const isBesideAnd = to === lower?.to || from === upper?.from
      if (isBesideAnd && placeholder.kind === 'block' && placeholder.separator) throw new NeedsExpansion(placeholder)
    }
  }
}
