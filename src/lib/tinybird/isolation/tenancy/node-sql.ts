/* One node's SQL in all its branches, as what it compares and what it names. */
import { cached } from '../../../memo.ts'
import type { PipeNode } from '../../datafile/types.ts'
import { columnsComparedWith, comparisonsIn, leavesOf, namesOf } from '../../sql/comparisons.ts'
import type { ComparedValue, Comparison, Operand } from '../../sql/comparisons.ts'
import { contains, type Alias, type Expression, type Name } from '../../sql/expression.ts'
import type { Source } from '../../sql/from.ts'
import { valueOf } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import { expressionsOf, selectsIn } from '../../sql/select.ts'
import { outlinesOf, PRINTED } from '../../template/outline.ts'
import { parsed } from '../parsed.ts'

export interface NodeSql {
  selects: Select[]
  comparisons: Comparison[]
  aliases: Operand<Alias>[]
  /** The tables behind each alias in a FROM. */
  tablesByAlias: Map<string, string[]>
}

function tablesBehind({ name, group }: Source): string[] {
  if (name) return [valueOf(name)]
  const sources = group?.query ? selectsIn(group.query).flatMap((select) => select.sources) : []
  return sources.flatMap((source) => (source.name ? valueOf(source.name) : []))
}

function parseNode({ sql, templated }: PipeNode): NodeSql {
  const queries = (templated ? outlinesOf(sql) : [sql]).map((outline) => parsed(outline).query)
  const selects = queries.flatMap(selectsIn)
  const aliases = selects.flatMap((select) =>
    expressionsOf(select)
      .nodes.filter((node) => node.kind === 'alias')
      .map((expression) => ({ expression, select })),
  )
  const tablesByAlias = new Map<string, string[]>()
  for (const source of selects.flatMap(({ sources }) => sources))
    if (source.alias) cached(tablesByAlias, source.alias, () => []).push(...tablesBehind(source))
  return { selects, comparisons: queries.flatMap(comparisonsIn), aliases, tablesByAlias }
}

const parsedNodes = new WeakMap<PipeNode, NodeSql>()

export const sqlOf = (node: PipeNode): NodeSql => cached(parsedNodes, node, () => parseNode(node))

/** It stands for what a tag prints. */
export const isPrinted = ({ path }: Name) => path.some((part) => part.includes(PRINTED))

/** The names that an operand spells out. */
export const writtenNamesOf = (operand: Operand): Name[] =>
  namesOf(operand)
    .map(({ expression }) => expression)
    .filter((name) => !isPrinted(name))

/** Picks the names that stand for a value. */
export type IsValue = (leaf: Expression) => boolean

export interface ValueUses {
  compared: ComparedValue[]
  /** The names that the node gives it. */
  aliases: string[]
  /** It is selected without a name, so it can still reach a condition by `*` or by the name of the node. */
  isLost: boolean
}

/** `SELECT {{tag}}` or `SELECT toUUID({{tag}})` */
function isSelectedAlone({ expression: value, select }: Operand): boolean {
  const column = expressionsOf(select).columns.find((each) => contains(each, value))
  return (
    column !== undefined &&
    value.kind === 'name' &&
    isPrinted(value) &&
    namesOf({ expression: column, select }).length === 1
  )
}

export function usesOfValue(node: PipeNode, isValue: IsValue): ValueUses {
  const { comparisons, aliases, selects } = sqlOf(node)
  const values = selects.flatMap((select) =>
    expressionsOf(select)
      .nodes.filter(isValue)
      .map((expression) => ({ expression, select })),
  )
  const holdsValue = (operand: Operand) => values.some(({ expression }) => contains(operand.expression, expression))
  const compared = columnsComparedWith(
    comparisons.filter(({ left, right }) => holdsValue(left) || holdsValue(right)),
    isValue,
  )

  function isCopy(alias: Operand<Alias>): boolean {
    const isTest = compared.some(({ comparison }) => contains(alias.expression, comparison.left.expression))
    return (
      !isTest && leavesOf(alias).some(({ expression }) => isValue(expression)) && writtenNamesOf(alias).every(isValue)
    )
  }
  const around = aliases.filter(holdsValue)
  const isFollowed = ({ expression }: Operand) =>
    compared.some(({ value }) => value === expression) || around.some((alias) => contains(alias.expression, expression))
  return {
    compared,
    aliases: around.filter(isCopy).map(({ expression }) => expression.name),
    isLost: values.some((value) => !isFollowed(value) && isSelectedAlone(value)),
  }
}
