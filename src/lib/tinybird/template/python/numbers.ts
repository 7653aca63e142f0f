import { pythonError, typeError, unsupported, valueError } from '../errors.ts'
import { checkedInt, checkIntDigits, spend } from '../limits.ts'
import type { BinaryOperator } from '../syntax/ast.ts'
import { repr } from './repr.ts'
import { asNumber, expectString, plain, typeName, type Value } from './values.ts'

const FLOAT = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)$/i
const DIGIT_SEPARATOR = /(?<=[\da-f])_(?=[\da-f])/gi
const BASE_PREFIXES = new Map([
  [2, '0b'],
  [8, '0o'],
  [16, '0x'],
])

const divisionByZero = () => pythonError('ZeroDivisionError', 'division by zero')
export const magnitude = (value: bigint) => (value < 0n ? -value : value)

/** Python's `float(text)`, without the underscores that it allows. */
export function parseFloatText(text: string): number | undefined {
  const trimmed = text.trim()
  return FLOAT.test(trimmed) ? Number(trimmed.replace(/inf(?:inity)?/i, 'Infinity')) : undefined
}

export function toFloat(value: Value): number {
  const number = asNumber(value)
  if (typeof number === 'number') return number
  if (number !== undefined) {
    if (Number.isFinite(Number(number))) return Number(number)
    throw pythonError('OverflowError', 'int too large to convert to float')
  }
  if (typeof plain(value) !== 'string') throw typeError(`float() needs a string or a number, not '${typeName(value)}'`)
  const parsed = parseFloatText(expectString(value).replace(/(?<=\d)_(?=\d)/g, ''))
  if (parsed === undefined) throw valueError(`could not convert string to float: ${repr(value)}`)
  return parsed
}

export function toInt(value: Value, base = 10): bigint {
  const number = asNumber(value)
  if (typeof number === 'bigint') return number
  if (number !== undefined) {
    if (Number.isFinite(number)) return BigInt(Math.trunc(number))
    throw pythonError(
      Number.isNaN(number) ? 'ValueError' : 'OverflowError',
      `cannot convert float ${repr(number)} to integer`,
    )
  }
  if (typeof plain(value) !== 'string') throw typeError(`int() needs a string or a number, not '${typeName(value)}'`)
  if (base < 2 || base > 36) throw unsupported(`int() with base ${base}`)
  const text = expectString(value).trim().toLowerCase()
  checkIntDigits(text.length)
  if (/[^\P{Nd}0-9]/u.test(text)) throw unsupported('int() of digits other than 0 to 9')
  const prefix = new RegExp(`^[+-]?(?:${BASE_PREFIXES.get(base) ?? ''})?`)
  const digits = [...text.replace(prefix, '').replace(DIGIT_SEPARATOR, '')].map((digit) => parseInt(digit, base))
  if (digits.length === 0 || digits.includes(NaN)) {
    throw valueError(`invalid literal for int() with base ${base}: ${repr(value)}`)
  }
  spend(digits.length * 4)
  const size = digits.reduce((total, digit) => total * BigInt(base) + BigInt(digit), 0n)
  return checkedInt(text.startsWith('-') ? -size : size)
}

/** `|value| × 10^places`, rounded half to even from the float's exact binary value, as Python rounds. */
export function scaleAndRound(value: number, places: number): bigint {
  checkIntDigits(Math.abs(places))
  let mantissa = Math.abs(value)
  let halvings = 0
  for (; !Number.isInteger(mantissa); halvings++) mantissa *= 2
  spend(10 + (halvings + Math.abs(places)) / 8)
  const scale = 10n ** BigInt(Math.abs(places))
  const numerator = BigInt(mantissa) * (places > 0 ? scale : 1n)
  return divideHalfEven(numerator, (places > 0 ? 1n : scale) << BigInt(halvings))
}

function divideHalfEven(numerator: bigint, denominator: bigint): bigint {
  const quotient = numerator / denominator
  const twiceRemainder = (numerator % denominator) * 2n
  const roundsUp = twiceRemainder > denominator || (twiceRemainder === denominator && quotient % 2n === 1n)
  return roundsUp ? quotient + 1n : quotient
}

export function round(value: bigint | number, places?: number): bigint | number {
  if (typeof value === 'bigint') {
    if (places === undefined || places >= 0) return value
    checkIntDigits(-places)
    const unit = checkedInt(10n ** BigInt(-places))
    return divideHalfEven(magnitude(value), unit) * (value < 0n ? -unit : unit)
  }
  if (!Number.isFinite(value)) return places === undefined ? toInt(value) : value
  if (places === undefined) return scaleAndRound(value, 0) * (value < 0 ? -1n : 1n)
  return Math.sign(value) * Number(`${scaleAndRound(value, places)}e${-places}`)
}

/** In Python, a remainder has the sign of the divisor. */
const intModulo = (a: bigint, b: bigint) => ((a % b) + b) % b

export function intArithmetic(operator: BinaryOperator, a: bigint, b: bigint): bigint | number {
  if (b === 0n && (operator === '//' || operator === '%')) throw divisionByZero()
  if (b < 0n && (operator === '<<' || operator === '>>')) throw valueError('negative shift count')
  checkedInt(a)
  switch (operator) {
    case '+':
      return checkedInt(a + b)
    case '-':
      return checkedInt(a - b)
    case '*':
      return checkedInt(a * b)
    case '/':
      if (b === 0n) throw divisionByZero()
      return toFloat(a) / toFloat(b)
    case '//':
      return (a - intModulo(a, b)) / b
    case '%':
      return intModulo(a, b)
    case '**':
      if (b < 0n) return floatPower(toFloat(a), toFloat(b))
      // For -1, 0 and 1, it only matters whether a large exponent is even.
      if (magnitude(a) <= 1n) return a ** (b === 0n ? 0n : 2n + (b % 2n))
      checkIntDigits((magnitude(a).toString(2).length - 1) * Math.log10(2) * Number(b))
      return checkedInt(a ** b)
    case '<<':
      checkIntDigits(Number(b) * Math.log10(2))
      return checkedInt(a << b)
    case '>>':
      return a >> b
    case '&':
      return a & b
    case '|':
      return checkedInt(a | b)
    case '^':
      return checkedInt(a ^ b)
  }
}

/** Undefined for the operators that floats lack. */
export function floatArithmetic(operator: BinaryOperator, a: number, b: number): number | undefined {
  if (b === 0 && (operator === '/' || operator === '//' || operator === '%')) throw divisionByZero()
  switch (operator) {
    case '+':
      return a + b
    case '-':
      return a - b
    case '*':
      return a * b
    case '/':
      return a / b
    case '//':
      // A result of zero keeps the sign of the true quotient.
      return Math.round((a - floatModulo(a, b)) / b) || 0 * (a / b)
    case '%':
      return floatModulo(a, b)
    case '**':
      return floatPower(a, b)
    default:
      return undefined
  }
}

function floatModulo(a: number, b: number): number {
  const remainder = a % b
  if (remainder === 0) return b < 0 ? -0 : 0
  return Math.sign(remainder) === Math.sign(b) ? remainder : remainder + b
}

function floatPower(a: number, b: number): number {
  if (a === 0 && b < 0) throw divisionByZero()
  if (a < 0 && !Number.isInteger(b)) throw unsupported('complex numbers')
  const power = a ** b
  if (!Number.isFinite(power) && Number.isFinite(a + b)) throw pythonError('OverflowError', 'result out of range')
  return power
}
