import type { Range } from '../../../finding.ts'

/** A literal in the SQL. */
export interface Constant {
  kind: 'constant'
  value: string
  isText: boolean
  /** Where it stands, if it is the pipe's own text and no tag printed it. */
  written?: Range
}

export const numeric = (value: string): Constant => ({ kind: 'constant', value, isText: false })

/** With up to 15 digits, JavaScript reads a number exactly. */
const NUMBER = /^-?\d{1,15}(\.\d+)?$/
const INTEGER = /^(0|-?[1-9]\d{0,14})$/
const EXACT_BITS_OF_A_FLOAT = 24

function areEqual(a: Constant, b: Constant): boolean | undefined {
  if (a.value === b.value || (a.isText && b.isText)) return a.value === b.value
  const areNumbers = NUMBER.test(a.value) && NUMBER.test(b.value)
  return areNumbers && Number(a.value) !== Number(b.value) ? false : undefined
}

/** Undefined where the answer takes ClickHouse's own rules of conversion. */
export function compareConstants(operator: string, a: Constant, b: Constant): boolean | undefined {
  if (operator === '=' || operator === '!=') {
    const isEqual = areEqual(a, b)
    return isEqual === undefined ? undefined : isEqual === (operator === '=')
  }
  if ((a.isText && b.isText) || !NUMBER.test(a.value) || !NUMBER.test(b.value)) return undefined
  const [x, y] = [Number(a.value), Number(b.value)]
  return { '<': x < y, '<=': x <= y, '>': x > y, '>=': x >= y }[operator]
}

/** The constant as a value of the type, if it is certain to come through unchanged. */
export function convertConstant(constant: Constant, type: string): Constant | undefined {
  if (type === 'String') return constant.isText ? constant : undefined
  const [, kind, bits] = /^(U?Int|Float)(\d+)$/.exec(type) ?? []
  if (!kind || !INTEGER.test(constant.value)) return undefined
  const signBits = kind === 'Int' ? 1 : 0
  const limit = 2 ** (kind === 'Float' ? EXACT_BITS_OF_A_FLOAT : Number(bits) - signBits)
  const lowest = kind === 'UInt' ? 0 : -limit
  const value = Number(constant.value)
  return lowest <= value && value < limit ? numeric(constant.value) : undefined
}
