import { settingOf } from '../datafile/resource.ts'
import type { Column, Datasource } from '../datafile/types.ts'
import { baseType, isInsertable } from '../run/fit.ts'
import { parseJsonPath, type JsonPath } from '../datafile/json-path.ts'
import { lex, valueOf } from '../sql/lex.ts'
import { EACH, ENCODED } from './comparisons.ts'
import { isTime, snakeCase, type Combination, type Domain, type Domains, type Literal } from './domains.ts'
import { wholeColumn, type Field } from './sources.ts'
import { hashOf, isNumeric, mapValueType, nthValue, timeText, valueFor, type Draft } from './values.ts'

/** Every table has rows for the same entities, and a key's value depends on the entity alone. That is why keys join. */
export const ENTITIES = 12
export const DAYS = 28
const TENANTS = 3
const MIN_ROUNDS = 5
const MAX_ROUNDS = 60
const HOUR = 3_600_000

const TENANT = /^(tenant|org|organi[sz]ation|workspace|team|account|company)(_id|_slug)?$/
const KEY = /(^|_)(u?u?ids?|key|slug)$/
const REMOVAL = /(^|_)(deleted|removed|archived|excluded|disabled|bot|hidden|blocked)(_|$)/
const FLAG = /(^|_)(is|has|enabled|active)(_|$)/
const TIME = /(^|_)(at|time|timestamp|date|ts)(_ms)?$/
const HOLDS_JSON = /(^|_)(json|payload|properties|metadata|attributes)$/

/** Every JSON column has this key, for pipes that take the key as a parameter. */
export const SAMPLE_KEY = 'plan'

export const holdsJson = ({ column: { name, type }, keys }: Field) =>
  keys.length === 0 &&
  (/^(JSON|Object)\b/.test(baseType(type)) || (baseType(type) === 'String' && HOLDS_JSON.test(snakeCase(name))))

export interface RowContext {
  domains: Domains
  seed: number
  now: number
  /** Given values for tenants' domains, in place of made-up ones. */
  tenantValues: Map<Domain, string[]>
}

/** One row: `round` counts the rows that its entity already has. */
interface Place {
  entity: number
  round: number
  combination: Combination
}

export const isKey = ({ name, isJoined, literals }: Domain) =>
  KEY.test(name) || TENANT.test(name) || (isJoined && literals.every((literal) => literal === null))

/** The value that an entity has in a domain, wherever no literal is asked for. */
export function entityValue({ tenantValues }: RowContext, domain: Domain, entity: number): string {
  const given = tenantValues.get(domain)
  if (given) return given[entity % given.length]!
  const common = domain.literals.find((literal) => literal !== null)
  if (common !== undefined && !isKey(domain)) return common
  return nthValue(domain, 1 + (TENANT.test(domain.name) ? entity % TENANTS : entity))
}

