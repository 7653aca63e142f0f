/* In `SELECT sum(n) AS n … WHERE n > 0`, the last `n` is the alias. ClickHouse then complains of the sum, far from it. */
import type { Range } from '../../finding.ts'
import type { Link } from '../endpoint/chain.ts'
import type { QueryFailure } from '../run/types.ts'
import { nodesIn, type Alias, type Expression } from '../sql/expression.ts'
import type { Select } from '../sql/query.ts'
import { expressionsOf, selectsIn } from '../sql/select.ts'

export interface MisusedAlias {
  name: string
  use: Range
  /** The alias has the name of a column that it is made from. */
  hidesColumn: boolean
}

/** "Aggregate function sum(n) AS n is found in WHERE", or "… is found inside another aggregate function". */
const MISPLACED_AGGREGATE = / AS `?(\w+)`? is found (in|inside) /
/** What `maxMerge(n)` says once `n` is its own result. */
const MERGED_TWICE = /aggregate function with Merge suffix/
const AGGREGATE = /^(sum|count|min|max|avg|uniq|any|arg|group|quantile|median|topK|stddev|var)|Merge/i

const isNamed = (node: Expression, name: string) => node.kind === 'name' && node.path.join('.') === name
const isInside = (inner: Range, outer: Range) => outer.from <= inner.from && inner.to <= outer.to

/** The parts of a SELECT in which an aggregate may not stand. */
function forbiddenParts(select: Select, isInClause: boolean): Expression[] {
  const { nodes, joins, prewhere, where, groupBy } = expressionsOf(select)
  if (!isInClause) return nodes.filter((node) => node.kind === 'call' && AGGREGATE.test(node.name))
  return [...joins.map(({ on }) => on), prewhere, where, ...groupBy].filter((part) => part !== undefined)
}

function misuseOf(alias: Alias, forbidden: Expression[]): MisusedAlias | undefined {
  const { name, value } = alias
  const use = nodesIn(forbidden).find((node) => isNamed(node, name) && !isInside(node, alias))
  return use && { name, use, hidesColumn: nodesIn([value]).some((node) => isNamed(node, name)) }
}

/** The use of an aggregate's alias that this failure comes from, if it comes from one. */
export function misusedAlias({ parsed }: Link, { error: message }: QueryFailure): MisusedAlias | undefined {
  const [, named, relation] = MISPLACED_AGGREGATE.exec(message) ?? []
  if (!named && !MERGED_TWICE.test(message)) return undefined
  const misuses = selectsIn(parsed!.query).flatMap((select) => {
    const aliases = expressionsOf(select).nodes.filter((node) => node.kind === 'alias')
    const forbidden = forbiddenParts(select, relation === 'in')
    return aliases.flatMap((alias) => misuseOf(alias, forbidden) ?? [])
  })
  return misuses.find(({ name, hidesColumn }) => (named ? name === named : hidesColumn))
}
