import type { PipeNode } from '../datafile/types.ts'
import type { Range } from '../finding.ts'
import type { Catalog } from '../project/catalog.ts'
import { comparisonsIn } from './comparisons.ts'
import { plainColumn, type Exposure, type Relation } from './sql/relation.ts'

/** Which columns of a data source say whose a row is. */
export interface TenantSource {
  name: string
  /** Each must be met: one of its columns restricted to one of its fixed parameters. None means that it holds no tenants. */
  rules: { columns: string[]; params: string[] }[]
  basis: 'named like a fixed parameter' | 'compared with a fixed parameter' | 'chosen' | 'no such column'
}

/** So common that a comparison on one table says nothing of the others. */
const GENERIC_NAME = /^(id|uuid|name|slug|key|code|value)$/i

const essence = (name: string) => name.toLowerCase().replace(/_|s$/g, '')

/** The assumption that every verdict rests on. */
export class Tenancy {
  readonly sources = new Map<string, TenantSource>()
  /** Every name that may be a tenant column. */
  readonly columnNames: Set<string>
  readonly #catalog: Catalog
  /** For each parameter and column name, the tables on which the two are compared. */
  readonly #compared = new Map<string, Map<string, Set<string>>>()

  /** `chosen` gives the tenant columns of some data sources outright; an empty list says that one holds no tenants. */
  constructor(catalog: Catalog, params: string[], chosen: Record<string, string[]> = {}) {
    this.#catalog = catalog
    const nodes = [...catalog.pipes.values()].flatMap((pipe) => pipe.nodes)
    for (const param of params) {
      const byColumn = new Map<string, Set<string>>()
      for (const { column, tables } of nodes.flatMap((node) => comparisonsIn(node, param))) {
        byColumn.set(
          column,
          tables.reduce((all, table) => all.add(table), byColumn.get(column) ?? new Set<string>()),
        )
      }
      this.#compared.set(param, byColumn)
    }
    for (const { name, columns } of catalog.datasources.values()) {
      const given = Object.hasOwn(chosen, name) ? chosen[name]! : undefined
      const rules = given?.length ? [{ columns: given, params }] : []
      this.sources.set(
        name,
        given
          ? { name, rules, basis: 'chosen' }
          : this.#infer(
              name,
              columns.map((column) => column.name),
              nodes,
            ),
      )
    }
    const inSources = [...this.sources.values()].flatMap(({ rules }) => rules.flatMap(({ columns }) => columns))
    this.columnNames = new Set([
      ...inSources,
      ...[...this.#compared].flatMap(([param, compared]) => [param, ...compared.keys()]),
    ])
  }

  #infer(name: string, columns: string[], nodes: PipeNode[] = []): TenantSource {
    const rules = new Map<string, TenantSource['rules'][0]>()
    let basis: TenantSource['basis'] = 'no such column'
    for (const [param, compared] of this.#compared) {
      const named = columns.filter((column) => essence(column) === essence(param))
      const isCompared = (column: string) =>
        GENERIC_NAME.test(column) ? compared.get(column)?.has(name) : compared.has(column)
      // `SELECT tenant AS org_id FROM t`, for a later node to compare.
      const isRenamed = (column: string) =>
        [...compared.keys()].some(
          (alias) =>
            /^\w+$/.test(column + alias) &&
            nodes.some(
              ({ sql, reads }) =>
                reads.some((read) => read.name === name) &&
                new RegExp(`[\\s,.]${column}\\s+AS\\s+${alias}\\b`, 'i').test(sql),
            ),
        )
      const found = named.length > 0 ? named : columns.filter((column) => isCompared(column) || isRenamed(column))
      if (found.length === 0) continue
      if (basis !== 'named like a fixed parameter')
        basis = named.length > 0 ? 'named like a fixed parameter' : 'compared with a fixed parameter'
      const key = found.join()
      rules.set(key, { columns: found, params: [...(rules.get(key)?.params ?? []), param] })
    }
    return { name, rules: [...rules.values()], basis }
  }

  #relation(
    { name: table, rules }: TenantSource,
    names: string[],
    place: Pick<Exposure, 'range' | 'owner' | 'doubt'>,
  ): Relation {
    const exposures = rules.map(({ params }): Exposure => ({ table, params, ...place }))
    const columns = names.map((name) => ({
      ...plainColumn(name),
      guards: exposures.filter((_, i) => rules[i]!.columns.includes(name)),
    }))
    return { columns, placed: columns.length, isPartial: false, exposures }
  }

  /** A new read of a data source. One without a schema, or outside the project, is taken to hold tenants. */
  read(name: string, range: Range, owner: unknown): Relation {
    const columns = this.#catalog.datasources.get(name)?.columns ?? []
    const source = this.sources.get(name)
    // `*` leaves out computed columns, so they would shift the others.
    const isShifted = columns.some((column) => /^(MATERIALIZED|ALIAS|EPHEMERAL)/i.test(column.default ?? ''))
    if (columns.length > 0 || source?.basis === 'chosen') {
      const names =
        columns.length > 0 ? columns.map((column) => column.name) : source!.rules.flatMap((rule) => rule.columns)
      const relation = this.#relation(source!, names, { range, owner })
      return isShifted || columns.length === 0 ? { ...relation, placed: 0, isPartial: columns.length === 0 } : relation
    }
    const seenWith = [...this.#compared.values()].flatMap((compared) =>
      [...compared].flatMap(([column, tables]) => (tables.has(name) ? column : [])),
    )
    const names = [...new Set(seenWith.length > 0 ? seenWith : this.#compared.keys())]
    const doubt =
      seenWith.length > 0
        ? undefined
        : `${name} has no schema in this project, so whether it holds tenants is not known.`
    return { ...this.#relation(this.#infer(name, names), names, { range, owner, doubt }), placed: 0, isPartial: true }
  }
}
