import { sequence } from '../../../text/regexp.ts'
import { typeError, unsupported, valueError } from '../errors.ts'
import { checkedInt, reserveText, spend } from '../limits.ts'
import { magnitude, scaleAndRound, toFloat } from './numbers.ts'
import { floatRepr, str } from './repr.ts'
import { getSlice } from './subscript.ts'
import { asNumber, characters, plain, typeName, type Value } from './values.ts'

export interface Spec {
  fill?: string
  align?: string
  sign?: string
  alternate?: boolean
  zero?: boolean
  width: number
  grouping?: string
  precision?: number
  type?: string
}

const FILL_AND_ALIGN = /(?:(.)?([<>=^]))?/
/** A sign, `#` for a prefix such as 0x, and `0` to fill with zeros. */
const FLAGS = /([-+ ])?(#)?(0)?/
const WIDTH_AND_GROUPING = /(\d+)?([,_])?/
const PRECISION_AND_TYPE = /(?:\.(\d+))?([a-zA-Z%])?/
/** As in `*>+10,.2f`. Each part is optional. */
const SPEC = sequence(['^', FILL_AND_ALIGN, FLAGS, WIDTH_AND_GROUPING, PRECISION_AND_TYPE, '$'], 'su')
const RADIXES = new Map(Object.entries({ d: 10, n: 10, b: 2, o: 8, x: 16, X: 16 }))

/** Python's `format(value, spec)`. */
export function formatValue(value: Value, text: string): string {
  if (text === '') return str(value)
  const match = SPEC.exec(text)
  if (!match) throw valueError(`Invalid format specifier '${text}'`)
  const [, fill, align, sign, alternate, zero, width = 0, grouping, precision, type] = match
  const flags = { alternate: Boolean(alternate), zero: Boolean(zero) }
  const sizes = { width: Number(width), precision: precision === undefined ? undefined : Number(precision) }
  return formatWith(value, { fill, align, sign, grouping, type, ...flags, ...sizes })
}

export function formatWith(tagged: Value, spec: Spec): string {
  spend(5)
  reserveText(spec.width)
  const value = asNumber(tagged) ?? plain(tagged)
  const { type } = spec
  if (typeof value === 'string') {
    if ((type ?? 's') !== 's' || spec.sign || spec.grouping || spec.align === '=') throw wrongType(value, type)
    const text = spec.precision === undefined ? value : str(getSlice(value, null, BigInt(spec.precision)))
    return pad('', text, spec, '<')
  }
  if (typeof value !== 'bigint' && typeof value !== 'number') {
    throw typeError(`unsupported format string passed to ${typeName(value)}`)
  }
  if (type === 'c') throw unsupported("the format type 'c'")
  const radix = RADIXES.get(type ?? 'd')
  if (typeof value === 'bigint' && radix) return formatInt(value, radix, spec)
  if (type && !'eEfFgGn%'.includes(type)) throw wrongType(value, type)
  if (spec.alternate) throw unsupported("'#' in a float format")
  const number = toFloat(value)
  const digits = floatDigits(Math.abs(number), type?.toLowerCase(), spec.precision)
  return finishNumber(number < 0 || Object.is(number, -0), '', digits, spec, 3)
}

const wrongType = (value: Value, type = '') =>
  valueError(`Invalid format '${type}' for a value of type '${typeName(value)}'`)

function formatInt(value: bigint, radix: number, spec: Spec): string {
  if (spec.precision !== undefined) throw valueError('Precision not allowed in integer format specifier')
  const prefix = spec.alternate && radix !== 10 ? `0${spec.type}` : ''
  return finishNumber(value < 0n, prefix, magnitude(checkedInt(value)).toString(radix), spec, radix === 10 ? 3 : 4)
}

function finishNumber(negative: boolean, prefix: string, digits: string, spec: Spec, groupSize: number): string {
  const { grouping, type, zero, align, width } = spec
  const signIfPositive = spec.sign === '+' || spec.sign === ' ' ? spec.sign : ''
  const lead = (negative ? '-' : signIfPositive) + prefix
  let body = type && 'XEFG'.includes(type) ? digits.toUpperCase() : digits
  if (grouping) {
    const whole = (groupSize === 3 ? /^\d*/ : /^.*/).exec(body)?.[0] ?? ''
    const fraction = body.slice(whole.length)
    const zeroFilled = zero && !align ? width - lead.length - fraction.length : 0
    body = group(whole, grouping, groupSize, zeroFilled) + fraction
  }
  return pad(lead, body, spec, zero ? '=' : '>')
}

/** Fills with zeros first, as far as the digits and their separators make up `width`. */
function group(digits: string, separator: string, size: number, width: number): string {
  const padded = digits.padStart(width - Math.floor((width - 1) / (size + 1)), '0')
  spend(padded.length)
  const groups = []
  for (let end = padded.length; end > 0; end -= size) groups.push(padded.slice(Math.max(0, end - size), end))
  return groups.reverse().join(separator)
}

/** `lead` is the sign and the prefix. With `=`, the fill comes between it and the body. */
function pad(lead: string, body: string, spec: Spec, defaultAlign: string): string {
  const { fill = spec.zero ? '0' : ' ', align = defaultAlign } = spec
  const missing = Math.max(0, spec.width - lead.length - characters(body).length)
  if (align === '=') return lead + fill.repeat(missing) + body
  if (align === '<') return lead + body + fill.repeat(missing)
  const before = align === '^' ? Math.floor(missing / 2) : missing
  return fill.repeat(before) + lead + body + fill.repeat(missing - before)
}

function floatDigits(value: number, type: string | undefined, precision: number | undefined): string {
  if (type === '%') return `${floatDigits(value * 100, 'f', precision)}%`
  if (!Number.isFinite(value) || (!type && precision === undefined)) return floatRepr(value)
  precision ??= 6
  if (type === 'f') return fixed(value, precision)
  if (type === 'e') return scientific(value, precision).text
  return general(value, Math.max(1, precision), type !== undefined)
}

const withoutTrailingZeros = (digits: string) => (digits.includes('.') ? digits.replace(/\.?0*$/, '') : digits)

/** The format `g`. With no type, it turns scientific one digit sooner, and a whole number keeps its `.0`. */
function general(value: number, significant: number, hasType: boolean): string {
  const { text, exponent } = scientific(value, significant - 1)
  const firstScientific = hasType ? significant : significant - 1
  if (exponent < -4 || exponent >= firstScientific) {
    const [mantissa, power] = text.split('e')
    return `${withoutTrailingZeros(mantissa!)}e${power}`
  }
  const digits = withoutTrailingZeros(fixed(value, significant - 1 - exponent))
  return hasType || digits.includes('.') ? digits : `${digits}.0`
}

function fixed(value: number, places: number): string {
  const digits = String(scaleAndRound(value, places)).padStart(places + 1, '0')
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`
}

function scientific(value: number, places: number): { text: string; exponent: number } {
  let exponent = Number(value.toExponential(30).split('e')[1])
  let digits = String(scaleAndRound(value, places - exponent)).padStart(places + 1, '0')
  if (digits.length > places + 1) {
    exponent++
    digits = digits.slice(0, -1)
  }
  const mantissa = places === 0 ? digits : `${digits.charAt(0)}.${digits.slice(1)}`
  return { text: `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`, exponent }
}
