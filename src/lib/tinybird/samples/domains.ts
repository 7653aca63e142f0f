import { cached } from '../../memo.ts'
import { parametersOf } from '../project/parameters.ts'
import type { NodeAddress, Resources } from '../project/resources.ts'
import { snakeCase } from '../requests/values.ts'
import { baseType } from '../sql/column-type.ts'
import type { Operand } from './facts.ts'
import { distinctFields, wholeColumn, type Field, type Sources } from './sources.ts'

export type Literal = string | null

/** Fields that hold the same values, because they have one name or pipes compare them with each other. */
export interface Domain {
  /** In snake case. */
  name: string
  fields: Field[]
  isJoined: boolean
  /** What pipes compare it with, the commonest first. */
  literals: Literal[]
}

/** Literals that one node asks for together, and so one row should have together. */
export type Combination = Map<Domain, Literal>

/** Names that mean something else in each table. */
const GENERIC = /^(name|type|kind|status|state|slug|title|key|value)$/
const MAX_LIST = 12

export const isTime = (type: string) => /^Date/i.test(baseType(type))

function nameOf({ table, column, keys }: Field): string {
  const name = snakeCase(keys.at(-1) ?? column.name)
  const entity = snakeCase(table).replace(/ies$/, 'y').replace(/s$/, '')
  return name === 'id' || GENERIC.test(name) ? `${entity}_${name}` : name
}

export class Domains {
  readonly #byName = new Map<string, Domain>()
  readonly #sources: Sources
  readonly combinations: Combination[] = []
  /** The same, those that concern the most domains first. */
  readonly widest: Combination[]
  /** The keys that pipes read in JSON and maps. */
  readonly extracted: Field[]

  constructor(resources: Resources, sources: Sources) {
    this.#sources = sources
    const nodes = [...resources.pipes.values()].flatMap((pipe) => pipe.nodes.map((_, index) => ({ pipe, index })))
    const extracted = nodes.flatMap((at) => sources.factsAt(at).extracted.flatMap((use) => sources.fieldsOf(use, at)))
    // Of two readings of a key the last counts, and a number can be read as a string too.
    extracted.sort((a, b) => Number(b.type === 'String') - Number(a.type === 'String'))
    this.extracted = distinctFields(extracted).filter(({ keys }) => keys.length > 0)
    for (const { name: table, columns } of sources.underived) {
      for (const column of columns) this.#add(wholeColumn(table, column))
    }
    for (const field of this.extracted) this.#add(field)
    for (const address of nodes) this.#noteJoins(address)
    for (const address of nodes) this.#noteLiterals(address)
    this.widest = this.combinations.toSorted((a, b) => b.size - a.size)
    for (const domain of new Set(this.#byName.values())) {
      const counts = new Map<Literal, number>()
      for (const literal of domain.literals) counts.set(literal, (counts.get(literal) ?? 0) + 1)
      domain.literals = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!)
    }
  }

  of(field: Field): Domain {
    const name = nameOf(field)
    return cached(this.#byName, name, () => ({ name, fields: [], isJoined: false, literals: [] }))
  }

  named(name: string): Domain | undefined {
    return this.#byName.get(snakeCase(name))
  }

  #add(field: Field) {
    this.of(field).fields.push(field)
  }

  fieldsOf({ column }: Operand, address: NodeAddress): Field[] {
    return column ? this.#sources.fieldsOf(column, address) : []
  }

  #noteJoins(address: NodeAddress) {
    const comparedWith = new Map<string, Operand>()
    for (const { left, operator, right: given } of this.#sources.factsAt(address).comparisons) {
      if (!/^(=|IN)$/.test(operator)) continue
      // Two columns that must equal one parameter must equal each other.
      const right = comparedWith.get(given.parameter ?? '') ?? given
      if (given.parameter && left.column) comparedWith.set(given.parameter, left)
      const sides = [left, right].map((side) => this.fieldsOf(side, address).filter(({ type }) => !isTime(type)))
      if (sides.some((fields) => fields.length === 0)) continue
      const joined = new Set(sides.flat().map((field) => this.of(field)))
      // A name that stands for several columns, compared with itself, says nothing of how they relate.
      const spansAll = (fields: Field[]) => new Set(fields.map((field) => this.of(field))).size === joined.size
      if (joined.size === 1 || !sides.every(spansAll)) this.#merge(joined)
    }
  }

  /** The one with the most fields takes in the others. */
  #merge(joined: Set<Domain>) {
    const [kept, ...others] = [...joined].sort((a, b) => b.fields.length - a.fields.length) as [Domain, ...Domain[]]
    kept.isJoined = true
    kept.fields.push(...others.flatMap(({ fields }) => fields))
    for (const [name, domain] of this.#byName) if (joined.has(domain)) this.#byName.set(name, kept)
  }

  #noteLiterals(address: NodeAddress) {
    const parameters = parametersOf(address.pipe.nodes[address.index]!)
    const defaultsOf = ({ parameter }: Operand) => {
      const { type, default: given } = parameters.find(({ name }) => name === parameter) ?? {}
      if (given === undefined || given === '[]') return []
      return type?.startsWith('Array') ? given.split(',') : [given]
    }
    const wanted = new Map<Domain, Set<Literal>>()
    for (const { left, operator, right } of this.#sources.factsAt(address).comparisons) {
      if (!/^(=|IN|I?LIKE)$/.test(operator)) continue
      const [column, value] = left.column ? [left, right] : [right, left]
      const literals = (value.literals ?? defaultsOf(value))
        .map((literal) => (literal && operator.endsWith('LIKE') ? literal.replaceAll('%', '') : literal))
        .filter((literal) => literal !== '')
      for (const field of literals.length > 0 ? this.fieldsOf(column, address) : []) {
        const domain = this.of(field)
        wanted.set(domain, new Set([...(wanted.get(domain) ?? []), ...literals]))
      }
    }
    const lists = [...wanted].map(([domain, literals]) => [domain, [...literals]] as const)
    for (const [domain, literals] of lists) domain.literals.push(...literals)
    const longest = Math.min(MAX_LIST, Math.max(0, ...lists.map(([, literals]) => literals.length)))
    for (let i = 0; i < longest; i++) {
      this.combinations.push(new Map(lists.map(([domain, literals]) => [domain, literals[i % literals.length]!])))
    }
  }
}
