/* What the audit knows of ClickHouse's functions and types. */

/** Matches a whole name. Each pattern may list several with spaces between them. */
const oneOf = (patterns: string[], flags = '') => new RegExp(`^(${patterns.join(' ').replaceAll(' ', '|')})$`, flags)

/** Conversions that keep different tenants different. The OrZero forms don't: they send all that they can't read to 0. */
export const LOSSLESS_FUNCTIONS = oneOf(
  [
    'toString toUUID(OrNull)? toU?Int(64|128|256)(OrNull)?',
    'toNullable assumeNotNull toLowCardinality materialize identity',
  ],
  'i',
)
export const LOSSLESS_TYPES = /^(Nullable|LowCardinality|String|UUID|U?Int(64|128|256))$/i

/** Further conversions that are fine on the fixed value, which is taken to fit them, though not on a column. */
export const FIXED_VALUE_FUNCTIONS = /^(toU?Int32(OrNull)?|toFixedString|trim|trimBoth)$/i
export const FIXED_VALUE_TYPES = /^(Array|FixedString|\d+|U?Int32)$/i

/** Their value for one row depends on the rows around it. */
export const CROSS_ROW_FUNCTIONS = /^(neighbor|running\w+|rowNumberIn\w+|blockSize|blockNumber)$/i

export const AGGREGATE_FUNCTIONS = oneOf(
  ['any\\w* min max arg(Min|Max) first_value last_value', 'group\\w+ uniq\\w* count\\w* sum\\w* topK'],
  'i',
)

/** They read a table that an argument names: `joinGet('t', …)`, `dictHas('d', …)`, `notIn(x, t)`. */
export const LOOKUP_FUNCTIONS = oneOf([
  'joinGet\\w* dict(Get|Has|IsIn)\\w*',
  '(global(Not)?(Null)?|not|null|notNull)In(IgnoreSet)? inIgnoreSet',
])

/** Table functions that make rows and read none. */
export const GENERATORS = /^(numbers(_mt)?|zeros(_mt)?|generate_?Series|generateRandom|values)$/i

/** Known not to be table functions, which may also stand after IN. */
export const SCALAR_FUNCTIONS = oneOf([
  '(to|array|splitBy|JSONExtract|replace|parseDateTime)[A-Z]\\w*',
  'array tuple range map(Keys|Values) JSONExtract',
  'cast CAST accurateCast assumeNotNull',
  'if IF multiIf ifNull nullIf coalesce COALESCE',
  'extractAll (lower|upper)(UTF8)? LOWER UPPER trim concat substring (un)?hex (city|sip)Hash64',
  'now today yesterday',
])
