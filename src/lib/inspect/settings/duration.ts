import { sequence } from '../../text/regexp.ts'

const UNIT_MS: [unit: RegExp, ms: number][] = [
  [/milli|(?<![a-z])ms\b/i, 1],
  [/min|\dm\b/i, 60_000],
  [/hour|\dh\b/i, 3_600_000],
  [/sec|\ds\b/i, 1000],
]
const CALL = /(?:[\w.]+\((?:\w+=)?)?/
/** `5`, `1.5`, `10_000` or `5 * 60 * 1000` */
const PRODUCT = /(\d[\d_]*(?:\.\d+)?(?: ?\* ?\d[\d_]*)*)/
const UNIT = /(?: ?\* ?time\.\w+| ?[a-z]+)?/
/** No more of a sum follows. */
const END = /(?=["')\s,;}]|$)(?! ?[*/+] )/
/** `30`, `'30s'`, `PT1M`, `TimeSpan.FromMinutes(5)`, `timedelta(seconds=10)` or `5 * time.Second`. */
const AMOUNT = sequence([/^["']?(?:PT)?/, CALL, PRODUCT, UNIT, END], 'i')
/** `"00:05:00"` or `new TimeSpan(0, 5, 0)` */
const HOURS_MINUTES_SECONDS = /^(?:["']|new TimeSpan\()?(\d+)(?::|, ?)(\d+)(?::|, ?)(\d+)(?![\d,:])/

const unitIn = (words: string) => UNIT_MS.find(([unit]) => unit.test(words))?.[1]

/** A length of time in milliseconds. Without a unit in the value or in the setting's name, it is in seconds. */
export function durationAt(text: string, name: string): number | undefined {
  const value = text.trimStart().replace(/^time\./, '1 * time.')
  if (/^(?:TimeSpan|Duration)\.Zero/i.test(value)) return 0
  const clock = HOURS_MINUTES_SECONDS.exec(value)?.slice(1)
  if (clock) return clock.reduce((sum, part) => sum * 60 + Number(part), 0) * 1000

  const [whole, product] = AMOUNT.exec(value) ?? []
  if (!whole || !product) return undefined
  const factors = product.replaceAll('_', '').split('*')
  const unitMs = unitIn(whole) ?? unitIn(name) ?? 1000
  return factors.reduce((total, factor) => total * Number(factor), unitMs)
}
