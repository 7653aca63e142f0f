/* Values to try where the solver can't work one out. They come from the template's own text. */
import { dateText, dateTimeText } from '../../text/time.ts'
import { SAMPLE_TIME, timeFor, type Described } from './values.ts'

/** `'day'` in a template, or `"value":"day"` in an expression's key. */
const QUOTED_TEXT = /'([^'\\\n]{0,40})'|"value":"([^"\\]{0,40})"/g
const NUMBER = /(?<![\w.])\d{1,9}(?:\.\d+)?/g
const MAX_LENGTH_GUESSED = 200

const LATER_TIME = Date.UTC(2030, 0, 1)
export const DATES = [
  dateText(SAMPLE_TIME),
  dateTimeText(SAMPLE_TIME),
  timeFor({ type: 'DateTime64' }, SAMPLE_TIME),
  dateText(LATER_TIME),
  dateTimeText(LATER_TIME),
]

/** In seconds: a day, an hour, a minute and a second. */
const TIME_UNITS = [86_400, 3600, 60, 1]
/** In seconds, from one to about 34 years, for limits that are worked out and so not written anywhere. */
const DOUBLING_DISTANCES = Array.from({ length: 31 }, (_, i) => 2 ** i)

/** Each number in the code, and its neighbours. */
function numbersAround(code: string): number[] {
  const written = code.match(NUMBER) ?? []
  return [...new Set(written.flatMap((digits) => [0, 1, -1].map((step) => Number(digits) + step)))]
}

/** Values that are likely to matter to code with this text in it. */
export function guessesFrom(code: string): string[] {
  const texts = [...code.matchAll(QUOTED_TEXT)].map(([, single, double]) => (single ?? double)!)
  const variations = texts.flatMap((text) => [`${text}x`, text.toUpperCase()])
  const numbers = numbersAround(code)
  const lengths = numbers.filter((n) => Number.isInteger(n) && n > 0 && n < MAX_LENGTH_GUESSED)
  const sized = lengths.flatMap((n) => ['x'.repeat(n), Array<string>(n).fill('1').join()])
  return [...new Set(['1', '0', '', 'x', ...texts, ...numbers.map(String), 'x,y', ...variations, ...sized, ...DATES])]
}

/** The times that are as far from `origin` as a number in the code says, in any unit. */
export function timesAround(origin: number, code: string, step: 1 | -1): number[] {
  const written = TIME_UNITS.flatMap((unit) => numbersAround(code).map((n) => Math.round(n * unit)))
  const distances = [0, ...written, ...DOUBLING_DISTANCES].filter((seconds) => seconds >= 0 && seconds <= 2 ** 30)
  return [...new Set(distances)].map((seconds) => origin + step * seconds * 1000)
}

/** The ways in which a parameter may want a time. Without a type, only the function that reads it knows. */
export function spellingsOf(parameter: Described, time: number): string[] {
  const isTyped = /Date|Int/.test(parameter.type ?? '')
  return isTyped ? [timeFor(parameter, time)] : [dateTimeText(time), dateText(time)]
}
