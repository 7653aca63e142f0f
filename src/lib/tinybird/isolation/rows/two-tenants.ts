import { pipeParameters } from '../../project/parameters.ts'
import type { Resources } from '../../project/resources.ts'
import { tableOf } from '../../run/needs.ts'
import { stepsFor } from '../../run/steps.ts'
import type { Step } from '../../run/types.ts'
import { ENTITIES } from '../../samples/entities.ts'
import { sampleAdditions, Samples, type SampleFile, type SampleRows } from '../../samples/generate.ts'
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
/** The texts in quotes, in JSON that is written inside a string too. */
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

type Options = Layout & { fixedParams: string[]; now: number; seed?: number }

/** The names under which each data source holds its tenant, and two values that fit all their types. */
function tenantsOf(resources: Resources, sources: TenantSource[], { fixedParams, isGuessing }: Options) {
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
  return { columns, values: valuesFitting(types) }
}

const keepEntities = (file: SampleFile, isKept: (entity: number) => boolean) =>
  withLines(
    file,
    linesOf(file).filter((_, i) => isKept(i % ENTITIES)),
  )

/** NOT IN and anti joins leak only by a key that the caller lacks: the last in every table, and one more in each. */
function withGaps(file: SampleFile, tableIndex: number): SampleFile {
  const last = ENTITIES - 1
  const gaps = [last, ALWAYS_KEPT + (tableIndex % (last - ALWAYS_KEPT))]
  return keepEntities(file, (entity) => !gaps.includes(entity))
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
  /** The database with both tenants' rows, and the one with only the caller's. */
  readonly together: Step[]
  readonly alone: Step[]
  readonly #resources: Resources
  readonly #rows: SampleRows
  readonly #shared: string[]
  #othersTexts?: Set<string>

  constructor(resources: Resources, sources: TenantSource[], options: Options) {
    const { fixedParams, now, seed, isSparse } = options
    const tenants = tenantsOf(resources, sources, options)
    this.own = tenants.values[0]
    this.other = tenants.values[1]
    this.params = new Set(sources.flatMap(({ rules }) => rules[0]?.params ?? []))
    this.samples = new Samples(resources, { now, seed, tenants })
    this.#resources = resources
    this.#shared = sources.filter(({ basis, rules }) => basis === 'chosen' && !rules.length).map(({ name }) => name)

    const generated = this.samples.generate()
    // A table that lists the tenants has one row for each.
    const listsTenants = ({ table, tenant }: SampleFile) =>
      tenant !== undefined && namesTenant(listedThing(table), fixedParams)
    const all = generated.files.map((file) => (listsTenants(file) ? withLines(file, linesOf(file).slice(0, 1)) : file))
    const others = all.filter(({ tenant }) => tenant === this.other)
    this.tables = others.map(({ table }) => table)
    const files = all.flatMap((file) => {
      if (file.tenant === undefined) return file
      if (file.tenant === this.other) return []
      const index = this.tables.indexOf(file.table)
      const theirs = others[index]!
      return isSparse ? [keepEntities(file, (entity) => entity < 2), theirs] : [theirs, withGaps(file, index)]
    })
    this.#rows = { ...generated, files }
    this.together = this.#steps(files)
    this.alone = this.#steps(this.#callersFiles)
  }

  get #callersFiles(): SampleFile[] {
    return this.#rows.files.filter(({ tenant }) => tenant !== this.other)
  }

  /** What is declared shared, or filled across tenants on purpose, must be the same in each database, so its writers do not run. */
  #steps(files: SampleFile[]): Step[] {
    const purposes = this.#resources.declarations?.crossTenant ?? {}
    const isLeftOut = (step: Step) =>
      (step.kind === 'view' || step.kind === 'copy') &&
      (this.#shared.includes(tableOf(step)) || Object.hasOwn(purposes, step.name))
    return stepsFor(this.#resources, [], sampleAdditions({ ...this.#rows, files })).filter((step) => !isLeftOut(step))
  }

  /** The rows of `alone` in other orders. Whatever differs among these says nothing of another tenant. */
  controls(): Step[][] {
    const reversed = (lines: string[]) => lines.toReversed()
    const shuffled = (lines: string[]) => {
      const hashes = new Map(lines.map((line) => [line, hashOf(line)]))
      return lines.toSorted((a, b) => hashes.get(a)! - hashes.get(b)!)
    }
    return [reversed, shuffled].map((reorder) =>
      this.#steps(this.#callersFiles.map((file) => withLines(file, reorder(linesOf(file))))),
    )
  }

  #textsOnlyOfOther(): Set<string> {
    const known = new Set(this.#callersFiles.flatMap(({ text }) => stringsIn(text)))
    const theirs = this.#rows.files.filter(({ tenant }) => tenant === this.other)
    return new Set(theirs.flatMap(({ text }) => stringsIn(text)).filter((text) => !known.has(text)))
  }

  /** Whether a value, as JSON, holds the other tenant's name or a text that only its rows have. */
  isOthers(json: string): boolean {
    this.#othersTexts ??= this.#textsOnlyOfOther()
    return stringsIn(json).some((text) => this.#othersTexts!.has(text))
  }
}
