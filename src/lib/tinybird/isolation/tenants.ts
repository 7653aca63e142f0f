import type { Range } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { listOf } from '../../text/wording.ts'
import { doubt, type Doubt } from './doubt.ts'
import { Prover } from './prove.ts'
import { doubtful, plainColumn, type Exposure, type Relation } from './sql/relation.ts'
import { ComparisonFinder } from './tenancy/comparisons.ts'
import { Evidence } from './tenancy/evidence.ts'
import { keyName, suspectsAmong, type ParentKey } from './tenancy/suspects.ts'
import { columnsByTable, mergeKeyOf, tablesReadBy } from './tenancy/tables.ts'
import {
  carriedRules,
  dropsTenant,
  inflowsOf,
  isKeptApart,
  mergesTenants,
  mixesTenants,
  writerNotFollowed,
  type Inflow,
} from './tenancy/targets.ts'

/** Which columns of a data source say whose a row is. */
export interface TenantSource {
  name: string
  /**
   * Each must be met: its column restricted to one of its fixed parameters. None means that it holds no tenants. Of several
   * chosen columns any one will do. Of several inferred ones, it takes all to be isolated, and none to leak.
   */
  rules: { columns: string[]; params: string[] }[]
  basis:
    | 'named like a fixed parameter'
    | 'compared with a fixed parameter'
    | 'filled from a tenant column'
    | 'chosen'
    | 'no such column'
  /** Why it probably holds tenants, though it has no rules, or why its rules may not keep them apart. */
  doubt?: Doubt
  /** Its rows belong to the tenants of these parents' rows. */
  keys?: ParentKey[]
}

type Place = Pick<Exposure, 'range' | 'owner' | 'doubt'>

const holdsTenants = ({ rules, doubt }: TenantSource) => rules.length > 0 || doubt !== undefined

/** The assumption that every verdict rests on. */
export class Tenancy {
  readonly sources = new Map<string, TenantSource>()
  /** Every name that may be a tenant column. */
  readonly columnNames: Set<string>
  readonly params: string[]
  readonly #resources: Resources
  readonly #columns: Map<string, string[]>
  readonly #evidence: Evidence[]
  readonly #purposes: Map<string, string>
  /** The pipes that fill each target, until they have been followed. */
  readonly #writers = new Map<string, Pipe[]>()
  /** Columns that child tables refer to. */
  readonly #parentKeys = new Set<string>()

