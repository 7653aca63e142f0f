/* The solver takes a test such as `day_diff(start, end) > 7` to be free to go either way. This finds values that make it. */
import { isTruthy } from '../template/python/values.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { calledName } from '../template/syntax/walk.ts'
import type { FreeTest } from './conditions.ts'
import { keyOf, namesIn, someNode, UnsupportedExpression, valueFor } from './expressions.ts'
import { DATES, guessesFrom, spellingsOf, timesAround } from './guesses.ts'
import { isNamedLikeEnd, SAMPLE_TIME, toParams, unmarked, type Described, type Values } from './values.ts'

export interface WantedOutcome extends FreeTest {
  test: Expression
  outcome: boolean
}

const MAX_CHANGES_TRIED = 1500
const MAX_GUESSES_PAIRED = 10

const measuresTime = (test: Expression) => someNode(test, (node) => /^(day|date)_diff/.test(calledName(node) ?? ''))

function isMet({ test, template, outcome }: WantedOutcome, values: Values): boolean {
  try {
    const value = valueFor(test, template, toParams(values))
    return value !== undefined && isTruthy(value) === outcome
  } catch (cause) {
    if (cause instanceof UnsupportedExpression) return false
    throw cause
  }
}

/** Two times at many distances. The one that is named like an end is the later, since templates often insist on that. */
function* timePairs(first: Described, second: Described, code: string): Generator<Values> {
  const [start, end] = isNamedLikeEnd(first.name) ? [second, first] : [first, second]
  const starts = spellingsOf(start, SAMPLE_TIME)
  for (const time of timesAround(SAMPLE_TIME, code, 1)) {
    for (const endText of spellingsOf(end, time)) {
      for (const startText of starts) yield { [start.name]: startText, [end.name]: endText }
    }
  }
}

/** One time at many distances from another that can't change: a date in the test, or a pinned one. */
function* singleTimes(parameter: Described, code: string): Generator<Values> {
  for (const [, day, clock = '00:00:00'] of code.matchAll(/(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d))?/g)) {
    const origin = Date.parse(`${day}T${clock}Z`)
    const times = Number.isNaN(origin) ? [] : timesAround(origin, code, -1)
    for (const text of times.flatMap((time) => spellingsOf(parameter, time))) yield { [parameter.name]: text }
  }
}

/** Changes to one or two parameters, the likeliest first. */
function* changesFor(test: Expression, [first, second]: Described[], code: string): Generator<Values> {
  if (!first) return
  if (measuresTime(test)) yield* second ? timePairs(first, second, code) : singleTimes(first, code)
  const guesses = guessesFrom(code)
  for (const guess of guesses) yield { [first.name]: guess }
  if (!second) return
  for (const guess of guesses) yield { [second.name]: guess }
  const few = [...guesses.slice(0, MAX_GUESSES_PAIRED), ...DATES]
  for (const one of few) {
    for (const other of few) yield { [first.name]: one, [second.name]: other }
  }
}

/**
 * `start`, changed so that as many of the tests as possible come out as wanted. A change for one test never undoes an
 * earlier one. `changeable` gives a parameter by its name, unless it must stay as it is.
 */
export function meetFreeTests(
  tests: WantedOutcome[],
  start: Values,
  changeable: (name: string) => Described | undefined,
): Values {
  let values = start
  const met: WantedOutcome[] = []

  function meet(wanted: WantedOutcome): Values | undefined {
    if (isMet(wanted, values)) return values
    const names = [...namesIn(wanted.test)]
    const related = tests.filter(({ test }) => names.some((name) => namesIn(test).has(name)))
    const kept = names.filter((name) => !changeable(name)).map((name) => String(unmarked(values[name])))
    const code = [...related.map(({ test }) => keyOf(test).replaceAll('"int":"', ' ')), ...kept].join()
    const mustHold = [wanted, ...met.filter((each) => related.includes(each))]
    const parameters = names.flatMap((name) => changeable(name) ?? [])
    let tried = 0
    for (const change of changesFor(wanted.test, parameters, code)) {
      const changed = { ...values, ...change }
      if (mustHold.every((each) => isMet(each, changed))) return changed
      tried++
      if (tried === MAX_CHANGES_TRIED) break
    }
    return undefined
  }

  for (const wanted of tests) {
    const changed = meet(wanted)
    if (!changed) continue
    values = changed
    met.push(wanted)
  }
  return values
}
