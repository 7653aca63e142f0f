/*
 * What a query compares with what. This goes by the look of the SQL and resolves no name, so it suits guesses (sample
 * values, a likely tenant column) and proves nothing.
 */
import { childrenOf, contains, withoutAlias, type Expression, type Literal, type Name } from './expression.ts'
import type { Query, Select } from './query.ts'
import { branchesOf, expressionsOf, filtersOf, selectsIn } from './select.ts'

/** An expression, and the SELECT whose tables its names belong to. */
export interface Operand<Kind extends Expression = Expression> {
  expression: Kind
  select: Select
}

export interface Comparison {
  /**
   * An operator of the tree, such as `=` or `NOT IN`, or a function such as `has`. `x IS NULL` and `USING x` are `=`,
   * and so is a condition that compares nothing: `WHERE x` is `x = 1`, and `WHERE NOT x` is `x = 0`.
   */
  operator: string
  /** `match` is anything that is neither of the others, such as `!=`, LIKE or has(). */
  kind: 'equality' | 'order' | 'match'
  left: Operand
  /** Of BETWEEN, each bound is a comparison of its own. */
  right: Operand
  /** It is part of ON, USING, PREWHERE, WHERE, HAVING or QUALIFY. */
  isInFilter: boolean
}

const EQUALITY = /^(=|<=>|(NOT )?IN|IS NOT DISTINCT FROM)$/
const ORDER = /^([<>]=?|(NOT )?BETWEEN)$/
const MATCH = /^(!=|(NOT )?I?LIKE|REGEXP|IS DISTINCT FROM)$/
const MATCHES_TEXT = /^(equals|(starts|ends)With|i?like|match|position)$/i
const MATCHES_ITEM = /^(in|has(Any|All)?|indexOf|countEqual|arrayExists|mapContains)$/i

function kindOf(operator: string): Comparison['kind'] | undefined {
  if (EQUALITY.test(operator)) return 'equality'
  if (ORDER.test(operator)) return 'order'
  return MATCH.test(operator) ? 'match' : undefined
}

function literalAfter({ to }: Expression, value: string | null): Literal {
  return { kind: 'literal', type: value === null ? 'null' : 'number', value: value ?? '', from: to, to }
}

/** What the right side offers to a left side of `width` columns: the rows of a subquery or a list, or itself. */
function rowsOf({ expression, select }: Operand, width: number): Operand[][] {
  const rowIn = (owner: Select, items: Expression[]) => items.map((item) => ({ expression: item, select: owner }))
  if (expression.kind === 'subquery')
    return branchesOf(expression.query).map((inner) => rowIn(inner, expressionsOf(inner).columns.map(withoutAlias)))
  if (expression.kind !== 'list' || width === 1) return [[{ expression, select }]]
  const tuples = expression.items.filter((item) => item.kind === 'list')
  if (tuples.length < expression.items.length) return [rowIn(select, expression.items)]
  return tuples.map(({ items }) => rowIn(select, items))
}

/** `(a, b) = (x, y)` as `a = x` and `b = y`, and `a IN (SELECT x …)` as `a IN x`. */
function pairedUp(comparison: Comparison): Comparison[] {
  const { expression, select } = comparison.left
  const lefts = expression.kind === 'list' ? expression.items : [expression]
  const rows = rowsOf(comparison.right, lefts.length)
  if (rows.length === 0 || rows.some(({ length }) => length !== lefts.length)) return [comparison]
  return rows.flatMap((row) =>
    row.map((right, i) => ({ ...comparison, left: { expression: lefts[i]!, select }, right })),
  )
}

/** The comparisons that one node makes itself. */
function madeBy(node: Expression, select: Select, isInFilter: boolean): Comparison[] {
  const compare = (operator: string, kind: Comparison['kind'], left: Expression, right: Expression): Comparison => {
    return { operator, kind, left: { expression: left, select }, right: { expression: right, select }, isInFilter }
  }
  const [first, ...others] = childrenOf(node)
  if (!first) return []
  const isNullTest =
    (node.kind === 'operation' && node.operator === 'IS NULL') || (node.kind === 'call' && /^isNull$/i.test(node.name))
  if (isNullTest) return [compare('=', 'match', first, literalAfter(node, null))]
  if (node.kind === 'call') {
    const isMatch = MATCHES_TEXT.test(node.name) || MATCHES_ITEM.test(node.name)
    return isMatch ? others.map((other) => compare(node.name, 'match', first, other)) : []
  }
  if (node.kind !== 'operation') return []
  const kind = kindOf(node.operator)
  return kind ? others.flatMap((other) => pairedUp(compare(node.operator, kind, first, other))) : []
}

