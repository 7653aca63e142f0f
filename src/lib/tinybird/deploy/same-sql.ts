import { typeArguments } from '../sql/column-type.ts'
import { lexWithoutComments, valueOf } from '../sql/lex.ts'
import { KEYWORDS } from '../sql/keywords.ts'

const KEYWORD_SET = new Set(KEYWORDS)

/** ClickHouse's other names for a type, which it takes in any case. */
const TYPE_ALIASES = new Map([
  ['BOOL', 'Bool'],
  ['BOOLEAN', 'Bool'],
  ['TINYINT', 'Int8'],
  ['SMALLINT', 'Int16'],
  ['INT', 'Int32'],
  ['INTEGER', 'Int32'],
  ['BIGINT', 'Int64'],
  ['FLOAT', 'Float32'],
  ['DOUBLE', 'Float64'],
  ['TEXT', 'String'],
  ['VARCHAR', 'String'],
  ['DATE', 'Date'],
  ['DATETIME', 'DateTime'],
  ['TIMESTAMP', 'DateTime'],
])

const DECIMAL_DIGITS = new Map([
  ['Decimal32', 9],
  ['Decimal64', 18],
  ['Decimal128', 38],
  ['Decimal256', 76],
])

/** SQL without what doesn't change its meaning: layout, comments, the case of keywords and the quotes around names. */
export function plainSql(sql = ''): string {
  const tokens = lexWithoutComments(sql)
  const texts = tokens.map((token) => {
    if (token.type === 'string') return token.text
    const text = valueOf(token)
    return KEYWORD_SET.has(text.toUpperCase()) ? text.toUpperCase() : text
  })
  return texts.join(' ')
}

/** A type as ClickHouse stores it: `Nullable(Decimal64(2))` → `Nullable(Decimal(18,2))`. */
function plainType(type: string): string {
  const parts = typeArguments(type).map((part) => `${part.name ?? ''} ${plainType(part.type)}`)
  const name = /^\s*([A-Za-z]\w*)\s*(\(|$)/.exec(type)?.[1]
  // An argument such as `'UTC'` or `'a' = 1`.
  if (!name) return plainSql(type)
  if (name === 'DateTime64' && parts.length === 0) return plainType('DateTime64(3)')
  const digits = DECIMAL_DIGITS.get(name)
  if (digits) return plainType(`Decimal(${digits}, ${parts.join()})`)
  return `${TYPE_ALIASES.get(name.toUpperCase()) ?? name}(${parts.join()})`
}

export const isSameType = (a: string, b: string) => a === b || plainType(a) === plainType(b)

export const isSameSql = (a: string | undefined, b: string | undefined) => a === b || plainSql(a) === plainSql(b)
