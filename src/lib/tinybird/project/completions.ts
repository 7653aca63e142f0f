import { locateLine, type Line } from '../datafile/source.ts'
import type { PipeNode } from '../datafile/types.ts'
import { isName } from '../sql/items.ts'
import { lexWithoutComments, valueOf } from '../sql/lex.ts'
import { parseStatement } from '../sql/query.ts'
import { resultColumns, type ResultColumn } from '../sql/result-columns.ts'
import { outlinesOf, PRINTED } from '../template/outline.ts'
import { entriesWith, lineAt, type Cursor } from './definitions.ts'
import type { LoadedProject } from './loaded-project.ts'
import type { NodeAddress, Resources } from './resources.ts'

export interface Offer {
  name: string
  /** A column's type and where it is from, or the kind of a table. */
  detail: string
}

const MAX_NODES_FOLLOWED = 200

const sqlOf = ({ sql, templated }: PipeNode) => (templated ? outlinesOf(sql) : [sql])

/** Finds the columns that can be told without running anything. An expression with no alias is left out. */
class ColumnFinder {
  readonly #resources: Resources
  readonly #ofNode = new Map<PipeNode, ResultColumn[]>()

  constructor(resources: Resources) {
    this.#resources = resources
  }

  ofName(name: string, reader: NodeAddress): ResultColumn[] {
    const target = this.#resources.resolve(name, reader)
    if (target?.kind === 'datasource') return target.datasource.columns
    const node = target?.pipe.nodes[target.index]
    if (!target || !node) return []
    if (!this.#ofNode.has(node) && this.#ofNode.size < MAX_NODES_FOLLOWED) {
      // Set first, so that a cycle ends.
      this.#ofNode.set(node, [])
      const ofTable = (table: string) => ({ columns: this.ofName(table, target), isComplete: false })
      const columns = sqlOf(node).flatMap((sql) => resultColumns(parseStatement(sql).query, ofTable).columns)
      this.#ofNode.set(node, [...new Map(columns.map((column) => [column.name, column])).values()])
    }
    return this.#ofNode.get(node) ?? []
  }
}

/** By tokens, since SQL that is being typed seldom parses. */
function tablesIn(node: PipeNode): { name: string; alias?: string }[] {
  const named = sqlOf(node).flatMap((sql) => {
    const tokens = lexWithoutComments(sql)
    return tokens.flatMap(({ word }, i) => {
      const [name, next, afterNext] = tokens.slice(i + 1, i + 4)
      if (!/^(FROM|JOIN)$/.test(word) || !isName(name)) return []
      const alias = next?.word === 'AS' ? afterNext : next
      return { name: valueOf(name), alias: alias && valueOf(alias) }
    })
  })
  return [...named, ...node.reads.filter(({ isCertain }) => isCertain)]
}

/** The node whose SQL the cursor is in. A blank line belongs to the SQL above it. */
function nodeAt(project: LoadedProject, cursor: Cursor): NodeAddress | undefined {
  const above = project.textOf(cursor.file)?.slice(0, cursor.offset).trimEnd() ?? ''
  const here = lineAt(project, cursor)
  const { number } = here.text.trim() ? here : lineAt(project, { ...cursor, offset: above.length })
  function isCursorLine(line: Line) {
    const written = locateLine(line)
    return written.file === cursor.file && written.line === number
  }
  for (const { pipe } of entriesWith(project, cursor)) {
    const index = pipe?.nodes.findIndex(({ sql, map }) => sql && map.some(({ line }) => isCursorLine(line)))
    if (pipe && index !== undefined && index >= 0) return { pipe, index }
  }
  return undefined
}

/** The columns of what the node at the cursor reads; with a qualifier, of that table or alias alone. */
export function columnsAt(project: LoadedProject, cursor: Cursor, qualifier?: string): Offer[] {
  const reader = nodeAt(project, cursor)
  if (!reader) return []
  const finder = new ColumnFinder(project.resources)
  const tables = tablesIn(reader.pipe.nodes[reader.index]!)
    .filter(({ name, alias }) => !qualifier || qualifier === name || qualifier === alias)
    .map(({ name }) => name)
  return [...new Set(tables)].flatMap((table) =>
    finder
      .ofName(table, reader)
      .filter(({ name }) => !name.includes(PRINTED))
      .map(({ name, type }) => ({ name, detail: type ? `${type}, ${table}` : table })),
  )
}

/** All that the node at the cursor may read. */
export function tablesAt(project: LoadedProject, cursor: Cursor): Offer[] {
  const reader = nodeAt(project, cursor)
  if (!reader) return []
  const { datasources, viewTargets, pipes } = project.resources
  const offer = (detail: string) => (resource: { name: string }) => ({ name: resource.name, detail })
  return [
    ...reader.pipe.nodes.slice(0, reader.index).map(offer('node')),
    ...[...datasources.values(), ...viewTargets.values()].map(offer('data source')),
    ...[...pipes.values()].filter((pipe) => pipe !== reader.pipe).map(offer('pipe')),
  ]
}
