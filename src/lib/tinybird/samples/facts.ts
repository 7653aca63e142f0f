/* What a node's SQL says about values, in any branch. It only guides guesses, so it is read loosely. */
import { cached } from '../../memo.ts'
import type { PipeNode } from '../datafile/types.ts'
import { parametersOf } from '../project/parameters.ts'
import { comparisonsIn, type Comparison } from '../sql/comparisons.ts'
import { childrenOf, type Call, type Expression } from '../sql/expression.ts'
import type { Source } from '../sql/from.ts'
import { valueOf } from '../sql/lex.ts'
import { parseStatement, type Query, type Select } from '../sql/query.ts'
import { branchesOf, expressionsOf, selectsIn } from '../sql/select.ts'
import { outlinesOf, PRINTED } from '../template/outline.ts'
import { loadTemplate } from '../template/parse.ts'
import { walkNodes } from '../template/syntax/walk.ts'

/** A column as the SQL names it. `keys` lead into its JSON or map. */
export interface ColumnUse {
  names: string[]
  keys: string[]
  /** The table of the SELECT that it stands in, where there is only one. */
  from?: string
  /** What the SQL extracts it as. */
  type?: string
}

/** Where an expression's value comes from. */
export interface Operand {
  column?: ColumnUse
  parameter?: string
  literals?: (string | null)[]
}

export interface NodeFacts {
  comparisons: { left: Operand; operator: string; right: Operand }[]
  columnAliases: Map<string, ColumnUse[]>
  tableAliases: Map<string, string>
  /** Uses that may read a key in a column's JSON or map. */
  extracted: ColumnUse[]
  /** Tables that the node gives rows without. */
  leftJoined: string[]
}

/** In `keys`: every element of a list, and JSON that is written inside a string. */
export const EACH = '[]'
export const ENCODED = '""'

/** Comparisons that say which values a row should have. */
const ASKS_FOR = /^(=|[<>]=?|IN|I?LIKE|BETWEEN)$/
const CONTAINS = /^(has|hasAny|hasAll|startsWith)$/i
const EXTRACTS = /^(JSONExtract(?!Keys)|simpleJSONExtract|visitParamExtract|JSONHas|JSON_VALUE)/i
/** How the names of functions start whose result is their argument's value, near enough. */
const KEEPS_VALUE = [
  ...['to', 'lower', 'upper', 'trim', 'parseDate'],
  ...['coalesce', 'ifNull', 'nullIf', 'assumeNotNull'],
  ...['any', 'arg', 'min', 'max', 'group', 'arrayJoin', 'JSONExtractKeys'],
].map((start) => start.toLowerCase())

const keepsValue = (name: string) => KEEPS_VALUE.some((start) => name.toLowerCase().startsWith(start))

/** Any number serves a cast to a number, and a string serves the rest. */
const castType = (type: string) => (/^(U?Int|Float|Decimal)/.test(type) ? 'UInt32' : undefined)

function typeExtractedBy(name: string): string {
  if (/Int|Float/i.test(name)) return 'UInt32'
  return /Bool/i.test(name) ? 'Bool' : 'String'
}

/** `JSONExtractInt(column, 'a', 'b')` and the like. */
function extractionFrom(column: ColumnUse, name: string, rest: Operand[]): ColumnUse {
  const keys = rest.flatMap(({ literals }) => literals?.[0]?.replace(/^\$\./, '') ?? [])
  if (/^JSONExtractArrayRaw$/i.test(name)) keys.push(EACH)
  if (/^JSONExtractString$/i.test(name) && rest.length === 0) keys.push(ENCODED)
  const stated = /^JSONExtract$/i.test(name) ? keys.pop() : undefined
  return { ...column, keys: [...column.keys, ...keys], type: stated ?? typeExtractedBy(name) }
}

const onlyTableOf = ({ sources }: Select) => (sources.length === 1 ? tableOf(sources[0]!) : undefined)

/** The table that a source names, or that its subquery alone reads. */
function tableOf({ name, group }: Source): string | undefined {
  if (name) return group ? undefined : valueOf(name)
  const [select] = group?.query ? branchesOf(group.query) : []
  return select && onlyTableOf(select)
}

