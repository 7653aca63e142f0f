import { typeError, unsupported } from '../errors.ts'
import { checkedInt, checkItemCount, reserveItems, spend, spendOnText } from '../limits.ts'

/** None, bool, int, float, str and list are JavaScript's own; nothing ever reads a property by a template's name. */
export type Value = Plain | Tagged
export type Plain =
  | null
  | boolean
  | bigint
  | number
  | string
  | Value[]
  | Tuple
  | Dict
  | PySet
  | IntRange
  | DictView
  | PyIterator
  | Callable
  | Placeholder

export type Keywords = ReadonlyMap<string, Value>

/** A str or a number that `{{ }}` prints in a way of its own. Any operation on it gives a plain value. */
export class Tagged {
  readonly value: string | bigint | number
  readonly sql: string

  constructor(value: string | bigint | number, sql: string) {
    this.value = value
    this.sql = sql
  }
}

/** An absent parameter in placeholder mode. Unlike `None`, it is true. */
export class Placeholder {
  readonly text = '__no_value__'
}

export class Tuple {
  readonly items: readonly Value[]

  constructor(items: readonly Value[]) {
    this.items = items
  }
}

export class Dict {
  readonly entries = new Map<string, [key: Value, value: Value]>()

  constructor(pairs: Iterable<readonly [Value, Value]> = []) {
    for (const [key, value] of pairs) this.set(key, value)
  }

  get(key: Value): Value | undefined {
    return this.entries.get(hashOf(key))?.[1]
  }

  set(key: Value, value: Value): void {
    const hash = hashOf(key)
    this.entries.set(hash, [this.entries.get(hash)?.[0] ?? key, value])
    checkItemCount(this.entries.size)
  }
}

export class PySet {
  readonly members = new Map<string, Value>()

  constructor(items: Iterable<Value> = []) {
    for (const item of items) this.add(item)
  }

  has(item: Value): boolean {
    return this.members.has(hashOf(item))
  }

  add(item: Value): void {
    if (!this.has(item)) this.members.set(hashOf(item), item)
    checkItemCount(this.members.size)
  }

  /** Python promises no order. In practice small integers ascend, and strings differ from run to run. */
  get items(): Value[] {
    spend(this.members.size)
    const items = [...this.members.values()]
    return items.every((item) => typeof item === 'bigint') ? items.sort((a, b) => (a < b ? -1 : 1)) : items
  }
}

export class IntRange {
  readonly start: bigint
  readonly stop: bigint
  readonly step: bigint

  constructor(start: bigint, stop: bigint, step: bigint) {
    this.start = start
    this.stop = stop
    this.step = step
  }

  get size(): bigint {
    const size = (this.stop - this.start + this.step + (this.step > 0n ? -1n : 1n)) / this.step
    return size > 0n ? size : 0n
  }

  *values(): Generator<bigint> {
    for (let index = 0n, size = this.size; index < size; index++) yield this.start + index * this.step
  }
}

export class DictView {
  readonly dict: Dict
  readonly part: 'keys' | 'values' | 'items'

  constructor(dict: Dict, part: DictView['part']) {
    this.dict = dict
    this.part = part
  }

  get items(): Value[] {
    spend(this.dict.entries.size)
    const { part } = this
    return [...this.dict.entries.values()].map((pair) =>
      part === 'items' ? new Tuple(pair) : pair[part === 'keys' ? 0 : 1],
    )
  }
}

/** Lazy, and used up by reading, like what `map` or a generator expression returns. */
export class PyIterator {
  readonly typeName: string
  readonly source: Iterator<Value>

  constructor(typeName: string, source: Iterator<Value>) {
    this.typeName = typeName
    this.source = source
  }
}

export class Callable {
  readonly name: string
  readonly call: (args: Value[], keywords: Keywords) => Value
  /** Absent where Python would print a memory address. */
  readonly repr?: string

  constructor(name: string, call: Callable['call'], repr?: string) {
    this.name = name
    this.call = call
    this.repr = repr
  }
}

export const plain = (value: Value): Plain => (value instanceof Tagged ? value.value : value)

/** An int or a float, counting a bool as an int. */
export function asNumber(value: Value): bigint | number | undefined {
  const number = plain(value)
  if (typeof number === 'boolean') return BigInt(number)
  return typeof number === 'bigint' || typeof number === 'number' ? number : undefined
}

