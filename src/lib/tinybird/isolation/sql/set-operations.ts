import { Facts, type Mode } from './facts.ts'
import { stillOpen, type Column, type Relation } from './relation.ts'

/** Columns meet by position, and take their names from the first part. */
function unionOf(parts: Relation[], { isLenient }: Mode): Relation {
  const first = parts[0]!
  if (parts.length === 1) return first
  const placed = Math.min(...parts.map((part) => part.placed))
  // Any column whose position isn't known may be the one that a later filter tests.
  const unplaced = isLenient ? parts.flatMap(({ columns }) => columns.slice(placed)) : []
  const columns = first.columns.map(({ name, pinned }, i): Column => {
    if (i >= placed)
      return { name, pinned: isLenient ? pinned : [], restricts: unplaced.flatMap((each) => each.restricts) }
    const met = parts.map((part) => part.columns[i]!)
    return {
      name,
      pinned: pinned.filter((param) => met.every((column) => column.pinned.includes(param))),
      restricts: met.flatMap(({ restricts }) => restricts),
      mayBeDefault: met.some(({ mayBeDefault }) => mayBeDefault),
    }
  })
  return { columns, placed, isPartial: first.isPartial, openReads: parts.flatMap(({ openReads }) => openReads) }
}

/** INTERSECT and EXCEPT. A row of one part acts only on equal rows of the other, so a pinned column restricts both. */
function matched(left: Relation, operator: string, right: Relation, mode: Mode): Relation {
  const union = unionOf([left, right], mode)
  const kept = operator === 'INTERSECT' ? [left, right] : [left]
  const facts = new Facts()
  const pins = union.columns.map((column, i) => {
    const params = i < union.placed ? kept.flatMap((side) => side.columns[i]!.pinned) : column.pinned
    for (const param of params) facts.restrictBy(column, param)
    return [...new Set(params)]
  })
  const columns = union.columns.map((column, i) => ({
    ...column,
    pinned: pins[i]!,
    restricts: column.restricts.filter((read) => !facts.restricted.has(read)),
  }))
  return { ...union, columns, openReads: stillOpen(union.openReads, facts.restricted) }
}

/** Joins the parts of a query by its operators. INTERSECT binds first, and the rest go from left to right. */
export function combined([first, ...others]: Relation[], operators: string[], mode: Mode): Relation {
  const operands = [{ operator: 'UNION', relation: first! }]
  for (const [i, relation] of others.entries()) {
    const last = operands.at(-1)!
    const operator = operators[i]!
    if (operator === 'INTERSECT') last.relation = matched(last.relation, operator, relation, mode)
    else operands.push({ operator, relation })
  }
  let united: Relation[] = []
  for (const { operator, relation } of operands) {
    if (operator === 'UNION') united.push(relation)
    else united = [matched(unionOf(united, mode), operator, relation, mode)]
  }
  return unionOf(united, mode)
}
