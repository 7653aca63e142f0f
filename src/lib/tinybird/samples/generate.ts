import type { Datasource, Pipe } from '../datafile/types.ts'
import type { Resources } from '../project/resources.ts'
import { planFor } from '../run/plan.ts'
import type { Addition } from '../run/steps.ts'
import { Domains } from './domains.ts'
import type { RowContext } from './entities.ts'
import { offersFor, type Offer } from './offers.ts'
import { rowsOf } from './rows.ts'
import { Sources, wholeColumn } from './sources.ts'
import { hashOf } from './values.ts'

export interface SampleOptions {
  /** In milliseconds. Rows are of the four weeks before it. */
  now: number
  seed?: number
  /** Tables that have rows already. */
  filled?: string[]
  /** Gives each of these tenants rows of its own in the tables of `columns`, with every other key the same for all. */
  tenants?: { columns: ReadonlyMap<string, string | string[]>; values: string[] }
}

export interface SampleFile {
  table: string
  /** Set where `tenants` names the table. */
  tenant?: string
  /** NDJSON, as a fixture has it. */
  text: string
  rows: number
}

/** Plain data, so that it can leave a worker. */
export interface SampleRows {
  now: number
  /** In the order in which they load. */
  files: SampleFile[]
  /** Copy pipes to run after them, in order. */
  copies: string[]
  /** Tables of aggregate states, which no file of rows can fill. */
  unfillable: string[]
}

/** Made-up rows for a project. The same project and options always give the same rows. */
export class Samples {
  readonly #resources: Resources
  readonly #options: SampleOptions
  readonly #sources: Sources
  readonly #context: RowContext

  constructor(resources: Resources, options: SampleOptions) {
    const { now, seed = 1, tenants } = options
    this.#resources = resources
    this.#options = options
    this.#sources = new Sources(resources)
    const domains = new Domains(resources, this.#sources)
    this.#context = { domains, now, seed, tenantValues: new Map() }
    if (!tenants) return
    for (const { name: table, columns } of this.#sources.underived) {
      const names = [tenants.columns.get(table) ?? []].flat()
      for (const column of columns.filter(({ name }) => names.includes(name)))
        this.#context.tenantValues.set(domains.of(wholeColumn(table, column)), tenants.values)
    }
  }

  /** One file, or one for each tenant. */
  #filesOf(source: Datasource): SampleFile[] {
    const { tenants } = this.#options
    const columns = [tenants?.columns.get(source.name) ?? []].flat()
    const owners = tenants && columns.length > 0 ? tenants.values.map((value) => ({ columns, value })) : [undefined]
    return owners.map((owner) => {
      const rows = rowsOf(source, this.#context, owner)
      return { table: source.name, tenant: owner?.value, text: `${rows.join('\n')}\n`, rows: rows.length }
    })
  }

  generate(): SampleRows {
    const { now } = this.#options
    const filled = this.#options.filled?.map((name) => this.#resources.nameOf(name)) ?? []
    const order = planFor(this.#resources).tables.map(({ name }) => name)
    const empty = this.#sources.underived
      .filter(({ name, columns }) => columns.length > 0 && !filled.includes(name))
      .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
    const unfillable = empty.filter(({ columns }) => columns.some(({ type }) => /^AggregateFunction/.test(type)))
    const files = empty.filter((source) => !unfillable.includes(source)).flatMap((source) => this.#filesOf(source))
    const copies = files.length > 0 ? this.#sources.copiesInOrder(filled) : []
    return { now, files, copies, unfillable: unfillable.map(({ name }) => name) }
  }

  offers(pipe: Pipe): Offer[] {
    return offersFor(this.#resources, this.#sources, this.#context, pipe)
  }
}

/** What loads the rows and then runs the copies. Leave a tenant's files out to load the others' alone. */
export function sampleAdditions({ now, files, copies }: SampleRows): Addition[] {
  return [
    ...files.map(({ table, text }): Addition => {
      const id = `${text.length}/${hashOf(text)}/${hashOf(text, table)}`
      return { kind: 'file', table, file: `${table} (sample rows)`, content: new Blob([text]), id }
    }),
    ...copies.map((name): Addition => ({ kind: 'copy', name, at: now })),
  ]
}
