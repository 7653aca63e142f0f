/* The sample rows of one table. */
import { itemsOf } from '../../text/json.ts'
import { settingOf } from '../datafile/resource.ts'
import type { Column, Datasource } from '../datafile/types.ts'
import { isInsertable } from '../run/fit.ts'
import { parseJsonPath, type JsonPath } from '../datafile/json-path.ts'
import { ageOf, cellMaker, columnsInSetting, type RowPlan, type TablePlan } from './cells.ts'
import { isTime, type Combination, type Domain, type Domains, type Literal } from './domains.ts'
import { ENTITIES, holdsJson, isKey, SAMPLE_KEY, TENANTS, type RowContext } from './entities.ts'
import { EACH, ENCODED } from './facts.ts'
import { wholeColumn, type Field } from './sources.ts'
import { mapValueType } from './values.ts'

const MIN_ROUNDS = 5
const MAX_ROUNDS = 60

/** A place in a row's JSON, and what goes there. */
interface Slot {
  path: JsonPath
  valueIn(row: RowPlan): unknown
}

/** Sets a value deep in JSON, changing `holder` where it can. `null` in the path is every item of a list. */
function put(holder: unknown, [segment, ...rest]: JsonPath, value: unknown): unknown {
  if (segment === undefined) return value
  if (typeof segment === 'string') {
    // Without a prototype, a column may have any name.
    const isOurs = typeof holder === 'object' && holder !== null && Object.getPrototypeOf(holder) === null
    const members = (isOurs ? holder : Object.create(null)) as Record<string, unknown>
    if (!isOurs && typeof holder === 'object') Object.assign(members, holder)
    members[segment] = put(members[segment], rest, value)
    return members
  }
  const list = itemsOf(holder)
  if (segment === null) return [value].flat().map((item, i) => put(list[i], rest, item))
  list[segment] = put(list[segment], rest, value)
  return list
}

const jsonOf = (whole: unknown): string =>
  JSON.stringify(whole, (_, value: unknown) =>
    value && typeof value === 'object' && ENCODED in value ? jsonOf(value[ENCODED]) : value,
  )

/** What a table's rounds hold: no literal at first, then the combinations that bring a new one, then the rest as room allows. */
function combinationsFor(own: Set<Domain>, all: Combination[]): Combination[] {
  const seen = new Set<string>()
  const withNewLiteral: Combination[] = []
  const rest: Combination[] = []
  for (const whole of all) {
    const pairs = [...whole].filter(([domain]) => own.has(domain))
    const keys = pairs.map(([{ name }, literal]) => JSON.stringify([name, literal]))
    if (pairs.length === 0 || seen.has(keys.join())) continue
    const list = keys.every((key) => seen.has(key)) ? rest : withNewLiteral
    list.push(new Map(pairs))
    for (const key of [...keys, keys.join()]) seen.add(key)
  }
  return [new Map<Domain, Literal>(), ...withNewLiteral, ...rest].slice(0, MAX_ROUNDS)
}

/** Whether a table is kept by key alone, and so has one row for each entity. */
function describesEntities(source: Datasource, fields: Field[], domains: Domains): boolean {
  const engine = settingOf(source, 'ENGINE') ?? ''
  if (engine.includes('Join')) return true
  const sortedBy = columnsInSetting(source, 'ENGINE_SORTING_KEY')
  const sorting = fields.filter(({ column }) => sortedBy.includes(column.name))
  if (engine.includes('Replacing') && sorting.every((field) => isKey(domains.of(field)))) return true
  const isJoinedById = fields.some((field) => field.column.name === 'id' && domains.of(field).isJoined)
  return isJoinedById && sorting.every(({ type }) => !isTime(type))
}

const pathOf = ({ name, jsonPath }: Column): JsonPath => (jsonPath && parseJsonPath(jsonPath)) || [name]

/** A column's own value, then the keys that pipes read in it. */
function slotsOf(field: Field, extracted: Field[], table: TablePlan, context: RowContext): Slot[] {
  const { column } = field
  const path = pathOf(column)
  const isMap = mapValueType(column.type) !== undefined
  const inner = extracted
    .filter((each) => each.column === column && (!isMap || each.keys.length === 1))
    .sort((a, b) => a.keys.length - b.keys.length)
    .map((each): Slot => {
      const keys = each.keys.map((key) => (key === EACH ? null : key))
      return { path: [...path, ...keys], valueIn: cellMaker(each, table, context) }
    })
  // `$` is the whole row, which the other columns fill.
  if (path.length === 0) return inner
  if (holdsJson(field))
    return [{ path, valueIn: ({ round }) => ({ [SAMPLE_KEY]: round % 2 ? 'pro' : 'free' }) }, ...inner]
  return [{ path, valueIn: inner.length > 0 ? () => ({}) : cellMaker(field, table, context) }, ...inner]
}

/** A table's rows as NDJSON. With `tenant`, all of them are that tenant's, and their other keys are the same for any tenant. */
export function rowsOf(source: Datasource, context: RowContext, tenant?: TablePlan['tenant']): string[] {
  const { domains } = context
  const fields = source.columns.filter(isInsertable).map((column) => wholeColumn(source.name, column))
  const extracted = domains.extracted.filter((field) => field.table === source.name)
  const ownDomains = new Set([...fields, ...extracted].map((field) => domains.of(field)))
  const combinations = combinationsFor(ownDomains, domains.combinations)
  const isByEntity = describesEntities(source, fields, domains)
  const slots = fields
    .toSorted((a, b) => pathOf(a.column).length - pathOf(b.column).length)
    .flatMap((field) => slotsOf(field, extracted, { source, isByEntity, tenant }, context))

  function combinationOf(entity: number, round: number): Combination {
    if (!isByEntity) return combinations[round % combinations.length]!
    // The first tenant's other entities meet the conditions that span the most tables, in all of them at once.
    const shared = entity % TENANTS === 0 ? domains.widest[entity / TENANTS - 1] : undefined
    return shared ?? combinations[Math.max(0, entity - TENANTS + 1) % combinations.length]!
  }

  const rounds = isByEntity ? 1 : Math.max(MIN_ROUNDS, combinations.length)
  return Array.from({ length: rounds * ENTITIES }, (_, i) => {
    const entity = i % ENTITIES
    const round = Math.floor(i / ENTITIES)
    const seed = [context.seed, source.name, tenant?.value ?? '', entity, round].join('/')
    const plan = { entity, round, seed, combination: combinationOf(entity, round), ...ageOf(seed, round) }
    let row: unknown = {}
    for (const { path, valueIn } of slots) row = put(row, path, valueIn(plan))
    return jsonOf(row)
  })
}