export function expectInt(value: Value): bigint {
  const number = asNumber(value)
  if (typeof number === 'bigint') return number
  throw typeError(`'${typeName(value)}' object cannot be interpreted as an integer`)
}

export function expectString(value: Value): string {
  const text = plain(value)
  if (typeof text !== 'string') throw typeError(`expected str, got '${typeName(value)}'`)
  spendOnText(text.length)
  return text
}

export function typeName(tagged: Value): string {
  const value = plain(tagged)
  if (value === null) return 'NoneType'
  if (typeof value === 'boolean') return 'bool'
  if (typeof value === 'bigint') return 'int'
  if (typeof value === 'number') return 'float'
  if (typeof value === 'string') return 'str'
  if (Array.isArray(value)) return 'list'
  if (value instanceof Tuple) return 'tuple'
  if (value instanceof Dict) return 'dict'
  if (value instanceof PySet) return 'set'
  if (value instanceof IntRange) return 'range'
  if (value instanceof DictView) return `dict_${value.part}`
  if (value instanceof PyIterator) return value.typeName
  if (value instanceof Placeholder) return 'Placeholder'
  return value.repr?.startsWith('<class') ? 'type' : 'function'
}

/** Equal values have the same hash, so `1`, `1.0` and `True` are one key. */
export function hashOf(key: Value): string {
  spend(2)
  const value = asNumber(key) ?? plain(key)
  if (typeof value === 'string') return `${value.length}'${expectString(value)}`
  if (typeof value === 'number' && Number.isInteger(value)) return String(BigInt(value))
  if (typeof value === 'bigint') return String(checkedInt(value))
  if (value === null || typeof value !== 'object') return String(value)
  if (value instanceof Tuple) return `(${value.items.map(hashOf).join()})`
  if (value instanceof Callable) return `<${value.name}>`
  if (value instanceof Placeholder) return value.text
  throw typeError(`unhashable type: '${typeName(value)}'`)
}

/** Python counts code points where JavaScript counts UTF-16 units. */
export function characters(text: string): string | string[] {
  spendOnText(text.length)
  if (!/[\ud800-\udbff]/.test(text)) return text
  spend(text.length / 4)
  return [...text]
}

/** Undefined for a value that has no `len()`. */
export function sizeOf(tagged: Value): number | undefined {
  const value = plain(tagged)
  if (typeof value === 'string') return characters(value).length
  if (Array.isArray(value)) return value.length
  if (value instanceof Tuple) return value.items.length
  if (value instanceof Dict) return value.entries.size
  if (value instanceof PySet) return value.members.size
  if (value instanceof DictView) return value.dict.entries.size
  return value instanceof IntRange ? Number(value.size) : undefined
}

export function isTruthy(tagged: Value): boolean {
  const value = plain(tagged)
  if (typeof value === 'number') return value !== 0
  return value === null || typeof value !== 'object' ? Boolean(value) : sizeOf(value) !== 0
}

function iteratorOf(tagged: Value): Iterator<Value> {
  const value = plain(tagged)
  if (typeof value === 'string' || Array.isArray(value)) return value[Symbol.iterator]()
  if (value instanceof Tuple || value instanceof PySet || value instanceof DictView) return value.items.values()
  if (value instanceof Dict) return new DictView(value, 'keys').items.values()
  if (value instanceof IntRange) return value.values()
  if (value instanceof PyIterator) return value.source
  if (value instanceof Placeholder) throw unsupported('looping over an absent parameter in placeholder mode')
  throw typeError(`'${typeName(value)}' object is not iterable`)
}

/** Charges a step an item, and leaves an iterator usable after an early exit. */
export function iterate(value: Value): IterableIterator<Value> {
  const source = iteratorOf(value)
  return {
    next() {
      spend(1)
      return source.next()
    },
    [Symbol.iterator]() {
      return this
    },
  }
}

export function toList(value: Value): Value[] {
  if (value instanceof IntRange) reserveItems(Number(value.size))
  const items: Value[] = []
  for (const item of iterate(value)) {
    items.push(item)
    checkItemCount(items.length)
  }
  return items
}
