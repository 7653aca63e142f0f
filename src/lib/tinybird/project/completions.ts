import { locateLine, type Line } from '../datafile/source.ts'
import type { PipeNode } from '../datafile/types.ts'
import type { Source } from '../sql/from.ts'
import { isName, isParens, isSymbol, wordOf, type Item } from '../sql/items.ts'
import { lex, valueOf } from '../sql/lex.ts'
import { parseStatement, type Query } from '../sql/query.ts'
import { selectedItems, splitAlias } from '../sql/select.ts'
import { outlinesOf, PRINTED } from '../template/outline.ts'
import { entriesWith, lineAt, type Cursor } from './definitions.ts'
import type { LoadedProject } from './loaded-project.ts'
import type { NodeAddress, Resources } from './resources.ts'

export interface Offer {
  name: string
  /** A column's type and where it is from, or the kind of a table. */
  detail: string
}

interface NamedColumn {
  name: string
  type?: string
}

const MAX_NODES_FOLLOWED = 200

const sqlOf = ({ sql, templated }: PipeNode) => (templated ? outlinesOf(sql) : [sql])
const namesIn = (items: Item[]) => items.filter(isName).map(valueOf)

/** Finds the columns that can be told without running anything. An expression with no alias is left out. */
class ColumnFinder {
  readonly #resources: Resources
  readonly #ofNode = new Map<PipeNode, NamedColumn[]>()

  constructor(resources: Resources) {
    this.#resources = resources
  }

  ofName(name: string, reader: NodeAddress): NamedColumn[] {
    const target = this.#resources.resolve(name, reader)
    if (target?.kind === 'datasource') return target.datasource.columns
    const node = target?.pipe.nodes[target.index]
    if (!target || !node) return []
    if (!this.#ofNode.has(node) && this.#ofNode.size < MAX_NODES_FOLLOWED) {
      // Set first, so that a cycle ends.
      this.#ofNode.set(node, [])
      const columns = sqlOf(node).flatMap((sql) => this.#ofQuery(parseStatement(sql).query, target, new Map()))
      this.#ofNode.set(node, [...new Map(columns.map((column) => [column.name, column])).values()])
    }
    return this.#ofNode.get(node) ?? []
  }

  #ofQuery({ parts: [first] }: Query, reader: NodeAddress, outer: Map<string, NamedColumn[]>): NamedColumn[] {
    if (!first) return []
    if (first.kind === 'query') return this.#ofQuery(first, reader, outer)
    const ctes = new Map(outer)
    for (const { name, query } of first.ctes) ctes.set(valueOf(name), this.#ofQuery(query, reader, ctes))
    const ofSource = ({ name, group, database }: Source) => {
      if (group?.query) return this.#ofQuery(group.query, reader, ctes)
      return !name || group || database ? [] : (ctes.get(valueOf(name)) ?? this.ofName(valueOf(name), reader))
    }
    const sources = first.sources.map((source) => ({
      name: source.alias ?? (source.name && valueOf(source.name)),
      columns: ofSource(source),
    }))

    return selectedItems(first).flatMap((items): NamedColumn[] => {
      const qualifier = isName(items[0]) && isSymbol(items[1], '.') ? valueOf(items[0]) : undefined
      const [head, modifier, argument] = items.slice(qualifier ? 2 : 0)
      const available = sources.filter(({ name }) => !qualifier || name === qualifier).flatMap(({ columns }) => columns)
      if (isSymbol(head, '*')) {
        const excepted = wordOf(modifier) === 'EXCEPT' && argument ? [argument] : []
        const leftOut = namesIn(isParens(excepted[0]) ? excepted[0].items : excepted)
        if (wordOf(modifier) === 'APPLY') return []
        return available
          .filter(({ name }) => !leftOut.includes(name))
          .map((column) => (wordOf(modifier) === 'REPLACE' ? { name: column.name } : column))
      }
      const [, alias] = splitAlias(items)
      if (isName(alias)) return [{ name: valueOf(alias) }]
      if (!isName(head) || modifier) return []
      return [available.find(({ name }) => name === valueOf(head)) ?? { name: valueOf(head) }]
    })
  }
}

/** By tokens, since SQL that is being typed seldom parses. */
function tablesIn(node: PipeNode): { name: string; alias?: string }[] {
  const named = sqlOf(node).flatMap((sql) => {
    const tokens = lex(sql).filter(({ type }) => type !== 'comment')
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
