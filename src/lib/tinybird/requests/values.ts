/* The one place that makes up values for parameters. */
import { dateText, dateTimeText } from '../../text/time.ts'
import type { Params } from '../endpoint/chain.ts'
import type { Parameter } from '../template/types.ts'

export type Described = Pick<Parameter, 'name' | 'type' | 'default'>

/** A value that nothing asked for. Another of its type would do as well, so a check may swap it for a better one. */
export class MadeUp {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** A request's parameters, with the made-up ones still marked as `MadeUp`. */
export type Values = Record<string, unknown>

/** Stands for any text that a template doesn't test for, until the parameter's type is known. */
export const ANY_TEXT = new MadeUp('any text')

export const unmarked = (value: unknown) => (value instanceof MadeUp ? value.text : value)

export const toParams = (values: Values): Params =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, unmarked(value)]))

export const madeUpNames = (values: Values) => Object.keys(values).filter((name) => values[name] instanceof MadeUp)

export const SAMPLE_TIME = Date.UTC(2026, 0, 1)

const TIME_NAME = /(^|_)(date|time|timestamp|from|to|since|until|start|end|after|before|at)(_|$)/
const END_NAME = /(^|_)(end|to|until|before|max)(_|$)/
const TIME_ZONE_NAME = /time_?zone|(^|_)tz$/

export const snakeCase = (name: string) => name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase()
export const isNamedLikeTime = (name: string) => TIME_NAME.test(snakeCase(name)) && !isNamedLikeTimeZone(name)
export const isNamedLikeEnd = (name: string) => END_NAME.test(snakeCase(name))
export const isNamedLikeTimeZone = (name: string) => TIME_ZONE_NAME.test(snakeCase(name))
export const picksColumn = ({ type = '' }: Described) => /^(columns?|symbol)$/i.test(type)

/** A time in milliseconds, written as the parameter's type or default is. */
export function timeFor({ type = '', default: fallback = '' }: Omit<Described, 'name'>, time: number): string {
  if (/Int64/.test(type)) return String(time)
  if (/Int/.test(type)) return String(Math.floor(time / 1000))
  if (type.includes('DateTime64')) return `${dateTimeText(time)}.000`
  if (type.includes('DateTime')) return dateTimeText(time)
  const isDay = type.includes('Date') || /^\d{4}-\d\d-\d\d$/.test(fallback)
  return isDay ? dateText(time) : dateTimeText(time)
}

/** A value that a parameter of this type accepts. Undefined where any text will do. */
function sampleFor(type = ''): string | undefined {
  if (type.includes('Date')) return timeFor({ type }, SAMPLE_TIME)
  if (/Int|Float|Boolean/.test(type)) return '1'
  return type === 'JSON' ? '[{"a":"x"}]' : undefined
}

function textFor(name: string): string {
  if (isNamedLikeTimeZone(name)) return 'UTC'
  if (isNamedLikeTime(name)) return dateText(SAMPLE_TIME)
  // With its name in it, an error that quotes the value shows where it is from.
  return `some_${name}`
}

/** `columns` are those that the pipe reads, for a parameter that picks one. */
export function madeUpFor(parameter: Described, columns: string[] = []): MadeUp {
  const typed = picksColumn(parameter) ? columns[0] : sampleFor(parameter.type)
  return new MadeUp(typed ?? textFor(parameter.name))
}

/** What text may have to be instead, when a template or ClickHouse refuses the first made-up value. */
export const OTHER_TEXTS = [
  dateText(SAMPLE_TIME),
  '1',
  '00000000-0000-4000-8000-000000000001',
  dateTimeText(SAMPLE_TIME),
  'UTC',
  'Asia/Tokyo',
  'day',
  '{}',
]
