import { type Node, type ParseError, parseTree } from 'jsonc-parser'
import { unsupported } from '../errors.ts'
import { checkDepth, checkIntDigits, checkItemCount, spend } from '../limits.ts'
import { repr, str } from './repr.ts'
import { Dict, plain, toList, Tuple, type Value } from './values.ts'

/** Keeps key order, exact integers and the difference between `1` and `1.0`. Undefined if the text is not JSON. */
export function parseJson(text: string): Value | undefined {
  spend(text.length)
  const errors: ParseError[] = []
  const root = parseTree(text, errors, { disallowComments: true })
  if (errors.some(({ offset }) => /^-?(?:NaN|Infinity)/.test(text.slice(offset, offset + 9)))) {
    throw unsupported('NaN and Infinity in JSON')
  }

  function read(node: Node | undefined, depth: number): Value {
    checkDepth(depth)
    const { type, offset = 0, length = 0, children = [] } = node ?? {}
    const readChild = (child?: Node) => read(child, depth + 1)
    if (type === 'array') return children.map(readChild)
    if (type === 'object')
      return new Dict(children.map(({ children: pair = [] }) => [readChild(pair[0]), readChild(pair[1])]))
    if (type !== 'number') return node?.value as Value
    const digits = text.slice(offset, offset + length)
    checkIntDigits(length)
    return /[.eE]/.test(digits) ? Number(digits) : BigInt(digits)
  }

  return root && errors.length === 0 ? read(root, 0) : undefined
}

/** A request value. JavaScript cannot tell `1.0` from `1`, so whole numbers are ints. */
export function fromJavaScript(value: unknown, depth = 0): Value {
  checkDepth(depth)
  spend(1)
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value
  if (typeof value === 'number') return Number.isInteger(value) && Math.abs(value) < 1e21 ? BigInt(value) : value
  if (typeof value !== 'object' || value === null) return null
  if (!Array.isArray(value))
    return new Dict(Object.entries(value).map(([key, item]) => [key, fromJavaScript(item, depth + 1)]))
  checkItemCount(value.length)
  return Array.from(value, (item) => fromJavaScript(item, depth + 1))
}

/** Python's json module writes the keys None and True as "null" and "true". */
function keyOf(key: Value): string {
  if (typeof plain(key) === 'string') return str(key)
  return key === null ? 'null' : repr(key).toLowerCase()
}

export function toJson(tagged: Value, depth = 0): unknown {
  checkDepth(depth)
  const value = plain(tagged)
  spend(typeof value === 'string' ? value.length : 1)
  if (typeof value === 'bigint') return Number(value)
  if (value === null || typeof value !== 'object') return value
  if (Array.isArray(value) || value instanceof Tuple) return toList(value).map((item) => toJson(item, depth + 1))
  if (!(value instanceof Dict)) return str(value)
  return Object.fromEntries([...value.entries.values()].map(([key, item]) => [keyOf(key), toJson(item, depth + 1)]))
}
