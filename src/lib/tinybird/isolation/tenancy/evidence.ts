import { cached } from '../../../memo.ts'
import type { ComparedColumn, ComparisonFinder, Strength } from './comparisons.ts'

/** So common that a comparison on one table says nothing of the others. */
const GENERIC_NAME = /^(id|uuid|name|slug|key|code|value)$/i

const spellingOf = (name: string) => name.toLowerCase().replace(/_|s$/g, '')

/** What a project shows of where one fixed parameter's tenants are. */
export class Evidence {
  readonly param: string
  /** Every name that is tied to the parameter. */
  readonly #names = new Set<string>()
  /** Names that are a tenant column in any table that has them. */
  readonly #everywhere = new Set<string>()
  readonly #byTable = new Map<string, Map<Strength, Set<string | undefined>>>()
  readonly #tables: Map<string, string[]>
  readonly #finder: ComparisonFinder
  #isGathered = false

  /** `tables` has the column names of each. */
  constructor(param: string, tables: Map<string, string[]>, finder: ComparisonFinder) {
    this.param = param
    this.#tables = tables
    this.#finder = finder
  }

  /** Reading all pipes takes time, and is often needless where every table has a column named like the parameter. */
  #gather() {
    if (this.#isGathered) return
    this.#isGathered = true
    this.#note(this.#finder.comparedWith(this.param))
    // A table that is joined on a tenant column has one too, and may in turn be joined on it.
    let decided = -1
    for (;;) {
      const known = new Map([...this.#tables].map(([table, columns]) => [table, this.tenantColumns(table, columns)]))
      const lists = [...known.values()].filter(({ length }) => length > 0)
      if (lists.length === decided) return
      decided = lists.length
      const isTenantName = (column: string) => this.isNamedLike(column) || this.#everywhere.has(column)
      const linked = this.#finder.linkedTo({
        names: new Set([this.param, ...lists.flat()]),
        isTenantColumn: (column, table = '') => known.get(table)?.includes(column) ?? isTenantName(column),
        isUndecided: (table) => known.get(table)?.length === 0,
      })
      this.#note(linked)
    }
  }

  #note(compared: ComparedColumn[]) {
    for (const { column, tables, strength } of compared) {
      if (column && strength !== 'unclear') this.#names.add(column)
      if (column && strength === 'plain' && !GENERIC_NAME.test(column)) this.#everywhere.add(column)
      for (const table of tables) {
        const byStrength = cached(this.#byTable, table, () => new Map())
        cached(byStrength, strength, () => new Set()).add(column)
      }
    }
  }

  #seen(table: string, strength: Strength): (string | undefined)[] {
    this.#gather()
    return [...(this.#byTable.get(table)?.get(strength) ?? [])]
  }

  isTiedTo(name: string): boolean {
    this.#gather()
    return this.#names.has(name)
  }

  isNamedLike(column: string): boolean {
    return spellingOf(column) === spellingOf(this.param)
  }

  /** For a table without a schema. */
  comparedOn(table: string): string[] {
    const plain = this.#seen(table, 'plain')
    return (plain.length > 0 ? plain : this.#seen(table, 'loose')).filter((column) => column !== undefined)
  }

  /** The columns with the strongest claim to name the tenant. */
  tenantColumns(table: string, columns: string[]): string[] {
    const named = columns.filter((column) => this.isNamedLike(column))
    if (named.length > 0) return named
    const inConditions = [...this.#seen(table, 'plain'), ...this.#seen(table, 'loose')]
    const compared = columns.filter((column) => this.#everywhere.has(column) || inConditions.includes(column))
    if (compared.length > 0) return compared
    const joined = this.#seen(table, 'joined')
    return columns.filter((column) => joined.includes(column))
  }

  /** Whether the table is in a condition on the parameter that may or may not be about tenants. */
  isUnclearOn(table: string, columns: string[]): boolean {
    return this.#seen(table, 'unclear').some((column) => column === undefined || columns.includes(column))
  }
}
