/** Keeps the latest result of one step for as long as what it depends on stays the same. */
export function memo<T>() {
  let latest: { inputs: unknown[]; result: T } | undefined
  return (inputs: unknown[], compute: () => T): T => {
    if (!latest || inputs.some((input, i) => input !== latest!.inputs[i])) latest = { inputs, result: compute() }
    return latest.result
  }
}

interface Cache<Key, Value> {
  has(key: Key): boolean
  get(key: Key): Value | undefined
  set(key: Key, value: Value): unknown
}

/** What a Map or WeakMap holds for this key. It is computed and stored the first time. */
export function cached<Key, Value>(cache: Cache<Key, Value>, key: Key, compute: () => NoInfer<Value>): Value {
  if (!cache.has(key)) cache.set(key, compute())
  return cache.get(key) as Value
}
