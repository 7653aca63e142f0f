import { sequence } from './regexp.ts'

const MAX_DATE_MS = 8.64e15

export const isDate = (ms: number) => Math.abs(ms) <= MAX_DATE_MS

/** Unix seconds, as a time claim holds them, in milliseconds. Undefined for what is no number, or beyond any calendar. */
export const fromUnixSeconds = (seconds: unknown) =>
  typeof seconds === 'number' && isDate(seconds * 1000) ? seconds * 1000 : undefined

export const DAY_MS = 86_400_000
const twoDigits = (n: number) => String(Math.floor(n)).padStart(2, '0')
/** toISOString is the slowest part of judging a token, and its times mostly share a day. */
const latest = { day: 0, text: '1970-01-01' }

/** `2026-01-31 03:06:05`, in UTC, as ClickHouse writes a DateTime. */
export function dateTimeText(ms: number): string {
  const day = Math.floor(Math.trunc(ms) / DAY_MS)
  if (day !== latest.day) Object.assign(latest, { day, text: new Date(ms).toISOString().split('T')[0] })
  const seconds = (Math.trunc(ms) - day * DAY_MS) / 1000
  return `${latest.text} ${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`
}

/** `2026-01-31`, in UTC. */
export const dateText = (ms: number) => dateTimeText(ms).split(' ')[0]!

export const utc = (ms: number) => (isDate(ms) ? `${dateTimeText(ms)} UTC` : 'a time beyond any calendar')

/** `03:06:05 UTC` */
export const timeOfDay = (ms: number) => utc(ms).replace(/^\S+ (?=\d)/, '')

export function duration(ms: number): string {
  const exact = Math.abs(ms) / 1000
  if (exact > 0 && exact < 1) return `${Math.round(exact * 1000)} ms`
  const seconds = Math.round(exact)
  const pair = (large: number, largeUnit: string, small: number, smallUnit: string) => {
    const rest = Math.floor((seconds % large) / small)
    return `${Math.floor(seconds / large)} ${largeUnit}${rest ? ` ${rest} ${smallUnit}` : ''}`
  }
  if (seconds < 120) return `${seconds} s`
  if (seconds < 3600) return pair(60, 'min', 1, 's')
  if (seconds < 172_800) return pair(3600, 'h', 60, 'min')
  if (seconds < 63_115_200) return `${Math.floor(seconds / 86_400)} days`
  return `${Math.floor(seconds / 31_557_600).toLocaleString('en-US')} years`
}

export function relative(ms: number, nowMs: number): string {
  if (Math.abs(ms - nowMs) < 1000) return 'now'
  return ms > nowMs ? `in ${duration(ms - nowMs)}` : `${duration(nowMs - ms)} ago`
}

/** As seconds these lie past the year 33,000; as milliseconds, between 2001 and 5138. */
export const looksLikeMilliseconds = (value: number) => value >= 1e12 && value < 1e14

const DATE = /(\d{4}-\d\d-\d\d)/
const TIME = /(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?/
const ZONE = / ?(?:Z|UTC|([+-]\d\d):?(\d\d))?/
/** `2026-01-31`, `2026-01-31 03:06 UTC` or `2026-01-31T03:06:05.5+01:00` */
const ISO_TIME = sequence(['^', DATE, TIME, ZONE, '$'], 'i')

/** Reads Unix seconds, Unix milliseconds or an ISO date. A date without a zone is UTC. */
export function parseTime(text: string): number | undefined {
  const typed = text.trim()
  if (/^\d{5,}(\.\d+)?$/.test(typed)) {
    const ms = looksLikeMilliseconds(Number(typed)) ? Number(typed) : Number(typed) * 1000
    return isDate(ms) ? ms : undefined
  }
  const iso = ISO_TIME.exec(typed)
  if (!iso) return undefined
  const [, day, time = '00:00', zoneHours, zoneMinutes] = iso
  const ms = Date.parse(`${day}T${time}${zoneHours ? `${zoneHours}:${zoneMinutes}` : 'Z'}`)
  // Date.parse rolls 30 February over into March.
  return Number.isNaN(ms) || dateText(Date.parse(`${day}T00:00Z`)) !== day ? undefined : ms
}
