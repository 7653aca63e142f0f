/** Conversions that keep different tenants different. */
export const FAITHFUL_FUNCTIONS =
  /^(toString|toUUID(OrNull|OrZero)?|toU?Int(64|128|256)(OrNull|OrZero)?|toNullable|assumeNotNull|toLowCardinality|materialize|identity)$/i
/** Further conversions that are fine on the fixed value, though not on a column. */
export const VALUE_FUNCTIONS = /^(toU?Int(8|16|32)(OrNull|OrZero)?|toFloat(32|64)|toFixedString|trim|trimBoth)$/i
export const FAITHFUL_TYPES = /^(Nullable|LowCardinality|String|UUID|U?Int(64|128|256))$/i

/** Their value for one row depends on the rows around it. */
export const CROSS_ROW_FUNCTIONS = /^(neighbor|running\w+|rowNumberIn\w+|blockSize|blockNumber)$/i
/** They read a table that is named by a string. */
export const LOOKUP_FUNCTIONS = /^(joinGet\w*|dict(Get|Has|IsIn)\w*|(global(Not)?|not|null|notNull)In)$/
/** Table functions that make rows and read none. */
export const GENERATORS = /^(numbers(_mt)?|zeros(_mt)?|generate_?Series|generateRandom|values)$/i