function put(holder: unknown, [segment, ...rest]: JsonPath, value: unknown): unknown {
  if (segment === undefined) return value
  if (typeof segment === 'string') {
    const members = new Map(Object.entries(holder && typeof holder === 'object' ? holder : {}))
    return Object.fromEntries(members.set(segment, put(members.get(segment), rest, value)))
  }
  const list: unknown[] = Array.isArray(holder) ? holder : []
  if (segment === null) return [value].flat().map((item, i) => put(list[i], rest, item))
  return Object.assign([...list], { [segment]: put(list[segment], rest, value) })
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

/** A table's rows as NDJSON. With `tenant`, all of them are that tenant's, and their other keys are the same for any tenant. */
export function rowsOf(
  source: Datasource,
  context: RowContext,
  tenant?: { columns: string[]; value: string },
): string[] {
  const { domains, seed, now } = context
  const table = source.name
  const namesIn = (setting: string) => lex(settingOf(source, `ENGINE_${setting}`) ?? '').map(valueOf)
  const [signs, deletions, sortedBy] = [namesIn('SIGN'), namesIn('IS_DELETED'), namesIn('SORTING_KEY')]
  const fieldOf = (column: Column) => wholeColumn(table, column)
  const columns = source.columns.filter(isInsertable)
  const extracted = domains.extracted.filter((field) => field.table === table)
  const own = new Set([...columns.map(fieldOf), ...extracted].map((field) => domains.of(field)))

  const combinations = combinationsFor(own, domains.combinations)

  // A table that is kept by key alone describes entities, one row each. Any other records what they did.
  const sorting = columns.filter(({ name }) => sortedBy.includes(name)).map(fieldOf)
  const engine = settingOf(source, 'ENGINE') ?? ''
  const isByEntity =
    engine.includes('Join') ||
    (engine.includes('Replacing') && sorting.every((field) => isKey(domains.of(field)))) ||
    (sorting.every(({ type }) => !isTime(type)) &&
      columns.some((column) => column.name === 'id' && domains.of(fieldOf(column)).isJoined))

  function textOf(field: Field, { entity, round, combination }: Place, draft: Omit<Draft, 'text'>): Literal {
    const domain = domains.of(field)
    const ownName = field.keys.at(-1) ?? field.column.name
    const name = snakeCase(ownName)
    const type = baseType(field.type)
    if (tenant && (tenant.columns.includes(ownName) || context.tenantValues.has(domain))) return tenant.value
    if (signs.includes(ownName)) return '1'
    if (deletions.includes(ownName)) return '0'
    // A tenant that a pipe names gets some of a round's rows, so that the others have its literals too.
    const keepsOwn = isByEntity ? isKey(domain) : TENANT.test(domain.name) && entity < ENTITIES - TENANTS
    if (combination.has(domain) && !keepsOwn) return combination.get(domain)!
    if (REMOVAL.test(name)) return isTime(type) || TIME.test(name) ? null : '0'
    if (name === 'id' && round > 0) return nthValue(domain, 1 + entity + round * ENTITIES)
    if (isKey(domain) || domain.literals.some((literal) => literal !== null))
      return entityValue(context, domain, entity)
    if (type === 'Bool' || (FLAG.test(name) && isNumeric(type))) return entity % 4 === 3 ? '0' : '1'
    if (TIME.test(name) && /Int(32|64)/.test(type)) return String(type.endsWith('64') ? draft.time : draft.time / 1000)
    if (TIME.test(name) && type === 'String') return timeText(draft.time)
    if (isNumeric(type)) return String(draft.number)
    return entityValue(context, domain, entity)
  }

  function valueAt(field: Field, place: Place): unknown {
    const { entity, round } = place
    const { name } = field.column
    const random = (...parts: string[]) => hashOf(seed, table, tenant?.value ?? '', entity, round, ...parts)
    // Each entity's first row is of the last hour, and its second of the last day.
    const span = [HOUR, 24 * HOUR][round] ?? DAYS * 24 * HOUR
    const isEnd = /(^|_)(end|ends|ended|expires|until)(_|$)/.test(snakeCase(name))
    const time = 1000 * (Math.floor(now / 1000) - (random() % (span / 1000)) + (isEnd ? span / 1000 : 0))
    const number = isKey(domains.of(field)) ? entity + 1 : 1 + (random(name, ...field.keys) % 100)
    const text = textOf(field, place, { number, time })
    return valueFor(mapValueType(field.keys.length > 0 ? field.column.type : '') ?? field.type, { text, number, time })
  }

  const paths = columns
    .map((column) => ({ column, path: (column.jsonPath && parseJsonPath(column.jsonPath)) || [column.name] }))
    .sort((a, b) => a.path.length - b.path.length)

  function rowAt(place: Place): string {
    let row: unknown = {}
    for (const { column, path } of paths) {
      const isMap = mapValueType(column.type) !== undefined
      const inner = extracted.filter((field) => field.column === column && (!isMap || field.keys.length === 1))
      const isJson = holdsJson(fieldOf(column))
      const json = isJson ? { [SAMPLE_KEY]: ['free', 'pro'][place.round % 2] } : {}
      if (path.length > 0) row = put(row, path, isJson || inner.length > 0 ? json : valueAt(fieldOf(column), place))
      for (const field of inner.sort((a, b) => a.keys.length - b.keys.length)) {
        row = put(row, [...path, ...field.keys.map((key) => (key === EACH ? null : key))], valueAt(field, place))
      }
    }
    return jsonOf(row)
  }

  const rounds = isByEntity ? 1 : Math.max(MIN_ROUNDS, combinations.length)
  return Array.from({ length: rounds * ENTITIES }, (_, i) => {
    const [entity, round] = [i % ENTITIES, Math.floor(i / ENTITIES)]
    const turn = isByEntity ? Math.max(0, entity - TENANTS + 1) : round
    // The first tenant's other entities meet the conditions that span the most tables, in all of them at once.
    const shared = isByEntity && entity % TENANTS === 0 ? domains.widest[entity / TENANTS - 1] : undefined
    return rowAt({ entity, round, combination: shared ?? combinations[turn % combinations.length]! })
  })
}