/** The parts of a condition that compare nothing, such as a flag or a call of a function that we do not know. */
function flagsIn(condition: Expression, select: Select, isWanted = true): Comparison[] {
  if (condition.kind === 'operation' && /^(AND|OR|NOT)$/.test(condition.operator)) {
    const isOperandWanted = condition.operator === 'NOT' ? !isWanted : isWanted
    return condition.operands.flatMap((operand) => flagsIn(operand, select, isOperandWanted))
  }
  const isTest = condition.kind === 'operation' && condition.operator === 'IS NOT NULL'
  if (isTest || madeBy(condition, select, true).length > 0) return []
  const right = { expression: literalAfter(condition, isWanted ? '1' : '0'), select }
  return [{ operator: '=', kind: 'match', left: { expression: condition, select }, right, isInFilter: true }]
}

function comparisonsOfSelect(select: Select): Comparison[] {
  const { nodes, joins } = expressionsOf(select)
  const filters = filtersOf(select)
  const isInFilter = (node: Expression) => filters.some((filter) => contains(filter, node))
  const made = nodes
    .filter(({ kind }) => kind === 'operation' || kind === 'call')
    .flatMap((node) => madeBy(node, select, isInFilter(node)))
  const using = joins
    .flatMap((join) => join.using)
    .map((expression): Comparison => {
      const [left, right] = [expression, { ...expression }].map((each) => ({ expression: each, select }))
      return { operator: '=', kind: 'equality', left: left!, right: right!, isInFilter: true }
    })
  return [...made.reverse(), ...using, ...filters.flatMap((filter) => flagsIn(filter, select))]
}

/** Every comparison at any depth of the query. One that is inside another comes before it. */
export const comparisonsIn = (query: Query): Comparison[] => selectsIn(query).flatMap(comparisonsOfSelect)

/** The names and literals that an operand is made of. Of a subquery, only those that it selects. */
export function leavesOf(operand: Operand): Operand<Name | Literal>[] {
  const leaves: Operand<Name | Literal>[] = []
  function visit({ expression, select }: Operand) {
    if (expression.kind === 'name' || expression.kind === 'literal') leaves.push({ expression, select })
    else if (expression.kind === 'subquery') rowsOf({ expression, select }, 1).flat().forEach(visit)
    else for (const child of childrenOf(expression)) visit({ expression: child, select })
  }
  visit(operand)
  return leaves
}

function isLambdaVariable({ expression, select }: Operand<Name | Literal>): boolean {
  if (expression.kind !== 'name') return false
  const { lambdas } = expressionsOf(select)
  return lambdas.some((lambda) => lambda.variables.includes(expression.path[0]!) && contains(lambda, expression))
}

/** The names in an operand, but for the variables of lambdas. */
export function namesOf(operand: Operand): Operand<Name>[] {
  return leavesOf(operand).filter(
    (leaf): leaf is Operand<Name> => leaf.expression.kind === 'name' && !isLambdaVariable(leaf),
  )
}

export interface ComparedValue {
  value: Name | Literal
  /** The innermost comparison around the value. */
  comparison: Comparison
  /** The other names in it, on either side. A template's placeholders are among them. */
  columns: Operand<Name>[]
}

/** Which columns each value is compared with. `isValue` picks the values: a literal, a tag's placeholder or an alias. */
export function columnsComparedWith(
  comparisons: Comparison[],
  isValue: (leaf: Name | Literal) => boolean,
): ComparedValue[] {
  const found: ComparedValue[] = []
  const placed = new Map<Expression, Comparison>()
  for (const comparison of comparisons) {
    const sides = [comparison.left, comparison.right]
    const leaves = [...leavesOf(comparison.left), ...leavesOf(comparison.right)]
    for (const { expression: value } of leaves.filter(({ expression }) => isValue(expression))) {
      // `x BETWEEN a AND b` has the same left side twice.
      if ((placed.get(value) ?? comparison).left.expression !== comparison.left.expression) continue
      const columns = sides.flatMap(namesOf).filter(({ expression }) => expression !== value)
      // In `arrayExists(x -> x = value, tags)`, the column is further out.
      if (columns.length === 0 && leaves.some(isLambdaVariable)) continue
      placed.set(value, comparison)
      found.push({ value, comparison, columns })
    }
  }
  return found
}
