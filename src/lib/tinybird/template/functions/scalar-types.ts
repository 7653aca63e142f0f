import { either, sequence } from '../../../text/regexp.ts'
import { parseFloatText } from '../python/numbers.ts'
import { floatRepr, str } from '../python/repr.ts'
import { isTruthy, plain, Tagged, type Value } from '../python/values.ts'

export interface ScalarType {
  /** The name in error messages, where it is not the function's. */
  checkedAs?: string
  /** Completes "needs …". */
  expected: string
  placeholder: Value
  /** Undefined if the text is not of this type. */
  parse(text: string): Value | undefined
}

function integer(bits: number, signed: boolean): ScalarType {
  const name = `${signed ? '' : 'U'}Int${bits}`
  const limit = 1n << BigInt(signed ? bits - 1 : bits)
  const lowest = signed ? -limit : 0n
  // UInt128 and UInt256 accept a sign; the narrower unsigned types do not.
  const shape = signed || bits > 64 ? /^[+-]?0*\d{1,80}$/ : /^0*\d{1,80}$/
  return {
    expected: `a whole number from ${lowest} to ${limit - 1n}, in plain digits`,
    placeholder: 0n,
    parse(text) {
      if (!shape.test(text)) return undefined
      const value = BigInt(text)
      return value >= lowest && value < limit ? new Tagged(value, `to${name}('${value}')`) : undefined
    },
  }
}

function float(name: string): ScalarType {
  return {
    expected: 'a number such as 1.5',
    placeholder: 0,
    parse(text) {
      const value = parseFloatText(text)
      return value === undefined ? undefined : new Tagged(value, `to${name}('${floatRepr(value)}')`)
    },
  }
}

/** Tinybird checks only the shape, so month 13 passes. */
function shaped(shape: RegExp, expected: string, placeholder: string): ScalarType {
  return { expected, placeholder, parse: (text) => (shape.test(text) ? text : undefined) }
}

/** `2026-01-31 03:06:05`, with any character between the parts of the date. */
const YEAR_FIRST = /\d{4}.\d\d.\d\d[ T]\d\d:\d\d:\d\d/.source
/** `31/01/2026 3:6:5` */
const DAY_FIRST = /\d\d.\d\d.\d{4}.\d\d?:\d\d?:\d\d?/.source
/** Only the start of the text has to match. */
const TIME = sequence(['^', either(YEAR_FIRST, DAY_FIRST)])
const TIME_WITH_FRACTION = sequence(['^', either(`${YEAR_FIRST}.\\d{3}`, `${DAY_FIRST}\\.\\d`)])

const int32 = integer(32, true)
const bareInteger: ScalarType = {
  ...int32,
  checkedAs: 'Int32',
  parse: (text) => (int32.parse(text) === undefined ? undefined : BigInt(text)),
}

export const SCALAR_TYPES = {
  String: { expected: 'text', placeholder: '__no_value__', parse: (text) => text },
  Int: bareInteger,
  Integer: bareInteger,
  Int8: integer(8, true),
  Int16: integer(16, true),
  Int32: int32,
  Int64: integer(64, true),
  Int128: integer(128, true),
  Int256: integer(256, true),
  UInt8: integer(8, false),
  UInt16: integer(16, false),
  UInt32: integer(32, false),
  UInt64: integer(64, false),
  UInt128: integer(128, false),
  UInt256: integer(256, false),
  Float32: float('Float32'),
  Float64: float('Float64'),
  Date: shaped(/^\d{4}-\d\d-\d\d$/, 'a date as YYYY-MM-DD', '2019-01-01'),
  DateTime: shaped(TIME, 'a time as YYYY-MM-DD hh:mm:ss', '2019-01-01 00:00:00'),
  DateTime64: shaped(TIME_WITH_FRACTION, 'a time as YYYY-MM-DD hh:mm:ss.fff', '2019-01-01 00:00:00.000'),
} satisfies Record<string, ScalarType>

export function toBoolean(value: Value): bigint {
  const isFalseText = typeof plain(value) === 'string' && /^(?:0|false)$/i.test(str(value))
  return BigInt(!isFalseText && isTruthy(value))
}
