import { spend, spendOnText } from '../limits.ts'
import { parseJson } from '../python/json.ts'
import { joinText, str } from '../python/repr.ts'
import type { Implementation } from '../python/signature.ts'
import { split } from '../python/string-methods.ts'
import { Callable, Dict, isTruthy, Placeholder, plain, type Value } from '../python/values.ts'
import { badValue, type CallContext, isAbsent, missingParameter } from './call-context.ts'
import { SCALAR_TYPES, type ScalarType, toBoolean } from './scalar-types.ts'
import { rawSql, toSql } from './sql.ts'

export const REQUIRED = 'Required parameter is not defined'
const TYPES_BY_NAME: ReadonlyMap<string, ScalarType> = new Map(Object.entries(SCALAR_TYPES))

/** In placeholder mode, a default that is empty or zero counts as no default. */
function valueOrDefault(value: Value, fallback: Value, placeholder: Value): Value {
  if (value instanceof Placeholder) return isTruthy(fallback) ? fallback : placeholder
  return value ?? fallback
}

function parseAs(type: ScalarType, value: Value): Value | undefined {
  const text = str(value)
  spend(4)
  spendOnText(text.length * 4)
  return type.parse(text)
}

const scalarFunction =
  (type: ScalarType) =>
  (context: CallContext, given: Value, fallback: Value = null, mustBeDefined: Value = true): Value => {
    const value = valueOrDefault(given, fallback, type.placeholder)
    if (value === null) {
      if (!isTruthy(mustBeDefined)) return null
      const fix = 'Send it, or add a default as the second argument; required=False is not enough.'
      throw missingParameter(context, REQUIRED, fix)
    }
    const parsed = parseAs(type, value)
    if (parsed !== undefined) return parsed
    const expected = isAbsent(given) ? `its default to be ${type.expected}` : type.expected
    const message = `Error validating '${str(value)}' to type ${type.checkedAs ?? context.name}`
    throw badValue(context, message, value, expected)
  }

export const SCALAR_FUNCTIONS = Object.fromEntries(
  [...TYPES_BY_NAME].map(([name, type]): [string, Implementation<CallContext>] => [name, scalarFunction(type)]),
) as Record<keyof typeof SCALAR_TYPES, Implementation<CallContext>>

export function booleanParameter(_: CallContext, value: Value, fallback: Value = false): Value {
  return toBoolean([value, fallback].find((each) => !isAbsent(each)) ?? false)
}

/** The placeholder of one item. Undefined if the name is no type's. */
const itemPlaceholderOf = (typeName: string) => (typeName === 'Boolean' ? 0n : TYPES_BY_NAME.get(typeName)?.placeholder)

/** Undefined if the item is not of the type. Where the name is no type's, the item stays as it is. */
function parseItem(item: Value, typeName: string): Value | undefined {
  if (typeName === 'Boolean') return toBoolean(item)
  const type = TYPES_BY_NAME.get(typeName)
  if (!type || item === null) return item
  const parsed = parseAs(type, item)
  // In a list, a number prints bare, and not as toInt32('1').
  return parsed === undefined ? undefined : plain(parsed)
}

/** `value` is the parameter as it was given: text with commas, or a list. */
function listToSql(context: CallContext, value: Value, typeName: string): Value {
  const items = typeof value === 'string' ? split(value, ',') : value
  if (!Array.isArray(items)) {
    const message = 'transform type function Array is not well defined'
    throw badValue(context, message, value, 'comma-separated text or a list')
  }
  function itemToSql([index, item]: [number, Value]): string {
    spend(1)
    const parsed = parseItem(item, typeName)
    if (parsed === null) throw badValue(context, 'expression "None" evaluated to null', value, 'a list without nulls')
    if (parsed !== undefined) return toSql(parsed)
    const hasBracketsOrSpaces = typeof value === 'string' && /^\[|, /.test(value)
    const separators = hasBracketsOrSpaces ? ', with only commas between them' : ''
    const message = `Error validating ${str(value)}[${index}](${str(item)}) to type ${typeName}`
    throw badValue(context, message, value, `every item to be ${TYPES_BY_NAME.get(typeName)?.expected}${separators}`)
  }
  return rawSql(`[${joinText(items.entries(), ',', itemToSql)}]`)
}

export function arrayParameter(
  context: CallContext,
  given: Value,
  itemType: Value = null,
  fallback: Value = null,
  mustBeDefined: Value = true,
): Value {
  // A bare `Int32` is a function here, which names no type. Only the conversion before the render reads it as one.
  const isFunction = itemType instanceof Callable
  const typeName = isFunction ? '' : str(itemType)
  const standIn = itemPlaceholderOf(typeName)
  const placeholder = standIn === undefined ? '__no_value__0,__no_value__1' : [standIn, standIn]
  const value = plain(valueOrDefault(given, fallback, placeholder))
  if (value !== null) return listToSql(context, value, typeName)
  if (!isTruthy(mustBeDefined)) return null
  const isMistakenDefault = itemType !== null && !isFunction && standIn === undefined
  const fix = isMistakenDefault
    ? `The second argument is the type: write default='${typeName}'.`
    : "Send it, or add default='…'."
  throw missingParameter(context, REQUIRED, fix)
}

export function jsonParameter(context: CallContext, given: Value, fallback: Value = null): Value {
  const value = plain(valueOrDefault(given, fallback, SCALAR_TYPES.String.placeholder)) ?? new Dict()
  if (typeof value !== 'string') return value
  const parsed = parseJson(value)
  if (parsed === undefined) throw badValue(context, `Error parsing JSON: '${value}'`, value, 'valid JSON')
  return parsed
}
