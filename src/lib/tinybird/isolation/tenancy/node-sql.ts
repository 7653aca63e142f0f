/* One node's SQL in all its branches, as what it compares and what it names. */
import { cached } from '../../../memo.ts'
import type { PipeNode } from '../../datafile/types.ts'
import { comparisonsIn, namesOf, type Comparison, type Operand } from '../../sql/comparisons.ts'
import type { Alias, Name } from '../../sql/expression.ts'
import type { Source } from '../../sql/from.ts'
import { valueOf } from '../../sql/lex.ts'
import { parseStatement, type Select } from '../../sql/query.ts'
import { expressionsOf, selectsIn } from '../../sql/select.ts'
import { outlinesOf, PRINTED } from '../../template/outline.ts'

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
  const queries = (templated ? outlinesOf(sql) : [sql]).map((outline) => parseStatement(outline).query)
  const selects = queries.flatMap(selectsIn)
  const aliases = selects.flatMap((select) =>
    expressionsOf(select).nodes.flatMap((expression) => (expression.kind === 'alias' ? { expression, select } : [])),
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
