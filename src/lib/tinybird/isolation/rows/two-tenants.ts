import { pipeParameters } from '../../project/parameters.ts'
import type { Resources } from '../../project/resources.ts'
import { tableOf } from '../../run/needs.ts'
import { stepsFor } from '../../run/steps.ts'
import type { Step } from '../../run/types.ts'
import { sampleAdditions, Samples, type SampleFile, type SampleRows } from '../../samples/generate.ts'
import { ENTITIES } from '../../samples/rows.ts'
import { hashOf, isNumeric } from '../../samples/values.ts'
import { listedThing, namesTenant } from '../tenancy/names.ts'
import type { TenantSource } from '../tenants.ts'

export interface Layout {
  /** Gives tenants to the sources that only probably hold them. */
  isGuessing?: boolean
  /** The caller has few rows, and they are loaded first. Which row a join or FINAL picks depends on the order. */
  isSparse?: boolean
}

/** The first entities are in every table, since offered values are theirs. */
const ALWAYS_KEPT = 4

const linesOf = ({ text }: SampleFile) => text.trimEnd().split('\n')
const withLines = (file: SampleFile, lines: string[]) => ({
  ...file,
  text: `${lines.join('\n')}\n`,
  rows: lines.length,
})
const stringsIn = (text: string) => text.match(/(?<=")[^"\\]+(?=\\*")/g) ?? []

/** The column that the audit suggests declaring, for a source that only probably holds tenants. */
export function guessedColumns({ name, rules, doubt }: TenantSource): string[] {
  const column = doubt?.answer?.tenantColumns?.[name]
  return rules.length > 0 || column === undefined ? [] : [column]
}

/** One name starts with the other, so that a filter by prefix shows. */
function valuesFitting(types: string[]): [own: string, other: string] {
  if (types.some((type) => /\bUUID\b/.test(type)))
    return ['aaaaaaaa-0000-4000-8000-000000000001', 'bbbbbbbb-0000-4000-8000-000000000002']
  return types.some(isNumeric) ? ['101', '102'] : ['acme', 'acme_eu']
}

/** Rows of the caller's tenant and of another, with the same keys, and the databases that are made of them. */
export class TwoTenants {
  readonly own: string
  readonly other: string
  readonly samples: Samples
  /** The data sources in which each has rows of its own. */
  readonly tables: string[]
  /** The fixed parameters that name the tenant. Others, such as a user's id, keep the colliding values. */
  readonly params: Set<string>
  readonly #resources: Resources
  readonly #rows: SampleRows
  readonly #shared: string[]
  readonly #othersTexts: Set<string>

  constructor(
    resources: Resources,
    sources: TenantSource[],
    { fixedParams, now, seed, isGuessing, isSparse }: Layout & { fixedParams: string[]; now: number; seed?: number },
  ) {
    const columns = new Map<string, string[]>()
    const types = resources.endpoints
      .flatMap((pipe) => pipeParameters(resources, pipe))
      .flatMap(({ name, type }) => (name === fixedParams[0] && type ? type : []))
    for (const source of sources) {
      const names = source.rules[0]?.columns ?? (isGuessing ? guessedColumns(source) : [])
      if (names.length === 0) continue
      const stored = resources.datasources.get(source.name)?.columns ?? []
      types.push(...stored.filter(({ name }) => names.includes(name)).map(({ type }) => type))
      // The tenant may be a key inside a JSON or Map column.
      const keys = fixedParams.filter((param) => !stored.some(({ name }) => name === param))
      columns.set(source.name, [...names, ...keys])
    }
    const values = valuesFitting(types)
    this.own = values[0]
    this.other = values[1]
    this.params = new Set(sources.flatMap(({ rules }) => rules[0]?.params ?? []))
    this.samples = new Samples(resources, { now, seed, tenants: { columns, values } })
    this.#resources = resources
    this.#shared = sources.filter(({ basis, rules }) => basis === 'chosen' && !rules.length).map(({ name }) => name)

    const generated = this.samples.generate()
    // A table that lists the tenants has one row for each.
    const listsTenants = ({ table, tenant }: SampleFile) =>
      tenant !== undefined && namesTenant(listedThing(table), fixedParams)
    const rows = {
      ...generated,
      files: generated.files.map((file) => (listsTenants(file) ? withLines(file, linesOf(file).slice(0, 1)) : file)),
    }
    const others = rows.files.filter(({ tenant }) => tenant === this.other)
    this.tables = others.map(({ table }) => table)
    const files = rows.files.flatMap((file) => {
      if (file.tenant === undefined) return file
      if (file.tenant !== this.own) return []
      const theirs = others[this.tables.indexOf(file.table)]!
      if (!isSparse) return [theirs, this.#withGaps(file)]
      return [
        withLines(
          file,
          linesOf(file).filter((_, i) => i % ENTITIES < 2),
        ),
        theirs,
      ]
    })
    this.#rows = { ...rows, files }
    const known = new Set(files.flatMap(({ tenant, text }) => (tenant === this.other ? [] : stringsIn(text))))
    this.#othersTexts = new Set(others.flatMap(({ text }) => stringsIn(text)).filter((text) => !known.has(text)))
  }

  /** NOT IN and anti joins leak only by a key that the caller lacks: the last in every table, and one more in each. */
  #withGaps(file: SampleFile): SampleFile {
    const last = ENTITIES - 1
    const gaps = [last, ALWAYS_KEPT + (this.tables.indexOf(file.table) % (last - ALWAYS_KEPT))]
    return withLines(
      file,
      linesOf(file).filter((_, i) => !gaps.includes(i % ENTITIES)),
    )
  }

  /** What is declared shared, or filled across tenants on purpose, must be the same in each database, so its writers do not run. */
  #steps(files: SampleFile[]): Step[] {
    const purposes = this.#resources.declarations?.crossTenant ?? {}
    return stepsFor(this.#resources, [], sampleAdditions({ ...this.#rows, files })).filter(
      (step) =>
        (step.kind !== 'view' && step.kind !== 'copy') ||
        !(this.#shared.includes(tableOf(step)) || Object.hasOwn(purposes, step.name)),
    )
  }

  together(): Step[] {
    return this.#steps(this.#rows.files)
  }

  alone(reorder = (lines: string[]) => lines): Step[] {
    const files = this.#rows.files.filter(({ tenant }) => tenant !== this.other)
    return this.#steps(files.map((file) => withLines(file, reorder(linesOf(file)))))
  }

  /** The rows of `alone` in other orders. Whatever differs among these says nothing of another tenant. */
  controls(): Step[][] {
    return [
      this.alone((lines) => lines.toReversed()),
      this.alone((lines) => lines.toSorted((a, b) => hashOf(a) - hashOf(b))),
    ]
  }

  /** Whether a value, as JSON, holds the other tenant's name or a text that only its rows have. */
  isOthers(json: string): boolean {
    return stringsIn(json).some((text) => this.#othersTexts.has(text))
  }
}
