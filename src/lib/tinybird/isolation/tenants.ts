import { cached } from '../../memo.ts'
import type { Pipe } from '../datafile/types.ts'
import type { Resources } from '../project/resources.ts'
import type { Cause } from './cause.ts'
import { unknownRead, type Relation } from './sql/relation.ts'
import { ComparisonFinder } from './tenancy/comparisons.ts'
import { Evidence } from './tenancy/evidence.ts'
import { NOT_A_LOOKUP_TABLE, notALookupTable } from './tenancy/lookup.ts'
import { engineOf, keepsApart, keyLacksTenant, rowKeysOf } from './tenancy/storage.ts'
import { keyName, suspectsAmong, type ParentKey } from './tenancy/suspects.ts'
import { columnMissing, NO_SCHEMA, noSchema, relationOf, type Place } from './tenancy/table-reads.ts'
import { columnsByTable, tablesReadBy } from './tenancy/tables.ts'
import { dropsTenant, isKeptApart, mixing, narrowing, readsWrittenBy, rulesFromWriters } from './tenancy/targets.ts'

/** One of the columns must be restricted to one of the fixed parameters. */
export interface Rule {
  columns: string[]
  params: string[]
}

/** Which columns of a data source say whose a row is. */
export interface TenantSource {
  name: string
  /**
   * Each must be met, and none means that no tenant column is known. Of several chosen columns any one will do. Of several
   * inferred ones, it takes all to be isolated, and none to leak.
   */
  rules: Rule[]
  basis:
    | 'named like a fixed parameter'
    | 'compared with a fixed parameter'
    | 'filled from a tenant column'
    | 'chosen'
    | 'no such column'
  /** Why it may hold tenants though it has no rules, or why its rules may not keep them apart. The name is public. */
  doubt?: Cause
  /** Its rows belong to the tenants of these parents' rows. */
  keys?: ParentKey[]
}

const mayHoldTenants = ({ rules, doubt }: TenantSource) => rules.length > 0 || doubt !== undefined
const tenantColumnsOf = ({ rules }: TenantSource) => rules.flatMap(({ columns }) => columns)
const rulesOfKeys = ({ keys = [] }: TenantSource): Rule[] =>
  keys.map((key) => ({ columns: [key.column], params: [keyName(key)] }))

/** Which data sources hold tenants, and in which columns. Every verdict rests on this. */
export class Tenancy {
  readonly sources = new Map<string, TenantSource>()
  readonly params: string[]
  readonly #resources: Resources
  readonly #columns: Map<string, string[]>
  readonly #evidence: Evidence[]
  /** The reasons under crossTenant. */
  readonly #purposes: Map<string, string>
  /** The pipes that fill each target. */
  readonly #writers = new Map<string, Pipe[]>()
  readonly #auditedTargets = new Set<string>()
  /** The names of the tenant columns and of the ids that tie children to their parents. */
  readonly #columnNames: Set<string>
  readonly #parentKeys = new Set<string>()

