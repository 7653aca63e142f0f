/* The value of one field in one sample row. */
import { dateTimeText } from '../../text/time.ts'
import { settingOf } from '../datafile/resource.ts'
import type { Datasource } from '../datafile/types.ts'
import { snakeCase } from '../requests/values.ts'
import { baseType } from '../sql/column-type.ts'
import { lex, valueOf } from '../sql/lex.ts'
import { isTime, type Combination, type Literal } from './domains.ts'
import { DAYS, ENTITIES, entityValue, isKey, namesTenant, TENANTS, type RowContext } from './entities.ts'
import type { Field } from './sources.ts'
import { hashOf, isNumeric, mapValueType, nthValue, valueFor } from './values.ts'

/** One row. `round` counts the rows that its entity already has. */
export interface RowPlan {
  entity: number
  round: number
  /** The literals that it should have. */
  combination: Combination
  /** In milliseconds before now. */
  age: number
  /** How old a row of its round may be, in milliseconds. */
  maxAge: number
  /** What its random numbers are drawn from. */
  seed: string
}

export interface TablePlan {
  source: Datasource
  /** It describes entities, one row each. Any other table records what they did. */
  isByEntity: boolean
  /** All its rows are this tenant's. */
  tenant?: { columns: string[]; value: string }
}

const HOUR = 3_600_000
const REMOVAL = /(^|_)(deleted|removed|archived|excluded|disabled|bot|hidden|blocked)(_|$)/
const FLAG = /(^|_)(is|has|enabled|active)(_|$)/
const TIME = /(^|_)(at|time|timestamp|date|ts)(_ms)?$/
const END = /(^|_)(end|ends|ended|expires|until)(_|$)/

export const columnsInSetting = (source: Datasource, name: string) => lex(settingOf(source, name) ?? '').map(valueOf)

/** Each entity's first row is of the last hour, and its second of the last day. */
export function ageOf(seed: string, round: number): Pick<RowPlan, 'age' | 'maxAge'> {
  const maxAge = [HOUR, 24 * HOUR][round] ?? DAYS * 24 * HOUR
  return { age: 1000 * (hashOf(seed) % (maxAge / 1000)), maxAge }
}

type TextMaker = (row: RowPlan, number: number, time: number) => Literal

/** What a field holds where no pipe asks for a literal, going by its name and type. */
function usualText(field: Field, name: string, context: RowContext): TextMaker {
  const domain = context.domains.of(field)
  const type = baseType(field.type)
  const ofEntity: TextMaker = ({ entity }) => entityValue(context, domain, entity)
  if (REMOVAL.test(name)) return () => (isTime(type) || TIME.test(name) ? null : '0')
  if (name === 'id')
    return ({ entity, round }) =>
      round > 0 ? nthValue(domain, 1 + entity + round * ENTITIES) : entityValue(context, domain, entity)
  if (isKey(domain) || domain.literals.some((literal) => literal !== null)) return ofEntity
  if (type === 'Bool' || (FLAG.test(name) && isNumeric(type))) return ({ entity }) => (entity % 4 === 3 ? '0' : '1')
  if (TIME.test(name) && /Int64/.test(type)) return (_row, _number, time) => String(time)
  if (TIME.test(name) && /Int32/.test(type)) return (_row, _number, time) => String(time / 1000)
  if (TIME.test(name) && type === 'String') return (_row, _number, time) => dateTimeText(time)
  return isNumeric(type) ? (_row, number) => String(number) : ofEntity
}

function textMaker(field: Field, { source, isByEntity, tenant }: TablePlan, context: RowContext): TextMaker {
  const domain = context.domains.of(field)
  const name = field.keys.at(-1) ?? field.column.name
  if (tenant && (tenant.columns.includes(name) || context.tenantValues.has(domain))) return () => tenant.value
  if (columnsInSetting(source, 'ENGINE_SIGN').includes(name)) return () => '1'
  if (columnsInSetting(source, 'ENGINE_IS_DELETED').includes(name)) return () => '0'

  const usual = usualText(field, snakeCase(name), context)
  // A tenant that a pipe names gets only some of a round's rows, so that the others have the round's literals too.
  const keepsOwn = (entity: number) => (isByEntity ? isKey(domain) : namesTenant(domain) && entity < ENTITIES - TENANTS)
  return (row, number, time) => {
    const literal = row.combination.get(domain)
    return literal === undefined || keepsOwn(row.entity) ? usual(row, number, time) : literal
  }
}

/** Gives the field's JSON value in each row. What depends on the field alone is worked out once. */
export function cellMaker(field: Field, table: TablePlan, context: RowContext): (row: RowPlan) => unknown {
  const { column, keys } = field
  const textOf = textMaker(field, table, context)
  const type = (keys.length > 0 && mapValueType(column.type)) || field.type
  const countsEntities = isKey(context.domains.of(field))
  const isEnd = END.test(snakeCase(column.name))
  const now = 1000 * Math.floor(context.now / 1000)
  return (row) => {
    const time = now - row.age + (isEnd ? row.maxAge : 0)
    const number = countsEntities ? row.entity + 1 : 1 + (hashOf(row.seed, column.name, ...keys) % 100)
    return valueFor(type, { text: textOf(row, number, time), number, time })
  }
}
