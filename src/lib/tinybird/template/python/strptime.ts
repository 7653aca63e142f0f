import { unsupported } from '../errors.ts'
import { spend } from '../limits.ts'

export interface Moment {
  microseconds: bigint
  hasZone: boolean
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ')
const short = (names: string[]) => names.map((name) => name.slice(0, 3))

/** The longer reading of a number comes first, so that formats without separators split as in Python. */
const DIRECTIVES = new Map(
  Object.entries({
    Y: '\\d{4}',
    y: '\\d{2}',
    m: '1[0-2]|0?[1-9]',
    d: '3[01]|[12]\\d|[0 ]?[1-9]',
    j: '36[0-6]|3[0-5]\\d|[12]\\d\\d|0?[1-9]\\d|0{0,2}[1-9]',
    H: '2[0-3]|[01]?\\d',
    I: '1[0-2]|0?[1-9]',
    M: '[0-5]?\\d',
    S: '[0-5]?\\d',
    f: '\\d{1,6}',
    p: 'am|pm',
    b: short(MONTHS).join('|'),
    B: MONTHS.join('|'),
    a: short(WEEKDAYS).join('|'),
    A: WEEKDAYS.join('|'),
    z: 'Z|[+-]\\d\\d:?[0-5]\\d(?::?[0-5]\\d)?',
    Z: 'utc|gmt',
  }),
)

function patternOf(format: string): RegExp | undefined {
  const seen = new Set<string>()
  let isValid = true
  const source = format.replace(/%[^]?|\s+|[^\w]/g, (part) => {
    if (part === '%%') return '%'
    if (!part.startsWith('%')) return part.trim() === '' ? '\\s+' : `\\${part}`
    const letter = part.slice(1)
    if (/[cxXUWwGuV]/.test(letter)) throw unsupported(`the date format ${part}`)
    isValid &&= DIRECTIVES.has(letter) && !seen.has(letter)
    seen.add(letter)
    return `(?<${letter}>${DIRECTIVES.get(letter)})`
  })
  return isValid ? new RegExp(`^${source}$`, 'i') : undefined
}

/** What each directive of a format matched, by its letter. */
type Fields = Partial<Record<string, string>>

function yearOf({ Y: full, y: twoDigits }: Fields): number {
  if (full) return Number(full)
  if (!twoDigits) return 1900
  return Number(twoDigits) + (Number(twoDigits) < 69 ? 2000 : 1900)
}

/** From 0. */
function monthOf({ m: number = '1', b: shortName, B: fullName }: Fields): number {
  const name = (shortName ?? fullName)?.slice(0, 3).toLowerCase()
  return name ? short(MONTHS).indexOf(name) : Number(number) - 1
}

/** Undefined for a day that doesn't exist. */
function midnightOf(fields: Fields): Date | undefined {
  const { d: day = '1', j: dayOfYear } = fields
  const year = yearOf(fields)
  const month = dayOfYear ? 0 : monthOf(fields)
  const date = new Date(0)
  date.setUTCFullYear(year, month, Number(dayOfYear ?? day))
  const hasRolledOver = !dayOfYear && date.getUTCMonth() !== month
  return year === 0 || hasRolledOver ? undefined : date
}

function hourOf({ H: of24 = '0', I: of12, p: half }: Fields): number {
  if (!of12) return Number(of24)
  return (Number(of12) % 12) + (half?.toLowerCase() === 'pm' ? 12 : 0)
}

/** Python's `datetime.strptime`. Undefined if the text does not fit the format or is not a real date. */
export function strptime(text: string, format: string): Moment | undefined {
  spend(50 + format.length + text.length)
  const match = patternOf(format)?.exec(text)
  if (!match) return undefined
  const fields: Fields = match.groups ?? {}
  const { M: minute = '0', S: second = '0', f: fraction = '', z: zone } = fields
  const midnight = midnightOf(fields)
  // The Z of UTC is the one letter whose case matters.
  if (!midnight || zone === 'z') return undefined
  const ofDay = hourOf(fields) * 3600 + Number(minute) * 60 + Number(second)
  const seconds = midnight.getTime() / 1000 + ofDay - offsetSeconds(zone)
  return { microseconds: BigInt(seconds) * 1_000_000n + BigInt(fraction.padEnd(6, '0')), hasZone: zone !== undefined }
}

function offsetSeconds(zone = ''): number {
  const [hours = 0, minutes = 0, seconds = 0] = zone.match(/\d\d/g)?.map(Number) ?? []
  return (zone.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds)
}
