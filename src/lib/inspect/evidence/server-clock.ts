import { info, warning, type Finding } from '../../finding.ts'
import type { LoggedError } from '../../jwt/error-text.ts'
import type { JsonObject } from '../../text/json.ts'
import { duration, looksLikeMilliseconds, utc } from '../../text/time.ts'
import { claimMs, statedLead, statedNow, type TimeClaim } from './stated.ts'

const SET_CLOCK = "Sync the server's clock. If it runs in Docker or WSL, restart the VM."
const COMPARE_CLOCK = 'Run `date -u` on the server. If that is right, get a new token for each request.'

/** A log line is written a moment before it is pasted, and this computer's clock may be a little off too. */
const MIN_LEAD_MS = 30_000

const clockBehind = (message: string, headline?: string): Finding => ({
  ...warning('server-clock-behind', message, SET_CLOCK),
  explains: ['nbf', 'iat'],
  headline,
})

function clockAhead(serverMs: number, presentMs: number): Finding {
  const message = `Your server's clock is at least ${duration(serverMs - presentMs)} fast, so good tokens look expired.`
  const compared = { actual: utc(serverMs), actualLabel: 'Your server', expected: utc(presentMs), expectedLabel: 'Now' }
  return { ...warning('server-clock-ahead', message, SET_CLOCK), explains: ['exp'], compared }
}

function behind(read: string, leadOf: (name: TimeClaim) => number | undefined): Finding | undefined {
  const iat = leadOf('iat')
  const nbf = leadOf('nbf')
  if (iat !== undefined && iat > 0) {
    const message = `${read}, before the token was issued (iat). It is at least ${duration(iat)} behind the issuer's clock.`
    return clockBehind(
      message,
      `Your server's clock is at least ${duration(iat)} slow, so new tokens aren't valid yet.`,
    )
  }
  if (nbf === undefined || nbf <= 0) return undefined
  if (iat !== undefined) {
    const message = `${read}: after the token was issued, but ${duration(nbf)} before its nbf. It was made to start later.`
    return info('server-clock', message, 'Wait until then, or sign it with an earlier nbf.')
  }
  const message = `${read}, before the token's nbf. Unless the token was made to start later, the clock is at least ${duration(nbf)} behind the issuer's.`
  return clockBehind(message)
}

/** What the time in an error says of the server's clock. `claims` are of a token that agrees with the error. */
export function weighStatedClock(
  error: LoggedError,
  claims: JsonObject | undefined,
  presentMs: number | undefined,
): Finding | undefined {
  const now = statedNow(error, claims)
  const isAhead = now !== undefined && presentMs !== undefined && now - presentMs > MIN_LEAD_MS
  if (isAhead && error.row.check === 'expired') return clockAhead(now, presentMs)
  const leadOf = (name: TimeClaim) => {
    const ms = claimMs(claims, name)
    return now !== undefined && ms !== undefined ? ms - now : statedLead(error, name)
  }
  const read = `The server's clock read ${now === undefined ? `${error.values.now?.[0]} (as logged)` : utc(now)}`
  const exp = leadOf('exp')
  if (exp === undefined || exp > 0) return behind(read, leadOf)
  const message = `${read}, ${duration(exp)} after the token's exp. Either the token was stale or that clock is ahead: the log alone cannot tell which.`
  return info('server-clock', message, COMPARE_CLOCK)
}

/** What a failure of time says of the server's clock, where the error does not state it. */
export function weighUnstatedClock({ row }: LoggedError, claims: JsonObject, nowMs: number): Finding | undefined {
  const exp = claimMs(claims, 'exp')
  if (row.check === 'expired' && exp !== undefined && exp > nowMs) {
    const message = `The server says that the token expired, but at ${utc(nowMs)} this one has ${duration(exp - nowMs)} left. Either the server saw an older token, or its clock is ahead by at least that much.`
    return {
      ...warning('server-clock-or-token', message, COMPARE_CLOCK),
      explains: ['exp'],
      headline: `Your server says the token expired, but it has ${duration(exp - nowMs)} left. Either the server's clock is fast, or it got an older token.`,
      compared: { actual: utc(exp), actualLabel: "Token's exp", expected: utc(nowMs), expectedLabel: 'Checked at' },
    }
  }
  const iat = claimMs(claims, 'iat')
  const isIssuedAtKnown = iat !== undefined && !looksLikeMilliseconds(iat / 1000)
  if (row.check === 'early' && isIssuedAtKnown && (claimMs(claims, 'nbf') ?? iat) <= iat) {
    const message =
      "This token was valid from the moment it was issued, so the server's clock is behind the issuer's. The log doesn't say how far."
    return clockBehind(message)
  }
  const nbf = claimMs(claims, 'nbf')
  if (row.check === 'early' && nbf !== undefined && nbf <= nowMs) {
    return clockBehind(
      `Your server says the token isn't valid yet, but it has been for ${duration(nowMs - nbf)}. Either the server's clock is slow, or the token was used too soon.`,
    )
  }
  return undefined
}
