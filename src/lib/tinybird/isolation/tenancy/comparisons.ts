/* Follows a parameter through a project, to the stored columns that it is compared with. It only feeds assumptions. */
import { cached } from '../../../memo.ts'
import type { PipeNode } from '../../datafile/types.ts'
import { reachableFrom } from '../../project/parameters.ts'
import type { NodeAddress, Resources } from '../../project/resources.ts'
import type { ComparedValue } from '../../sql/comparisons.ts'
import { isPrinted, sqlOf, usesOfValue, writtenNamesOf, type IsValue } from './node-sql.ts'
import { usesOf } from './uses.ts'

/**
 * `plain`: the column alone equals the value. `loose`: it is somewhere in a condition on the value. `joined`: it is
 * matched with another tenant column, or renamed to one. `unclear`: the condition may or may not be about tenants.
 */
export type Strength = 'plain' | 'loose' | 'joined' | 'unclear'

export interface ComparedColumn {
  /** Absent where the value is compared with something that can't be told. */
  column?: string
  /** The tables that the column may be of. */
  tables: string[]
  strength: Strength
  /** The condition drops the rows that match, as `!=` and NOT IN do. */
  excludes?: boolean
}

export interface KnownTenants {
  names: Set<string>
  /** Without a table, whether the name alone says so. */
  isTenantColumn(column: string, table?: string): boolean
  /** No tenant column of it is known yet. */
  isUndecided(table: string): boolean
}

const nodeAt = ({ pipe, index }: NodeAddress) => pipe.nodes[index]!

/** Picks the placeholders of the tags at these offsets. */
function printedBy(tags: number[]): IsValue {
  return (leaf) => leaf.kind === 'name' && isPrinted(leaf) && tags.some((at) => leaf.from <= at && at < leaf.to)
}

const keyOf = ({ value, comparison, columns }: ComparedValue) =>
  [value.from, comparison.operator, comparison.isInFilter, ...columns.map(({ expression }) => expression.from)].join()

export class ComparisonFinder {
  readonly #resources: Resources
  readonly #addresses: NodeAddress[]
  readonly #chains = new Map<PipeNode, NodeAddress[]>()

  /** `addresses` are the nodes to look in. By default those are all. */
  constructor(resources: Resources, addresses?: NodeAddress[]) {
    this.#resources = resources
    const pipes = [...resources.pipes.values()]
    this.#addresses = addresses ?? pipes.flatMap((pipe) => pipe.nodes.map((_, index) => ({ pipe, index })))
  }

  /** The node and all that it reads. */
  #chain(address: NodeAddress): NodeAddress[] {
    return cached(this.#chains, nodeAt(address), () => reachableFrom(this.#resources, [address]))
  }