/** The parameter that each `{{ }}` prints, by the tag's offset. */
function printedParameters(node: PipeNode): Map<number, string> {
  const printed = new Map<number, string>()
  if (!node.templated) return printed
  const names = new Set(parametersOf(node).map(({ name }) => name))
  const { nodes, mentions } = loadTemplate(node.sql)
  const uses = mentions.map((mention) => mention.node).filter(({ name }) => names.has(name))
  walkNodes(nodes, ({ kind, range }) => {
    const use = kind === 'print' && uses.find((each) => each.range.from >= range.from && each.range.to <= range.to)
    if (use) printed.set(range.from, use.name)
  })
  return printed
}

class FactReader implements NodeFacts {
  readonly comparisons: NodeFacts['comparisons'] = []
  readonly columnAliases = new Map<string, ColumnUse[]>()
  readonly tableAliases = new Map<string, string>()
  readonly extracted: ColumnUse[] = []
  readonly leftJoined: string[] = []
  readonly #printed: Map<number, string>

  constructor(node: PipeNode) {
    this.#printed = printedParameters(node)
  }

  #ofCall({ name }: Call, args: Operand[]): Operand {
    const [first = {}, ...rest] = args
    if (EXTRACTS.test(name) && first.column) return { column: extractionFrom(first.column, name, rest) }
    if (EXTRACTS.test(name) || keepsValue(name)) return args.find((each) => each.column ?? each.parameter) ?? first
    return args.find((each) => each.parameter) ?? {}
  }

  #operandOf(expression: Expression, select: Select): Operand {
    if (expression.kind === 'literal') return { literals: [expression.type === 'null' ? null : expression.value] }
    if (expression.kind === 'name') {
      if (expression.path[0] === PRINTED) return { parameter: this.#printed.get(expression.from) }
      return { column: { names: expression.path, keys: [], from: onlyTableOf(select) } }
    }
    if (expression.kind === 'subquery') {
      const [inner] = branchesOf(expression.query)
      const [column] = inner ? expressionsOf(inner).columns : []
      return column ? this.#operandOf(column, inner!) : {}
    }

    const parts = childrenOf(expression).map((child) => this.#operandOf(child, select))
    const [first = {}, second] = parts
    if (expression.kind === 'call') return this.#ofCall(expression, parts)
    if (expression.kind === 'list' && second) return { literals: parts.flatMap(({ literals }) => literals ?? []) }
    if (expression.kind === 'cast' && first.column)
      return { column: { ...first.column, type: castType(expression.type) } }
    if (expression.kind === 'operation' && expression.operator === '[]' && first.column) {
      const key = expression.operands[1]
      const keys = key?.kind === 'literal' && key.type === 'string' ? [key.value] : []
      return { column: { ...first.column, keys: [...first.column.keys, ...keys] } }
    }
    if (expression.kind === 'operation' && expression.operator === 'CASE') return {}
    return parts.find((each) => each.parameter) ?? first
  }

  #readComparison(comparison: Comparison) {
    const operator = CONTAINS.test(comparison.operator) ? '=' : comparison.operator
    if (!ASKS_FOR.test(operator)) return
    const left = this.#operandOf(comparison.left.expression, comparison.left.select)
    const right = this.#operandOf(comparison.right.expression, comparison.right.select)
    this.comparisons.push({ left, operator, right })
    const other = comparison.right.expression
    const isWithNumber = other.kind === 'literal' && other.type === 'number'
    if (left.column && isWithNumber) this.extracted.push({ ...left.column, type: left.column.type ?? 'UInt32' })
  }

  #readSelect(select: Select) {
    for (const source of select.sources) {
      const table = tableOf(source)
      if (table && source.alias) this.tableAliases.set(source.alias, table)
      if (table && source.join?.words.includes('LEFT')) this.leftJoined.push(table)
    }
    for (const node of expressionsOf(select).nodes) {
      const { column } = this.#operandOf(node, select)
      if (!column) continue
      if (node.kind === 'alias')
        this.columnAliases.set(node.name, [...(this.columnAliases.get(node.name) ?? []), column])
      if (column.names.length + column.keys.length > 1) this.extracted.push(column)
    }
  }

  read(query: Query) {
    for (const select of selectsIn(query)) this.#readSelect(select)
    for (const comparison of comparisonsIn(query)) this.#readComparison(comparison)
  }
}

const factsByNode = new WeakMap<PipeNode, NodeFacts>()

export function factsOf(node: PipeNode): NodeFacts {
  return cached(factsByNode, node, () => {
    const reader = new FactReader(node)
    for (const sql of node.templated ? outlinesOf(node.sql) : [node.sql]) reader.read(parseStatement(sql).query)
    return reader
  })
}
