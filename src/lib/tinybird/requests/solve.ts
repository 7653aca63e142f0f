import type { Params } from '../endpoint/chain.ts'
import { isTruthy } from '../template/python/values.ts'
import type { FreeTest } from './conditions.ts'
import { keyOf, namesIn, UnsupportedExpression, valueFor } from './expressions.ts'
import type { Model } from './formula.ts'

export const MAX_GUESSES = 400
export const DATES = [
  '2026-01-01',
  '2026-01-01 00:00:00',
  '2026-01-01 00:00:00.000',
  '2030-01-01',
  '2030-01-01 00:00:00',
]

/** A value that a parameter of this type accepts. */
export function sampleFor(type = ''): string {
  if (type.includes('Date')) return DATES[type.includes('DateTime64') ? 2 : type.includes('DateTime') ? 1 : 0]!
  return /Int|Float|Boolean/.test(type) ? '1' : type === 'JSON' ? '[{"a":"x"}]' : 'x'
}

/** Values that are likely to matter to code with this text in it. */
export function guessesFrom(code: string): string[] {
  const texts = [...code.matchAll(/'([^'\\\n]{0,40})'|"value":"([^"\\]{0,40})"/g)].map(
    ([, single, double]) => (single ?? double)!,
  )
  const numbers = [...code.matchAll(/(?<![\w.])\d{1,9}(?:\.\d+)?/g)].flatMap(([digits]) =>
    [0, 1, -1].map((step) => Number(digits) + step),
  )
  const lengths = numbers.filter((n) => Number.isInteger(n) && n > 0 && n < 200)
  const sized = lengths.flatMap((n) => ['x'.repeat(n), Array<string>(n).fill('1').join()])
  const variations = texts.flatMap((text) => [`${text}x`, text.toUpperCase()])
  return [...new Set(['1', '0', '', 'x', ...texts, ...numbers.map(String), 'x,y', ...variations, ...sized, ...DATES])]
}

/** Changes one or two parameters so that a test that the solver took as free comes out as wanted. */
function satisfy({ test, template }: FreeTest, wanted: boolean, params: Params, fixed: Params): Params {
  if (!test) return params
  const holds = (candidate: Params) => {
    const value = valueFor(test, template, { ...candidate, ...fixed })
    return value !== undefined && isTruthy(value) === wanted
  }
  const [first, second] = [...namesIn(test)].filter((name) => !name.startsWith('#') && !Object.hasOwn(fixed, name))
  if (!first || holds(params)) return params
  const guesses = guessesFrom(keyOf(test).replace(/"int":"/g, ' '))
  const singles = [first, second ?? first].flatMap((name) => guesses.map((guess) => ({ ...params, [name]: guess })))
  const few = [...guesses.slice(0, 10), ...DATES]
  const pairs = second ? few.flatMap((a) => few.map((b) => ({ ...params, [first]: a, [second]: b }))) : []
  return [...singles, ...pairs].slice(0, 2 * MAX_GUESSES).find(holds) ?? params
}

/** `start`, changed so that it is likely to meet the model. The fixed parameters are left to the caller. */
export function requestFor(model: Model, fixed: Params, start: Params = {}): Params {
  const decided = [...model].flatMap(([{ param }, value]) =>
    param && !Object.hasOwn(fixed, param) ? [[param, value] as const] : [],
  )
  const known = Object.fromEntries(
    [...new Map([...Object.entries(start), ...decided])].filter(([, value]) => value !== undefined),
  )
  const free = [...model].filter(([{ param }]) => param === undefined)
  try {
    return free.reduce(
      (params, [variable, wanted]) => satisfy(variable as FreeTest, wanted === true, params, fixed),
      known,
    )
  } catch (cause) {
    if (cause instanceof UnsupportedExpression) return known
    throw cause
  }
}
