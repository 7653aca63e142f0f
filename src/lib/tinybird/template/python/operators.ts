import { typeError, unsupported } from '../errors.ts'
import { reserveItems, reserveText } from '../limits.ts'
import type { BinaryOperator, UnaryOperator } from '../syntax/ast.ts'
import { asSet } from './compare.ts'
import { formatPercent } from './interpolate.ts'
import { floatArithmetic, intArithmetic, toFloat } from './numbers.ts'
import {
  asNumber,
  Dict,
  isTruthy,
  Placeholder,
  plain,
  type Plain,
  PySet,
  Tuple,
  typeName,
  type Value,
} from './values.ts'

export function applyUnary(operator: UnaryOperator, operand: Value): Value {
  if (operator === 'not') return !isTruthy(operand)
  const number = asNumber(operand)
  if (number === undefined || (operator === '~' && typeof number === 'number')) {
    throw typeError(`bad operand type for unary ${operator}: '${typeName(operand)}'`)
  }
  if (operator === '+') return number
  return operator === '-' ? -number : ~number
}

export function applyBinary(operator: BinaryOperator, left: Value, right: Value): Value {
  const result = arithmetic(operator, left, right) ?? combine(operator, plain(left), plain(right))
  if (result !== undefined) return result
  if (left instanceof Placeholder) throw unsupported(`\`${operator}\` on an absent parameter in placeholder mode`)
  throw typeError(`unsupported operand type(s) for ${operator}: '${typeName(left)}' and '${typeName(right)}'`)
}

function arithmetic(operator: BinaryOperator, left: Value, right: Value): Value | undefined {
  const a = asNumber(left)
  const b = asNumber(right)
  if (a === undefined || b === undefined) return undefined
  if (typeof a === 'number' || typeof b === 'number') return floatArithmetic(operator, toFloat(a), toFloat(b))
  const result = intArithmetic(operator, a, b)
  const staysBoolean = typeof left === 'boolean' && typeof right === 'boolean' && '&|^'.includes(operator)
  return staysBoolean ? Boolean(result) : result
}

function combine(operator: BinaryOperator, a: Plain, b: Plain): Value | undefined {
  if (operator === '+') return concatenate(a, b)
  if (operator === '*') return repeat(a, b) ?? repeat(b, a)
  if (operator === '%' && typeof a === 'string') return formatPercent(a, b)
  if (operator === '|' && a instanceof Dict && b instanceof Dict)
    return new Dict([...a.entries.values(), ...b.entries.values()])
  const [setA, setB] = [asSet(a), asSet(b)]
  return setA && setB && combineSets(operator, setA, setB)
}

function concatenate(a: Plain, b: Plain): Value | undefined {
  if (typeof a === 'string' && typeof b === 'string') {
    reserveText(a.length + b.length)
    return a + b
  }
  const join = (first: readonly Value[], second: readonly Value[]) => {
    reserveItems(first.length + second.length)
    return [...first, ...second]
  }
  if (Array.isArray(a) && Array.isArray(b)) return join(a, b)
  return a instanceof Tuple && b instanceof Tuple ? new Tuple(join(a.items, b.items)) : undefined
}

function repeat(sequence: Plain, count: Plain): Value | undefined {
  const number = asNumber(count)
  const items = sequence instanceof Tuple ? sequence.items : sequence
  if (typeof number !== 'bigint' || !(typeof items === 'string' || Array.isArray(items))) return undefined
  const times = items.length === 0 ? 0 : Math.max(0, Number(number))
  if (typeof items === 'string') {
    reserveText(items.length * times)
    return items.repeat(times)
  }
  reserveItems(items.length * times)
  const repeated = Array.from({ length: items.length * times }, (_, index): Value => items[index % items.length])
  return sequence instanceof Tuple ? new Tuple(repeated) : repeated
}

function combineSets(operator: BinaryOperator, a: PySet, b: PySet): PySet | undefined {
  const only = (set: PySet, other: PySet) => set.items.filter((item) => !other.has(item))
  if (operator === '|') return new PySet([...a.items, ...b.items])
  if (operator === '&') return new PySet(a.items.filter((item) => b.has(item)))
  if (operator === '^') return new PySet([...only(a, b), ...only(b, a)])
  return operator === '-' ? new PySet(only(a, b)) : undefined
}
