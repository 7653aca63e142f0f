export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export async function timed(task) {
  const start = performance.now()
  await task()
  return performance.now() - start
}

/** The median of `runs` results. `measure` gets the run's number, so that each can have input of its own. */
export async function medianOf(runs, measure) {
  const results = []
  for (let run = 0; run < runs; run++) results.push(await measure(run))
  return median(results)
}

/** Prints one figure. A missed target sets the exit code. */
export function report(name, value, unit, most = Infinity) {
  const verdict = most === Infinity ? '' : `${value <= most ? 'meets' : 'MISSES'} ≤ ${most}`
  console.log(`${name.padEnd(66)}${`${Number(value.toPrecision(3))} ${unit}`.padStart(10)}  ${verdict}`)
  if (!(value <= most)) process.exitCode = 1
}
