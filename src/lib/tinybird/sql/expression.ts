/* The tree of one SQL expression. parse-expression.ts builds it. Brackets that only group leave no node. */
import type { Range } from '../../finding.ts'
import type { Group } from './items.ts'
import type { Token } from './lex.ts'
import type { Query } from './query.ts'

export interface Literal extends Range {
  kind: 'literal'
  type: 'string' | 'number' | 'null'
  /** Without quotes. TRUE and FALSE are the numbers 1 and 0. */
  value: string
}

/** `column`, `table.column` or `column.field`. The placeholder of a template tag is a name too. */
export interface Name extends Range {
  kind: 'name'
  /** Without quotes. */
  path: string[]
  tokens: Token[]
}

export interface Call extends Range {
  kind: 'call'
  /** As written, without quotes. */
  name: string
  token: Token
  args: Expression[]
  /** The 0.9 of `quantile(0.9)(x)`. */
  parameters: Expression[]
  /** The brackets around `args`. */
  brackets: Group
}

export interface Operation extends Range {
  kind: 'operation'
  /**
   * In capitals, as in `AND`, `NOT IN`, `IS NULL`, `CASE` or `+`. `==` is `=`, `<>` is `!=`, and GLOBAL is left out.
   * `a[b]` is `[]`, `f(a).1` is `.`, and `a ? b : c` is `?`.
   */
  operator: string
  /** In the order in which they are written. A chain such as `a AND b AND c` is one node. */
  operands: Expression[]
}

/** `value::Type`, `CAST(value AS Type)` or `CAST(value, 'Type')`. */
export interface Cast extends Range {
  kind: 'cast'
  value: Expression
  /** Without white space. */
  type: string
}

/** A tuple or an array. */
export interface List extends Range {
  kind: 'list'
  items: Expression[]
  brackets: Group
}

export interface Subquery extends Range {
  kind: 'subquery'
  query: Query
}

export interface Lambda extends Range {
  kind: 'lambda'
  variables: string[]
  body: Expression
}

/** `value AS name`, which ClickHouse allows in any expression. */
export interface Alias extends Range {
  kind: 'alias'
  value: Expression
  name: string
  token: Token
}

/** `*`, `table.*` or `COLUMNS(…)`. */
export interface Star extends Range {
  kind: 'star'
  qualifier?: string
  /** In order. COLUMNS counts as the first. */
  modifiers: { word: 'COLUMNS' | 'EXCEPT' | 'REPLACE' | 'APPLY'; args: Expression[] }[]
}

export interface WindowDefinition {
  /** The named window that it is, or starts from. */
  base?: string
  partitionBy: Expression[]
  /** Its order and its frame. */
  rest: Expression[]
}

/** `value OVER window`. */
export interface Over extends Range {
  kind: 'over'
  value: Expression
  token: Token
  window: WindowDefinition
}

/** Text that is no expression that we know, such as two operands in a row or a missing one. */
export interface Unparsed extends Range {
  kind: 'unparsed'
  /** The expressions that were found in it. */
  parts: Expression[]
  /** It nests too deeply to be read, so `parts` is empty. */
  isTooDeep?: boolean
}

export type Expression =
  Literal | Name | Call | Operation | Cast | List | Subquery | Lambda | Alias | Star | Over | Unparsed

/** A subquery has none: its expressions belong to its own SELECTs. */
export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'call':
      return expression.parameters.length > 0 ? [...expression.parameters, ...expression.args] : expression.args
    case 'operation':
      return expression.operands
    case 'list':
      return expression.items
    case 'unparsed':
      return expression.parts
    case 'cast':
    case 'alias':
      return [expression.value]
    case 'lambda':
      return [expression.body]
    case 'star':
      return expression.modifiers.flatMap(({ args }) => args)
    case 'over':
      return [expression.value, ...expression.window.partitionBy, ...expression.window.rest]
    default:
      return []
  }
}

/** The expressions and all that they hold, each before its children. It does not enter subqueries. */
export function nodesIn(expressions: Expression[], found: Expression[] = []): Expression[] {
  for (const expression of expressions) {
    found.push(expression)
    if (expression.kind !== 'name') nodesIn(childrenOf(expression), found)
  }
  return found
}

export const withoutAlias = (expression: Expression): Expression =>
  expression.kind === 'alias' ? withoutAlias(expression.value) : expression

/** The conditions that AND joins, at any depth of brackets. */
export function conjunctsOf(condition: Expression): Expression[] {
  const isAnd = condition.kind === 'operation' && condition.operator === 'AND'
  return isAnd ? condition.operands.flatMap(conjunctsOf) : [condition]
}

export const contains = (outer: Range, inner: Range) => outer.from <= inner.from && inner.to <= outer.to