  /** `chosen` gives the tenant columns of some data sources outright, over the declarations; an empty list says that one holds no tenants. */
  constructor(resources: Resources, params: string[], chosen: Record<string, string[]> = {}) {
    this.#resources = resources
    this.params = params
    this.#columns = columnsByTable(resources)
    const finder = new ComparisonFinder(resources)
    this.#evidence = params.map((param) => new Evidence(param, resources, finder))
    const { shared = [], tenantColumns = {}, crossTenant = {} } = resources.declarations ?? {}
    const byName = <Value>(pairs: [string, Value][]) =>
      new Map(pairs.map(([name, value]) => [resources.nameOf(name), value]))
    this.#purposes = byName(Object.entries(crossTenant))
    const choices = byName([
      ...shared.map((name): [string, string[]] => [name, []]),
      ...Object.entries(tenantColumns),
      ...Object.entries(chosen),
    ])
    const outside = new Set(
      [...resources.pipes.values()].flatMap(({ nodes }) => nodes.flatMap(({ reads }) => reads.map(({ name }) => name))),
    )
    for (const name of choices.keys())
      if (outside.has(name) && !this.#columns.has(name) && !resources.pipes.has(name)) this.#columns.set(name, [])
    for (const [name, names] of this.#columns) {
      const given = choices.get(name)
      const rules = given?.length ? [{ columns: given, params }] : []
      this.sources.set(name, given ? { name, rules, basis: 'chosen' } : this.#infer(name, names))
    }
    const inSources = [...this.sources.values()].flatMap(({ rules }) => rules.flatMap(({ columns }) => columns))
    this.columnNames = new Set([...inSources, ...params, ...this.#evidence.flatMap((each) => [...each.columnNames])])

    for (const pipe of resources.pipes.values()) {
      const target = pipe.target && resources.nameOf(pipe.target)
      if (target) this.#writers.set(target, [...(this.#writers.get(target) ?? []), pipe])
    }
    this.#suspect()
    for (const target of [...this.#writers.keys()]) this.#follow(target)
    // A target that turned out to hold tenants may have children.
    this.#suspect()
  }

  isShared(name: string): boolean {
    const source = this.sources.get(name)
    return source?.basis === 'chosen' && source.rules.length === 0
  }

  /** Why the pipe crosses tenants, as declared. */
  purposeOf({ name }: Pipe): string | undefined {
    return this.#purposes.get(name)
  }

  #suspect() {
    const tables = [...this.#columns].filter(([name]) => !this.isShared(name))
    const holding = tables.filter(([name]) => holdsTenants(this.sources.get(name)!))
    const open = tables.filter(([name]) => !holdsTenants(this.sources.get(name)!))
    const isUnique = ({ parent, parentColumn }: ParentKey) => {
      const identity = mergeKeyOf(this.#resources.table(parent), /Replacing/)
      const tenantColumns = this.sources.get(parent)!.rules.flatMap(({ columns }) => columns)
      return (
        !identity.includes(parentColumn) ||
        !tenantColumns.some((each) => each !== parentColumn && identity.includes(each))
      )
    }
    for (const [name, { doubt, keys }] of suspectsAmong(open, holding, this.params, isUnique)) {
      Object.assign(this.sources.get(name)!, { doubt }, keys.length > 0 && { keys })
      for (const key of keys) {
        this.#parentKeys.add(keyName(key))
        this.columnNames.add(key.column).add(key.parentColumn)
      }
    }
  }

  /** No token is behind a writer, so nothing is fixed in it. */
  #inflows(target: string, writers: Pipe[], isLenient: boolean): Inflow[] {
    const question = { resources: this.#resources, tenancy: this, fixed: new Map(), isLenient }
    return writers.flatMap((writer) =>
      [...new Prover(question, () => false).outcomes(outputOf(writer))].flatMap(({ relation }) =>
        inflowsOf(writer, target, relation),
      ),
    )
  }

  /** Audits the pipes that fill a target as if an endpoint then filtered their output by the tenant. */
  #follow(target: string) {
    const all = this.#writers.get(target)
    const source = this.sources.get(target)
    this.#writers.delete(target)
    if (!all || !source || this.isShared(target)) return
    // One that reads no tenants' rows of the project only loads data, as ingestion does.
    const writers = all.filter(
      (writer) =>
        writer.nodes[writer.outputIndex] &&
        tablesReadBy(this.#resources, writer).some((name) => {
          this.#follow(name)
          const read = this.sources.get(name)
          return name !== target && (!read || holdsTenants(read))
        }),
    )
    const inflows = this.#inflows(target, writers, false)
    if (inflows.length === 0) return

    const carried = source.rules.length > 0 ? [] : carriedRules(inflows, this.#columns.get(target)!)
    if (carried.length > 0) Object.assign(source, { rules: carried, basis: 'filled from a tenant column' })
    for (const column of carried.flatMap(({ columns }) => columns)) this.columnNames.add(column)
    if (source.rules.length === 0) {
      const byKey = (source.keys ?? []).map((key) => ({ columns: [key.column], params: [keyName(key)] }))
      const lost = inflows.find((inflow) => !isKeptApart(inflow, byKey))
      if (lost) Object.assign(source, { doubt: dropsTenant(target, lost), keys: undefined })
      return
    }
    delete source.keys
    delete source.doubt
    const open = inflows.filter(
      (inflow) => !isKeptApart(inflow, source.rules) && !this.#purposes.has(inflow.writer.name),
    )
    const key = mergeKeyOf(this.#resources.table(target), /Summing|Aggregating/)
    const cause = mergesTenants(target, key, source.rules) ?? (open.length > 0 && this.#doubtOfWriters(source, open))
    if (cause) source.doubt = cause
  }

  #doubtOfWriters({ name, rules, basis }: TenantSource, open: Inflow[]): Doubt | undefined {
    const writers = [...new Set(open.map(({ writer }) => writer))]
    const mixed = this.#inflows(name, writers, true).find((each) => !each.exposure.doubt && !isKeptApart(each, rules))
    if (mixed) return mixesTenants(name, mixed)
    const inherited = open.find(({ exposure }) => exposure.doubt?.code === 'target-mixes-tenants')
    if (inherited) return inherited.exposure.doubt
    // Where the tenant is inside a column, as in a JSON payload, taking it out is what says who the tenant is.
    const unclear = open.find(
      ({ exposure }) => exposure.doubt || this.sources.get(exposure.table)?.basis !== 'compared with a fixed parameter',
    )
    return unclear && basis !== 'chosen' ? writerNotFollowed(name, rules[0]!.columns[0]!, unclear) : undefined
  }

  #infer(name: string, columns: string[]): TenantSource {
    const rules = new Map<string, TenantSource['rules'][0]>()
    let basis: TenantSource['basis'] = 'no such column'
    for (const evidence of this.#evidence) {
      const found = evidence.tenantColumns(name, columns)
      if (found.length === 0) continue
      if (basis !== 'named like a fixed parameter')
        basis = evidence.isNamedLike(found[0]!) ? 'named like a fixed parameter' : 'compared with a fixed parameter'
      const key = found.join()
      rules.set(key, { columns: found, params: [...(rules.get(key)?.params ?? []), evidence.param] })
    }
    return { name, rules: [...rules.values()], basis }
  }

  #relation(source: TenantSource, names: string[], place: Place, isLenient: boolean): Relation {
    const { name: table, rules, basis, keys = [] } = source
    const demands = rules.flatMap(({ columns, params }) => {
      if (isLenient || basis === 'chosen' || columns.length === 1)
        return [{ columns, exposure: { table, params, ...place } }]
      const unclear = doubt(
        'tenant-column-unclear',
        `Which column of ${table} names the tenant is not clear: ${listOf(columns)} all may.`,
        `Declare the tenant column of ${table}.`,
        { tenantColumns: { [table]: columns[0]! } },
      )
      return columns.map((column) => ({ columns: [column], exposure: { table, params, ...place, doubt: unclear } }))
    })
    if (source.doubt) {
      const exposure = { table, params: keys.map(keyName), ...place, doubt: source.doubt }
      demands.push({ columns: keys.map(({ column }) => column), exposure })
    }
    const exposures: Exposure[] = demands.map(({ exposure }) => exposure)
    const isKey = (name: string) => !isLenient && exposures.length > 0 && this.#parentKeys.has(`${table}.${name}`)
    const columns = names.map((name) => ({
      ...(isKey(name) && { key: { name: `${table}.${name}`, reads: exposures } }),
      ...plainColumn(name),
      isStored: true,
      guards: demands.filter(({ columns }) => columns.includes(name)).map(({ exposure }) => exposure),
    }))
    const open = basis === 'no such column' && this.#evidence.find((evidence) => evidence.leavesOpen(table, names))
    if (open) {
      const missing = doubt(
        'tenant-column-missing',
        `A query on ${table} uses ${open.param}, but no tenant column was found.`,
        `Declare the tenant column of ${table}, or declare it shared.`,
      )
      exposures.unshift({ ...doubtful(missing, place.range), owner: place.owner })
    }
    return { columns, placed: columns.length, isPartial: false, exposures }
  }

  /** A new read of a data source. Of one without a schema, nothing is proved until it is declared. */
  read(written: string, range: Range, owner: unknown, isLenient = false): Relation {
    const name = this.#resources.nameOf(written)
    const columns = this.#columns.get(name) ?? []
    const declared = this.#resources.datasources.get(name)?.columns ?? []
    const source = this.sources.get(name)
    // `*` leaves out computed columns, so they would shift the others.
    const isShifted = declared.some((column) => /^(MATERIALIZED|ALIAS|EPHEMERAL)/i.test(column.default ?? ''))
    if (columns.length > 0 || source?.basis === 'chosen' || (source && holdsTenants(source))) {
      const names = columns.length > 0 ? columns : source!.rules.flatMap((rule) => rule.columns)
      const relation = this.#relation(source!, names, { range, owner }, isLenient)
      return isShifted || columns.length === 0 ? { ...relation, placed: 0, isPartial: columns.length === 0 } : relation
    }
    const seenWith = this.#evidence.flatMap((evidence) => evidence.comparedOn(name))
    const names = [...new Set(seenWith.length > 0 ? seenWith : this.#evidence.map(({ param }) => param))]
    const column = seenWith.length === 1 ? seenWith[0] : undefined
    const noSchema = doubt(
      'source-without-schema',
      `${name} has no schema in this project, so what it holds is not known.`,
      `Add its .datasource file, or declare ${column ? `${column} as its tenant column` : 'its tenant column, or that it is shared'}.`,
      column ? { tenantColumns: { [name]: column } } : { shared: [name] },
    )
    const assumed =
      seenWith.length > 0 ? this.#infer(name, names) : { name, rules: [], basis: 'no such column' as const }
    const relation = this.#relation({ ...assumed, doubt: noSchema }, names, { range, owner }, isLenient)
    return { ...relation, placed: 0, isPartial: true }
  }
}
