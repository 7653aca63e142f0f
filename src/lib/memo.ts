/** Keeps the latest result of one step for as long as what it depends on stays the same. */
export function memo<T>() {
  let latest: { inputs: unknown[]; result: T } | undefined
  return (inputs: unknown[], compute: () => T): T => {
    if (!latest || inputs.some((input, i) => input !== latest!.inputs[i])) latest = { inputs, result: compute() }
    return latest.result
  }
}
