import type { LoggedError } from '../../jwt/error-text.ts'
import { parseJson, printed, type JsonObject } from '../../text/json.ts'
import { fromUnixSeconds } from '../../text/time.ts'
import { readLoggedTime, type LoggedTime } from './logged-time.ts'
import { eitherOf, settingFor } from './values.ts'

export const TIME_CLAIMS = ['exp', 'nbf', 'iat'] as const
export type TimeClaim = (typeof TIME_CLAIMS)[number]

const ZONE_STEP_MS = 900_000
const MAX_ZONE_MS = 14 * 3_600_000
/** .NET hides values, and people mask them before they paste a log. */
const HIDDEN = /^\[(?:PII|Security Artifact)|^System\.|\*{3}|x{4}|redacted|\.{3}|…/i
const ABSENT = /^[(<]?(?:undefined|null|nil|empty|none|)[)>]?$/i

function itemsOf(text: string, isList: boolean): string[] {
  const json = parseJson(text)
  if (typeof json === 'string') return [json]
  if (Array.isArray(json)) return json.map(printed)
  if (ABSENT.test(text)) return []
  const items = isList ? text.replace(/^\[(.*)\]$/, '$1').split(/,| or /) : [text]
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2')).filter(Boolean)
}

/** What an error gives for `{name}`: nothing if it does not say, and an empty list if it says that there is none. */
export function stated({ values }: LoggedError, name: string): string[] | undefined {
  const texts = Object.hasOwn(values, name) ? values[name] : undefined
  if (!texts || texts.some((text) => HIDDEN.test(text))) return undefined
  const isList = ['aud', 'audience', 'issuer', 'authorizedParties', 'algorithms'].includes(name)
  return [...new Set(texts.flatMap((text) => itemsOf(text, isList)))]
}

/** What an error says that the server expects of a claim whose value is `own`. */
export function expectedBy(error: LoggedError, claim: string, own: unknown): string[] {
  const marked = stated(error, settingFor(claim)) ?? []
  const isOwn = (value: string) => [own].flat().includes(value)
  if (marked.some((value) => !isOwn(value))) return marked
  // Whatever the words between them: of two values, the one that isn't the token's is the server's.
  const named = stated(error, eitherOf(claim)) ?? []
  const others = named.filter((value) => !isOwn(value))
  return named.some(isOwn) && others.length > 0 ? others : marked
}

export function statedTime({ values, row }: LoggedError, name: TimeClaim | 'now'): LoggedTime | undefined {
  const text = values[name]?.[0]
  if (text === undefined) return undefined
  const time = readLoggedTime(text)
  if (time.readings.every(Number.isNaN)) return undefined
  return { ...time, hasZone: !row.hasLocalTimes && (time.hasZone || row.hasUtcTimes === true) }
}

export const claimMs = (claims: JsonObject | undefined, name: TimeClaim) => fromUnixSeconds(claims?.[name])

/** How a logged time must be read to be the moment `ms`, if it can be. */
export function readingAs({ readings, hasZone }: LoggedTime, ms: number) {
  for (const [index, reading] of readings.entries()) {
    const zoneMs = hasZone ? 0 : Math.round((reading - ms) / ZONE_STEP_MS) * ZONE_STEP_MS
    if (Math.abs(zoneMs) <= MAX_ZONE_MS && Math.abs(reading - zoneMs - ms) < 1000) return { index, zoneMs }
  }
  return undefined
}

function theOnly(candidates: number[]): number | undefined {
  const distinct = new Set(candidates.filter((ms) => !Number.isNaN(ms)))
  return distinct.size === 1 ? [...distinct][0] : undefined
}

/** Undefined where the zone, or the order of day and month, is in doubt. */
export const momentOf = ({ readings, hasZone }: LoggedTime) => (hasZone ? theOnly(readings) : undefined)

/** The server's clock. Where its zone or date order is in doubt, a logged claim that the token also has gives it away. */
export function statedNow(error: LoggedError, claims: JsonObject | undefined): number | undefined {
  const now = statedTime(error, 'now')
  if (!now) return undefined
  const moment = momentOf(now)
  if (moment !== undefined) return moment
  for (const name of TIME_CLAIMS) {
    const logged = statedTime(error, name)
    const actual = claimMs(claims, name)
    const reading = logged?.hasZone === now.hasZone && actual !== undefined ? readingAs(logged, actual) : undefined
    const ms = reading ? now.readings[reading.index]! - reading.zoneMs : NaN
    if (!Number.isNaN(ms)) return ms
  }
  return undefined
}

/** By how much a logged claim is later than the logged clock. That needs no zone, since both are in the same. */
export function statedLead(error: LoggedError, name: TimeClaim): number | undefined {
  const now = statedTime(error, 'now')
  const claim = statedTime(error, name)
  if (!now || claim?.hasZone !== now.hasZone) return undefined
  return theOnly(claim.readings.map((ms, index) => ms - now.readings[index]!))
}
