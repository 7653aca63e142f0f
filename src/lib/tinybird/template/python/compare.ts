import { typeError } from '../errors.ts'
import { spend, spendOnSearch, spendOnText } from '../limits.ts'
import type { CompareOperator } from '../syntax/ast.ts'
import {
  asNumber,
  Dict,
  DictView,
  expectString,
  IntRange,
  iterate,
  plain,
  PySet,
  toList,
  Tuple,
  typeName,
  type Value,
} from './values.ts'

export function compare(operator: CompareOperator, left: Value, right: Value): boolean {
  switch (operator) {
    case '==':
      return equals(left, right)
    case '!=':
      return !equals(left, right)
    case 'is':
      return left === right
    case 'is not':
      return left !== right
    case 'in':
      return contains(right, left)
    case 'not in':
      return !contains(right, left)
    case '<':
      return order(left, right, operator) < 0
    case '<=':
      return order(left, right, operator) <= 0
    case '>':
      return order(left, right, operator) > 0
    case '>=':
      return order(left, right, operator) >= 0
  }
}

/** The items of both, if they are sequences of the same type. */
function sequences(a: Value, b: Value): [readonly Value[], readonly Value[]] | undefined {
  if (Array.isArray(a) && Array.isArray(b)) return [a, b]
  if (a instanceof IntRange && b instanceof IntRange) return [toList(a), toList(b)]
  return a instanceof Tuple && b instanceof Tuple ? [a.items, b.items] : undefined
}

export function asSet(value: Value): PySet | undefined {
  if (value instanceof DictView && value.part !== 'values') return new PySet(value.items)
  return value instanceof PySet ? value : undefined
}

export const isSubset = (a: PySet, b: PySet) => a.items.every((item) => b.has(item))

export function equals(left: Value, right: Value): boolean {
  spend(1)
  const a = asNumber(left) ?? plain(left)
  const b = asNumber(right) ?? plain(right)
  if (typeof a === 'string') spendOnText(a.length)
  if (a === b) return true
  // 1 equals 1.0.
  if (asNumber(a) !== undefined && asNumber(b) !== undefined) return order(a, b) === 0
  if (typeof a !== 'object' || typeof b !== 'object') return false
  const pair = sequences(a, b)
  if (pair) {
    const [first, second] = pair
    return first.length === second.length && first.every((item, index) => equals(item, second[index] ?? null))
  }
  if (a instanceof Dict && b instanceof Dict) {
    const matches = ([key, value]: [Value, Value]) => b.get(key) !== undefined && equals(value, b.get(key) ?? null)
    spend(a.entries.size)
    return a.entries.size === b.entries.size && [...a.entries.values()].every(matches)
  }
  return asSet(a) !== undefined && asSet(b) !== undefined && order(a, b) === 0
}

/** Negative, zero or positive; NaN when neither comes first and they are not equal. */
export function order(left: Value, right: Value, operator = '<'): number {
  spend(1)
  const x = asNumber(left)
  const y = asNumber(right)
  if (x !== undefined && y !== undefined) return orderNumbers(x, y)
  const a = plain(left)
  const b = plain(right)
  if (typeof a === 'string' && typeof b === 'string') return orderByCodePoint(a, b)
  const pair = sequences(a, b)
  if (pair && !(a instanceof IntRange)) {
    const [first, second] = pair
    const index = first.findIndex((item, at) => at < second.length && !equals(item, second[at] ?? null))
    return index < 0 ? first.length - second.length : order(first[index] ?? null, second[index] ?? null, operator)
  }
  const [setA, setB] = [asSet(a), asSet(b)]
  if (setA && setB) return orderSets(setA, setB)
  throw typeError(`'${operator}' not supported between instances of '${typeName(a)}' and '${typeName(b)}'`)
}

function orderNumbers(x: bigint | number, y: bigint | number): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN
  if (x < y) return -1
  return x > y ? 1 : 0
}

/** A set comes before another if it is a part of it. */
function orderSets(a: PySet, b: PySet): number {
  return isSubset(a, b) || isSubset(b, a) ? a.members.size - b.members.size : NaN
}

function orderByCodePoint(a: string, b: string): number {
  let index = 0
  while (index < a.length && a[index] === b[index]) index++
  spendOnText(index)
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1)
}

function contains(container: Value, item: Value): boolean {
  if (typeof plain(container) === 'string') {
    const [text, needle] = [expectString(container), expectString(item)]
    spendOnSearch(text, needle)
    return text.includes(needle)
  }
  if (container instanceof Dict) return container.get(item) !== undefined
  if (container instanceof PySet) return container.has(item)
  const number = asNumber(item)
  if (container instanceof IntRange && typeof number !== 'number') {
    if (number === undefined || (number - container.start) % container.step !== 0n) return false
    const index = (number - container.start) / container.step
    return index >= 0n && index < container.size
  }
  for (const member of iterate(container)) if (equals(member, item)) return true
  return false
}
