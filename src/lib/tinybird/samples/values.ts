import { dateText, dateTimeText } from '../../text/time.ts'
import { baseType, isNullable, typeArguments, typeName } from '../sql/column-type.ts'
import { lex, valueOf } from '../sql/lex.ts'
import type { Domain, Literal } from './domains.ts'

/** What a value is made from, before its column's type is known. */
export interface Draft {
  /** Used if the type can hold it. */
  text: Literal
  /** A small whole number to make a value from otherwise. */
  number: number
  /** In milliseconds. */
  time: number
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const BY_NAME: [RegExp, (n: number) => string][] = [
  [/email/, (n) => `user${n}@example.com`],
  [/(url|href|referr?er|website|link)$/, (n) => `https://example.com/page-${n}`],
  [/(domain|host|hostname)$/, (n) => `site${n}.example.com`],
  [/path(name)?$/, (n) => `/page-${n}`],
  [/country(_code)?$/, (n) => ['US', 'DE', 'BR', 'JP'][n % 4]!],
  [/currency$/, (n) => ['eur', 'usd'][n % 2]!],
  [/time_?zone$/, () => 'UTC'],
  [/(^|_)ip(_address)?$/, (n) => `192.0.2.${n % 256}`],
]

/** FNV-1a, mixed. A value depends on its own place alone, so a new column changes no other. */
export function hashOf(...parts: (string | number)[]): number {
  let hash = 0x811c9dc5
  const text = parts.join('/')
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193)
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 8
}

export const isNumeric = (type: string) => /^(U?Int|Float|BFloat|Decimal|Double|BigInt)/i.test(baseType(type))

const uuidOf = (name: string, n: number) =>
  `${hashOf(name).toString(16).padStart(8, '0')}-0000-4000-8000-${String(n).padStart(12, '0')}`

/** The nth value of a domain, from 1, in a form that the strictest of its columns can hold. */
export function nthValue({ name, fields }: Domain, n: number): string {
  if (fields.some(({ type }) => /\bUUID\b/.test(type))) return uuidOf(name, n)
  if (fields.some(({ type }) => isNumeric(type))) return String(n)
  return BY_NAME.find(([pattern]) => pattern.test(name))?.[1](n) ?? `${name.replace(/_id$/, '')}_${n}`
}

/** The digits of `Decimal32(scale)` and its kin. `Decimal(precision, scale)` states its own. */
const DECIMAL_PRECISIONS: Record<string, number> = { Decimal32: 9, Decimal64: 18, Decimal128: 38, Decimal256: 76 }

function digitsBeforePoint(decimalType: string): number {
  const [first = 10, second = 0] = typeArguments(decimalType).map((argument) => Number(argument.type))
  const precision = DECIMAL_PRECISIONS[typeName(decimalType)]
  return precision ? precision - first : first - second
}

function numberFor(type: string, { text, number }: Draft): number {
  const given = /^-?\d{1,15}(\.\d+)?$/.test(text ?? '') ? Number(text) : undefined
  if (/^Decimal/i.test(type)) return (given ?? number) % 10 ** digitsBeforePoint(type)
  const [, unsigned, bits] = /^(U?)Int(\d+)$/.exec(type) ?? []
  if (!bits) return given ?? number
  const limit = 2 ** (Number(bits) - (unsigned ? 0 : 1))
  const least = unsigned ? 0 : -limit
  const fits = given !== undefined && Number.isInteger(given) && least <= given && given < limit
  return fits ? given : number % limit
}

/** A JSON value that a column of this type takes. */
export function valueFor(fullType: string, draft: Draft): unknown {
  if (draft.text === null && isNullable(fullType)) return null
  const { number, time } = draft
  const text = draft.text ?? String(number)
  const type = baseType(fullType)
  const kind = typeName(type)
  if (kind === 'String') return text
  if (isNumeric(type)) return numberFor(type, draft)
  if (/^Bool/i.test(kind)) return !/^(0|false)$/i.test(text)
  if (/^Date(32)?$/i.test(kind)) return dateText(time)
  if (/^DateTime/i.test(kind)) return dateTimeText(time)
  if (kind === 'UUID') return UUID.test(text) ? text : uuidOf('', number)
  if (kind === 'IPv4') return `192.0.2.${number % 256}`
  if (kind === 'IPv6') return `2001:db8::${number % 9999}`
  if (kind === 'Point') return [number % 90, number % 45]
  if (/^(Ring|Polygon|MultiPolygon|(Multi)?LineString)$/.test(kind)) return []
  if (/^(JSON|Object)$/.test(kind)) return {}
  if (kind.startsWith('Enum')) {
    const names = lex(type).flatMap((token) => (token.type === 'string' ? valueOf(token) : []))
    return names.includes(text) ? text : names[number % names.length]
  }
  const parts = typeArguments(type)
  const partAt = (i: number) => valueFor(parts.at(i)?.type ?? 'String', draft)
  const members = () => Object.fromEntries(parts.map(({ name = '' }, i) => [name, partAt(i)]))
  if (kind === 'FixedString') return text.replace(/[^ -~]/g, '_').slice(-Number(parts[0]?.type))
  if (kind === 'Array') return [partAt(0)]
  if (kind === 'Map') return { [String(partAt(0))]: partAt(1) }
  if (kind === 'Tuple') return parts[0]?.name ? members() : parts.map((_, i) => partAt(i))
  if (kind === 'Nested') return [members()]
  return kind === 'Variant' ? partAt(0) : text
}

/** The type of the values in a map, or undefined for any other column. */
export const mapValueType = (type: string) => (/^Map\b/.test(type) ? typeArguments(type)[1]?.type : undefined)
