import type { Column, Datasource, Pipe, PipeNode } from '../datafile/types.ts'
import { reachableFrom } from '../project/parameters.ts'
import { outputOf, type NodeAddress, type Resources, type Target } from '../project/resources.ts'
import { baseType } from '../sql/column-type.ts'
import { factsOf, type ColumnUse, type NodeFacts } from './facts.ts'

/** A column of a source that is not derived, or a key in its JSON or map. */
export interface Field {
  table: string
  column: Column
  keys: string[]
  type: string
}

const MAX_KEYS = 8

export const wholeColumn = (table: string, column: Column): Field => ({ table, column, keys: [], type: column.type })

/** Of two with one path, the last counts. */
export function distinctFields(fields: Field[]): Field[] {
  const byPath = new Map(fields.map((field) => [[field.table, field.column.name, ...field.keys].join(), field]))
  return [...byPath.values()]
}

/** Which data sources the project's own pipes fill, and where the columns that a node uses come from. */
export class Sources {
  readonly #resources: Resources
  readonly #writers = new Map<string, Pipe[]>()
  readonly #origins = new Map<PipeNode, Map<string, Field[]>>()

  constructor(resources: Resources) {
    this.#resources = resources
    const pipes = [...resources.pipes.values()]
    const targetOf = ({ target = '' }: Pipe) => resources.nameOf(target)
    const views = pipes.filter(({ type }) => type === 'materialized')
    // A copy into a view's target is a backfill, and would double its rows. One that reads no other table of the
    // project imports from outside, so its target is where the data begins.
    const copies = pipes.filter(
      (pipe) =>
        pipe.type === 'copy' &&
        views.every((view) => targetOf(view) !== targetOf(pipe)) &&
        this.#tablesReadBy(pipe).some((name) => name !== targetOf(pipe)),
    )
    for (const pipe of [...views, ...copies]) {
      this.#writers.set(targetOf(pipe), [...(this.#writers.get(targetOf(pipe)) ?? []), pipe])
    }
  }

  #readsOf(address: NodeAddress): Target[] {
    const names = new Set(address.pipe.nodes[address.index]?.reads.map(({ name }) => name))
    return [...names].flatMap((name) => this.#resources.resolve(name, address) ?? [])
  }

  #tablesReadBy(pipe: Pipe): string[] {
    return reachableFrom(this.#resources, [outputOf(pipe)])
      .flatMap((address) => this.#readsOf(address))
      .flatMap((target) => (target.kind === 'datasource' ? target.datasource.name : []))
  }

  /** The data sources where data begins: no pipe of the project fills them. */
  get underived(): Datasource[] {
    return [...this.#resources.datasources.values()].filter(({ name }) => !this.#writers.has(name))
  }

  #upstreamOf(table: string): Set<string> {
    const upstream = new Set([table])
    for (const name of upstream) {
      for (const read of this.#writers.get(name)?.flatMap((pipe) => this.#tablesReadBy(pipe)) ?? []) upstream.add(read)
    }
    return upstream
  }

  /** The copy pipes that fill tables other than `filled`, each after those whose rows it reads. A circle is broken at a LEFT JOIN. */
  copiesInOrder(filled: string[]): string[] {
    const seen = new Set<string>()
    const order: string[] = []
    const visit = (table: string) => {
      if (seen.has(table)) return
      seen.add(table)
      for (const pipe of this.#writers.get(table) ?? []) {
        const optional = reachableFrom(this.#resources, [outputOf(pipe)]).flatMap((at) => this.factsAt(at).leftJoined)
        for (const read of this.#tablesReadBy(pipe)) {
          if (!optional.includes(read) || !this.#upstreamOf(read).has(table)) visit(read)
        }
        if (pipe.type === 'copy' && !filled.includes(table)) order.push(pipe.name)
      }
    }
    for (const table of this.#writers.keys()) visit(table)
    return order
  }

  factsAt({ pipe, index }: NodeAddress): NodeFacts {
    return factsOf(pipe.nodes[index]!)
  }

  #fieldsIn(target: Target, name: string): Field[] {
    if (target.kind === 'node') return this.#output(target, name)
    const { name: table, columns } = target.datasource
    const column = columns.find((each) => each.name === name)
    // A target that its view makes has no columns of its own.
    if (!column && columns.length > 0) return []
    const writers = this.#writers.get(table)
    if (writers) return writers.flatMap((pipe) => this.#output(outputOf(pipe), name))
    return column ? [wholeColumn(table, column)] : []
  }

  #output(address: NodeAddress, name: string): Field[] {
    const node = address.pipe.nodes[address.index]
    if (!node) return []
    const known = this.#origins.get(node) ?? new Map<string, Field[]>()
    this.#origins.set(node, known)
    if (known.has(name)) return known.get(name)!
    // Set first, since pipes and aliases may refer to themselves.
    known.set(name, [])
    const aliased = this.factsAt(address).columnAliases.get(name)
    const fields = aliased
      ? aliased.flatMap((use) => this.fieldsOf(use, address))
      : this.#readsOf(address).flatMap((read) => this.#fieldsIn(read, name))
    known.set(name, distinctFields(fields))
    return known.get(name)!
  }

  /** Every field that a column of a node may come from, through aliases, other pipes, views and copies. */
  fieldsOf({ names, keys, from, type = 'String' }: ColumnUse, address: NodeAddress): Field[] {
    const { tableAliases } = this.factsAt(address)
    const find = (name: string, table?: string) => {
      const target = table && this.#resources.resolve(tableAliases.get(table) ?? table, address)
      const found = (target ? [target] : this.#readsOf(address)).flatMap((read) => this.#fieldsIn(read, name))
      return found.length > 0 ? found : this.#output(address, name)
    }
    const within = (fields: Field[], path: string[]) => {
      if (path.length === 0) return fields
      const holders = fields.filter((field) => /^(String|JSON|Object|Map)\b/.test(baseType(field.column.type)))
      return holders.map((field) => ({ ...field, keys: [...field.keys, ...path].slice(0, MAX_KEYS), type }))
    }
    const [first = '', second, ...rest] = names
    // In `a.b`, `a` is a JSON column if there is one, and otherwise a table.
    const own = find(first, from).filter((field) => second === undefined || /^(JSON|Object)/.test(field.column.type))
    if (second === undefined || own.length > 0) return within(own, [...names.slice(1), ...keys])
    return within(find(second, first), [...rest, ...keys])
  }
}