  /** The tables that a node reads, directly or not. `within` narrows them to those behind some of its reads. */
  #tablesOf(address: NodeAddress, within: string[] = []): string[] {
    const readsOf = (reader: NodeAddress) => nodeAt(reader).reads.map(({ name }) => name)
    const isTable = (name: string, reader: NodeAddress) => this.#resources.resolve(name, reader)?.kind !== 'node'
    const chosen = readsOf(address).filter((name) => within.includes(name))
    const tables = (chosen.length > 0 ? chosen : readsOf(address)).flatMap((name) => {
      const target = this.#resources.resolve(name, address)
      if (target?.kind !== 'node') return name
      if (!target.pipe.nodes[target.index]) return []
      return this.#chain(target).flatMap((reader) => readsOf(reader).filter((read) => isTable(read, reader)))
    })
    return [...new Set(tables.map((name) => this.#resources.nameOf(name)))]
  }

  /** The tables that `column` or `qualifier.column` may be of. */
  #tablesOfName(address: NodeAddress, path: string[]): string[] {
    const qualifier = path.at(-2)
    if (qualifier === undefined) return this.#tablesOf(address)
    return this.#tablesOf(address, [qualifier, ...(sqlOf(nodeAt(address)).tablesByAlias.get(qualifier) ?? [])])
  }

  /** The columns that an alias is made from, as `tenant` in `SELECT toString(tenant) AS owner`, here or upstream. */
  #originsOf(address: NodeAddress, alias: string, strength: Strength): ComparedColumn[] {
    const found: ComparedColumn[] = []
    const names = new Set([alias])
    for (const name of names) {
      for (const definer of this.#chain(address).filter((each) => nodeAt(each).sql.includes(name))) {
        const definitions = sqlOf(nodeAt(definer)).aliases.filter(({ expression }) => expression.name === name)
        for (const { path } of definitions.flatMap(writtenNamesOf)) {
          found.push({ column: path.at(-1), tables: this.#tablesOfName(definer, path), strength })
          names.add(path.at(-1)!)
        }
      }
    }
    return found
  }

  /** Every stored column that a name may mean. */
  #columnsBehind(address: NodeAddress, path: string[], strength: Strength): ComparedColumn[] {
    const node = nodeAt(address)
    const [column, qualifier] = [path.at(-1)!, path.at(-2)]
    const tables = this.#tablesOfName(address, path)
    const weaker = strength === 'plain' ? 'loose' : strength
    const isTable = (name: string) =>
      sqlOf(node).tablesByAlias.has(name) || node.reads.some((read) => read.name === name)
    // In `attributes.owner`, what is no table is a nested column or a tuple.
    const nested = qualifier === undefined || isTable(qualifier) ? [] : [qualifier, `${qualifier}.${column}`]
    return [
      { column, tables, strength },
      ...nested.map((name) => ({ column: name, tables, strength: weaker })),
      ...this.#originsOf(address, column, weaker),
    ]
  }

  #columnsOf(address: NodeAddress, { comparison, columns }: ComparedValue, isParam: IsValue): ComparedColumn[] {
    const names = columns.map(({ expression }) => expression)
    const written = names.filter((name) => !isPrinted(name))
    if (written.length === 0) {
      const isPickedByCaller = comparison.isInFilter && names.some((name) => !isParam(name))
      return isPickedByCaller ? [{ tables: this.#tablesOf(address), strength: 'unclear' }] : []
    }
    let strength: Strength = comparison.kind === 'order' ? 'unclear' : 'loose'
    if (comparison.kind === 'equality' && written.length === 1) strength = 'plain'
    const excludes = /^(!=|NOT |IS DISTINCT)/.test(comparison.operator)
    return written
      .flatMap(({ path }) => this.#columnsBehind(address, path, strength))
      .map((each) => ({ ...each, excludes }))
  }

  /** What one node does with a value: the columns that it is compared with, and the names under which it is passed on. */
  #follow(address: NodeAddress, isValue: IsValue, isParam: IsValue): { columns: ComparedColumn[]; aliases: string[] } {
    const node = nodeAt(address)
    const { compared, aliases, isLost } = usesOfValue(node, isValue)
    // The outlines of a node repeat what is outside their blocks.
    const distinct = new Map(compared.map((each) => [keyOf(each), each]))
    const columns = [...distinct.values()].flatMap((each) => this.#columnsOf(address, each, isParam))
    if (isLost) columns.push({ tables: this.#tablesOf(address), strength: 'unclear' })
    // `x IN node` takes the value by the name of the node or of its pipe.
    const isPassedOn = isLost || aliases.length > 0
    return { columns, aliases: isPassedOn ? [...aliases, node.name, address.pipe.name] : [] }
  }

  comparedWith(param: string): ComparedColumn[] {
    const found: ComparedColumn[] = []
    const aliasesByNode = new Map<PipeNode, string[]>()
    const tagsByNode = new Map<PipeNode, number[]>()
    const follow = (address: NodeAddress, isValue: IsValue) => {
      const node = nodeAt(address)
      const { columns, aliases } = this.#follow(address, isValue, printedBy(tagsByNode.get(node) ?? []))
      found.push(...columns)
      if (aliases.length > 0) cached(aliasesByNode, node, () => []).push(...aliases)
    }

    for (const address of this.#addresses) {
      const node = nodeAt(address)
      if (!node.templated || !node.sql.includes(param)) continue
      const { tags, columns } = usesOf(node.sql, param)
      tagsByNode.set(node, tags)
      found.push(...columns.flatMap((name) => this.#columnsBehind(address, [name], 'plain')))
      follow(address, printedBy(tags))
    }

    // An alias of the value stands for it in its own node and in those that read that node.
    const followed = new Map<PipeNode, Set<string>>()
    let isGrowing = aliasesByNode.size > 0
    while (isGrowing) {
      isGrowing = false
      for (const address of this.#addresses) {
        const done = cached(followed, nodeAt(address), () => new Set())
        const inReach = this.#chain(address).flatMap((each) => aliasesByNode.get(nodeAt(each)) ?? [])
        const fresh = inReach.filter((alias) => !done.has(alias) && nodeAt(address).sql.includes(alias))
        if (fresh.length === 0) continue
        for (const alias of fresh) done.add(alias)
        follow(address, (leaf) => leaf.kind === 'name' && fresh.includes(leaf.path.at(-1)!))
        isGrowing = true
      }
    }
    return found
  }

  /** The columns that a node gives the name of a tenant column. */
  #renamedIn(address: NodeAddress, { names, isTenantColumn }: KnownTenants): ComparedColumn[] {
    const target = address.pipe.target && this.#resources.nameOf(address.pipe.target)
    return sqlOf(nodeAt(address))
      .aliases.filter(({ expression: { name } }) => names.has(name) && isTenantColumn(name, target))
      .flatMap(writtenNamesOf)
      .flatMap(({ path }) => this.#columnsBehind(address, path, 'joined'))
  }

  /** The columns that a node matches with a tenant column, as in `logs.tenant = events.org_id`. */
  #matchedIn(address: NodeAddress, { names, isTenantColumn }: KnownTenants): ComparedColumn[] {
    const isKnown = ({ column, tables }: ComparedColumn) =>
      names.has(column!) && tables.some((table) => isTenantColumn(column!, table))
    return sqlOf(nodeAt(address)).comparisons.flatMap(({ kind, isInFilter, left, right }) => {
      if (!isInFilter || kind === 'order') return []
      const sides = [left, right].map(writtenNamesOf)
      if (sides.some(({ length }) => length !== 1)) return []
      const [first = [], second = []] = sides.map(([name]) => this.#columnsBehind(address, name!.path, 'joined'))
      return [...(second.some(isKnown) ? first : []), ...(first.some(isKnown) ? second : [])]
    })
  }

  /** The columns of undecided tables that are tied to a known tenant column. */
  linkedTo(known: KnownTenants): ComparedColumn[] {
    const mentionsOne = (address: NodeAddress) => [...known.names].some((name) => nodeAt(address).sql.includes(name))
    return this.#addresses
      .filter((address) => this.#tablesOf(address).some(known.isUndecided) && this.#chain(address).some(mentionsOne))
      .flatMap((address) => [...this.#renamedIn(address, known), ...this.#matchedIn(address, known)])
  }
}
