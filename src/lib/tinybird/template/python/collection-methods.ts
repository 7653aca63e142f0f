import { pythonError, typeError, valueError } from '../errors.ts'
import { checkItemCount, spend, spendOnText } from '../limits.ts'
import type { BinaryOperator } from '../syntax/ast.ts'
import { equals, isSubset, order } from './compare.ts'
import { applyBinary } from './operators.ts'
import { repr } from './repr.ts'
import { FunctionTable } from './signature.ts'
import { getItem, positionIn } from './subscript.ts'
import {
  Callable,
  Dict,
  DictView,
  expectInt,
  hashOf,
  isTruthy,
  iterate,
  PySet,
  toList,
  typeName,
  type Value,
} from './values.ts'

export function callValue(callee: Value, args: Value[], keywords = NO_KEYWORDS): Value {
  spend(2)
  if (callee instanceof Callable) return callee.call(args, keywords)
  throw typeError(`'${typeName(callee)}' object is not callable`)
}

const NO_KEYWORDS: ReadonlyMap<string, Value> = new Map()

export function sorted(items: Value, key: Value = null, reverse: Value = false): Value[] {
  const direction = isTruthy(reverse) ? -1 : 1
  return toList(items)
    .map((item) => ({ item, rank: key === null ? item : callValue(key, [item]) }))
    .sort((a, b) => direction * order(a.rank, b.rank))
    .map(({ item }) => item)
}

export function extend(list: Value[], items: Value): void {
  const added = toList(items)
  checkItemCount(list.length + added.length)
  for (const item of added) list.push(item)
}

/** Adds the entries of dicts, or of sequences of pairs. */
export function update(dict: Dict, ...sources: Value[]): Dict {
  for (const source of sources) {
    for (const entry of iterate(source instanceof Dict ? new DictView(source, 'items') : source)) {
      const [key, value, extra] = toList(entry)
      if (key === undefined || value === undefined || extra !== undefined)
        throw valueError('dict entries must be pairs')
      dict.set(key, value)
    }
  }
  return dict
}

function indexOf(items: readonly Value[], wanted: Value, start: Value = 0n): number {
  const offset = Number(expectInt(start))
  const first = offset < 0 ? offset + items.length : offset
  spendOnText(items.length)
  const index = items.findIndex((item, at) => at >= first && equals(item, wanted))
  if (index < 0) throw valueError(`${repr(wanted)} is not in list`)
  return index
}

/** A method that changes its object returns `None`. */
const mutator =
  <Args extends unknown[]>(change: (...args: Args) => unknown) =>
  (...args: Args) => {
    change(...args)
    return null
  }

function splice(list: Value[], index: number, removed: number, ...added: Value[]): Value {
  spendOnText(list.length - Math.min(list.length, Math.max(0, index)))
  checkItemCount(list.length + added.length)
  return list.splice(index, removed, ...added)[0] ?? null
}

const SEARCHES = {
  'index(value, start=0)': (items: readonly Value[], value: Value, start?: Value) =>
    BigInt(indexOf(items, value, start)),
  'count(value)': (items: readonly Value[], value: Value) => BigInt(items.filter((item) => equals(item, value)).length),
}

export const TUPLE_METHODS = new FunctionTable<readonly Value[]>(SEARCHES)

export const LIST_METHODS = new FunctionTable<Value[]>({
  ...SEARCHES,
  'append(item)': mutator((list, item: Value) => splice(list, list.length, 0, item)),
  'extend(items)': mutator(extend),
  'insert(index, item)': mutator((list, index: Value, item: Value) => splice(list, Number(expectInt(index)), 0, item)),
  'remove(value)': mutator((list, value: Value) => splice(list, indexOf(list, value), 1)),
  'pop(index=-1)': (list, index: Value = -1n) => splice(list, positionIn(list.length, index), 1),
  'clear()': mutator((list) => list.splice(0)),
  'reverse()': mutator((list) => {
    spend(list.length)
    list.reverse()
  }),
  'sort(*, key=None, reverse=False)': mutator((list, key?: Value, reverse?: Value) =>
    Object.assign(list, sorted(list, key, reverse)),
  ),
  'copy()': toList,
})

export const DICT_METHODS = new FunctionTable<Dict>({
  'get(key, default=None)': (dict, key: Value, fallback: Value = null) => {
    const value = dict.get(key)
    return value === undefined ? fallback : value
  },
  'keys()': (dict) => new DictView(dict, 'keys'),
  'values()': (dict) => new DictView(dict, 'values'),
  'items()': (dict) => new DictView(dict, 'items'),
  'copy()': (dict) => update(new Dict(), dict),
  'update(other=(), **keywords)': mutator((dict, other: Value = [], keywords: Dict) => update(dict, other, keywords)),
  'setdefault(key, default=None)': (dict, key: Value, fallback: Value = null) => {
    if (dict.get(key) === undefined) dict.set(key, fallback)
    return getItem(dict, key)
  },
  'pop(key, default=None)': (dict, key: Value, fallback?: Value) => {
    const value = dict.get(key) === undefined && fallback !== undefined ? fallback : getItem(dict, key)
    dict.entries.delete(hashOf(key))
    return value
  },
  'clear()': mutator((dict) => dict.entries.clear()),
})

const setOf = (items: Value) => new PySet(iterate(items))
const setOperation = (operator: BinaryOperator) => (set: PySet, others: Value[]) =>
  others.reduce<Value>((result, other) => applyBinary(operator, result, setOf(other)), setOf(set))

export const SET_METHODS = new FunctionTable<PySet>({
  'add(item)': mutator((set, item: Value) => set.add(item)),
  'update(*others)': mutator((set, others: Value[]) =>
    others.forEach((other) => toList(other).forEach((item) => set.add(item))),
  ),
  'discard(item)': mutator((set, item: Value) => set.members.delete(hashOf(item))),
  'remove(item)': mutator((set, item: Value) => {
    if (!set.has(item)) throw pythonError('KeyError', repr(item))
    set.members.delete(hashOf(item))
  }),
  'clear()': mutator((set) => set.members.clear()),
  'copy()': setOf,
  'union(*others)': setOperation('|'),
  'intersection(*others)': setOperation('&'),
  'difference(*others)': setOperation('-'),
  'symmetric_difference(*others)': setOperation('^'),
  'issubset(other)': (set, other: Value) => isSubset(set, setOf(other)),
  'issuperset(other)': (set, other: Value) => isSubset(setOf(other), set),
  'isdisjoint(other)': (set, other: Value) => !toList(other).some((item) => set.has(item)),
})