  /** `chosen` overrides the tenant columns of some data sources. An empty list says that one is shared. */
  constructor(resources: Resources, params: string[], chosen: Record<string, string[]> = {}) {
    this.#resources = resources
    this.params = params
    this.#columns = columnsByTable(resources)
    const finder = new ComparisonFinder(resources)
    this.#evidence = params.map((param) => new Evidence(param, this.#columns, finder))
    const purposes = Object.entries(resources.declarations?.crossTenant ?? {})
    this.#purposes = new Map(purposes.map(([name, reason]) => [resources.nameOf(name), reason]))

    this.#findTenantColumns(chosen)
    this.#columnNames = new Set([...[...this.sources.values()].flatMap(tenantColumnsOf), ...params])
    for (const pipe of resources.pipes.values())
      if (pipe.target) cached(this.#writers, resources.nameOf(pipe.target), () => []).push(pipe)

    for (const source of this.sources.values()) {
      this.#checkIsLookup(source)
      this.#checkStorage(source)
    }
    this.#findSuspects()
    for (const target of this.#writers.keys()) this.#auditWriters(target)
    // A target that turned out to hold tenants may have children.
    this.#findSuspects()
    for (const source of this.sources.values()) {
      const isBlank = source.basis === 'no such column' && this.#columns.get(source.name)!.length === 0
      if (isBlank) source.doubt ??= noSchema(source.name, resources.table(source.name))
    }
  }

  isShared(name: string): boolean {
    const source = this.sources.get(name)
    return source?.basis === 'chosen' && source.rules.length === 0
  }

  /** Also true for an alias that some pipe compares with a fixed parameter. */
  mayBeTenantColumn(name: string): boolean {
    return this.#columnNames.has(name) || this.#evidence.some((evidence) => evidence.isTiedTo(name))
  }

  /** Why the pipe crosses tenants, as declared. */
  purposeOf({ name }: Pipe): string | undefined {
    return this.#purposes.get(name)
  }

  #findTenantColumns(chosen: Record<string, string[]>) {
    const resources = this.#resources
    const { shared = [], tenantColumns = {} } = resources.declarations ?? {}
    const choices = new Map<string, string[]>(shared.map((name) => [resources.nameOf(name), []]))
    for (const [name, columns] of [...Object.entries(tenantColumns), ...Object.entries(chosen)])
      choices.set(resources.nameOf(name), columns)

    // A table that the project reads but doesn't define counts once it is declared.
    const nodes = [...resources.pipes.values()].flatMap((pipe) => pipe.nodes)
    for (const { name } of nodes.flatMap(({ reads }) => reads))
      if (choices.has(name) && !this.#columns.has(name) && !resources.pipes.has(name)) this.#columns.set(name, [])

    for (const [name, columns] of this.#columns) {
      const choice = choices.get(name)
      const rules = choice?.length ? [{ columns: choice, params: this.params }] : []
      this.sources.set(name, choice ? { name, rules, basis: 'chosen' } : this.#infer(name, columns))
    }
  }

  /** Parameters that go with the same columns share a rule. */
  #infer(name: string, columns: string[]): TenantSource {
    const rules = new Map<string, Rule>()
    let isNamedLike = false
    for (const evidence of this.#evidence) {
      const found = evidence.tenantColumns(name, columns)
      if (found.length === 0) continue
      isNamedLike ||= evidence.isNamedLike(found[0]!)
      cached(rules, found.join(), () => ({ columns: found, params: [] })).params.push(evidence.param)
    }
    if (rules.size === 0) return { name, rules: [], basis: 'no such column' }
    const basis = isNamedLike ? 'named like a fixed parameter' : 'compared with a fixed parameter'
    return { name, rules: [...rules.values()], basis }
  }

  #checkIsLookup(source: TenantSource) {
    const { name, basis } = source
    if (basis !== 'no such column') return
    const cause = notALookupTable(name, this.#columns.get(name)!, this.#resources.table(name))
    if (cause) source.doubt = cause
  }

  /** Where a ReplacingMergeTree has both the tenant and an id in its key, two tenants may have the same id. */
  #isUnique({ parent, parentColumn }: ParentKey): boolean {
    const table = this.#resources.table(parent)
    const [key] = /Replacing/.test(engineOf(table)) ? rowKeysOf(table) : []
    const others = tenantColumnsOf(this.sources.get(parent)!).filter((column) => column !== parentColumn)
    return !key || !keepsApart(key, [parentColumn]) || !keepsApart(key, others)
  }

  #findSuspects() {
    const tables = [...this.#columns].filter(([name]) => !this.isShared(name))
    const hasTenants = (source: TenantSource) => mayHoldTenants(source) && source.doubt?.code !== NOT_A_LOOKUP_TABLE
    const withTenants = tables.filter(([name]) => hasTenants(this.sources.get(name)!))
    const undecided = tables.filter((table) => !withTenants.includes(table))
    const suspects = suspectsAmong(undecided, withTenants, this.params, (key) => this.#isUnique(key))
    for (const [name, { cause, keys }] of suspects) {
      const source = this.sources.get(name)!
      source.doubt = cause
      if (keys.length > 0) source.keys = keys
      for (const key of keys) {
        this.#parentKeys.add(keyName(key))
        this.#columnNames.add(key.column).add(key.parentColumn)
      }
    }
  }

  /** A table that merges or looks up rows by a key without the tenant proves nothing, however it is filled. */
  #storageCause(name: string, columns: string[]): Cause | undefined {
    const table = this.#resources.table(name)
    return table && !this.#purposes.has(name) ? keyLacksTenant(table, columns, this.#writers.has(name)) : undefined
  }

  #checkStorage(source: TenantSource) {
    const cause = source.rules.map(({ columns }) => this.#storageCause(source.name, columns)).find(Boolean)
    if (cause) source.doubt = cause
  }

  /** A writer that reads no tenants' rows of the project only loads data, as ingestion does. */
  #readsTenants(writer: Pipe, target: string): boolean {
    const tables = writer.nodes[writer.outputIndex] ? tablesReadBy(this.#resources, writer) : []
    for (const name of tables) this.#auditWriters(name)
    return tables.some(
      (name) => name !== target && (!this.sources.has(name) || mayHoldTenants(this.sources.get(name)!)),
    )
  }

  #auditWriters(target: string) {
    const all = this.#writers.get(target)
    const source = this.sources.get(target)
    if (!all || !source || this.isShared(target) || this.#auditedTargets.has(target)) return
    this.#auditedTargets.add(target)
    const writers = all.filter((writer) => this.#readsTenants(writer, target))
    const context = { resources: this.#resources, tenancy: this }
    const written = readsWrittenBy(writers, target, context)
    if (written.length === 0) return

    if (source.rules.length === 0) {
      source.rules = rulesFromWriters(written, this.#columns.get(target)!)
      if (source.rules.length > 0) source.basis = 'filled from a tenant column'
      for (const column of tenantColumnsOf(source)) this.#columnNames.add(column)
    }
    if (source.rules.length === 0) {
      const lost = written.find((each) => !isKeptApart(each, rulesOfKeys(source)))
      if (!lost) return
      source.doubt = dropsTenant(target, lost)
      delete source.keys
      return
    }
    delete source.keys
    delete source.doubt
    const undeclared = written.filter(({ writer }) => !this.#purposes.has(writer.name))
    const cause = narrowing(source, undeclared, context) ?? mixing(source, undeclared, context)
    if (cause) source.doubt = cause
    this.#checkStorage(source)
  }

  /** Of a table without a schema, nothing is proved until it is declared. The pipes may still show where it leaks. */
  #assumed(name: string): { source: TenantSource; columns: string[] } {
    const compared = this.#evidence.flatMap((evidence) => evidence.comparedOn(name))
    const doubt = noSchema(name, this.#resources.table(name), compared.length === 1 ? compared[0] : undefined)
    if (compared.length === 0)
      return { source: { name, rules: [], basis: 'no such column', doubt }, columns: this.params }
    const columns = [...new Set(compared)]
    return { source: { ...this.#infer(name, columns), doubt }, columns }
  }

  /** A new read of a data source. */
  read(written: string, place: Place, isLenient: boolean): Relation {
    const name = this.#resources.nameOf(written)
    const schema = this.#columns.get(name) ?? []
    const known = this.sources.get(name)
    const isKnown =
      known &&
      known.doubt?.code !== NO_SCHEMA &&
      (schema.length > 0 || known.basis === 'chosen' || mayHoldTenants(known))
    const { source, columns } = isKnown
      ? { source: known, columns: schema.length > 0 ? schema : tenantColumnsOf(known) }
      : this.#assumed(name)
    const relation = relationOf(source, columns, place, { isLenient, parentKeys: this.#parentKeys })
    // For a child table, the id of a parent stands for the tenant.
    const merging =
      source.keys &&
      this.#storageCause(
        name,
        source.keys.map(({ column }) => column),
      )
    if (merging) for (const read of relation.openReads) read.ifRestricted = unknownRead(merging, place.range)

    const unclear = source.basis === 'no such column' && this.#evidence.find((each) => each.isUnclearOn(name, columns))
    if (unclear)
      relation.openReads = [{ ...unknownRead(columnMissing(name, unclear.param)), ...place }, ...relation.openReads]
    // `*` leaves out computed columns, so they would shift the others.
    const declared = this.#resources.datasources.get(name)?.columns ?? []
    const isShifted = declared.some((column) => /^(MATERIALIZED|ALIAS|EPHEMERAL)/i.test(column.default ?? ''))
    const isPartial = schema.length === 0
    return { ...relation, isPartial, placed: isShifted || isPartial ? 0 : relation.placed }
  }
}
