import { error, info, warning, type Compared, type Finding, type FixAction } from '../../finding.ts'
import { DAY_MS, duration, fromUnixSeconds, isDate, looksLikeMilliseconds, relative, utc } from '../../text/time.ts'
import { show } from '../../text/wording.ts'
import type { Checker, Subject } from '../verify/types.ts'
import { check, ofClaims, skipped } from './check.ts'
import { misnamed } from './misnamed.ts'

type TimeClaim = 'exp' | 'nbf' | 'iat'

interface TimeRule {
  required?: boolean
  /** The backend drops the fraction. */
  wholeSeconds?: boolean
  /** RFC 7519 does not make a future iat a failure. */
  onlyWarns?: boolean
}

const LONGEST_LIFETIME_MS = 365 * DAY_MS
const SHORTEST_USEFUL_LIFETIME_MS = 5000
const SET_EXP = 'Set exp to the current Unix time plus the lifetime.'
const MAX_OFFERED_SKEW_MS = 600_000

const skewNote = (skewMs: number) => (skewMs ? `, beyond the ${duration(skewMs)} of allowed skew` : '')

/** The moment at which the token was fresh. */
export function issuedAtMs({ iat, nbf, exp }: Subject['claims']): number | undefined {
  const seconds = [iat, nbf, typeof exp === 'number' ? exp - 1 : undefined].find((time) => typeof time === 'number')
  return fromUnixSeconds(seconds)
}

const timeBeside = (claim: TimeClaim, ms: number, nowMs: number): Compared => ({
  actual: utc(ms),
  actualLabel: `Token's ${claim}`,
  expected: utc(nowMs),
  expectedLabel: 'Checked at',
})

function asIssued(claims: Subject['claims'], expiresMs: number): FixAction | undefined {
  const at = issuedAtMs(claims)
  if (at === undefined || at >= expiresMs) return undefined
  return { type: 'pin-clock', at, label: 'Check it as of when it was issued' }
}

function expired(ms: number, { nowMs, skewMs, claims, isClockSet }: Subject): Finding[] {
  const late = nowMs - ms
  const when = late < 1000 ? 'just now' : `${duration(late)} ago`
  const message = `The token expired ${when}, at ${utc(ms)}${skewNote(skewMs)}.`
  const failure: Finding = {
    ...error('token-expired', message, 'Get a new token.', asIssued(claims, ms)),
    headline: `The token expired ${isClockSet ? `${duration(late)} before the time that you set` : when}.`,
    compared: timeBeside('exp', ms, nowMs),
  }
  if (ms > 0 && ms <= LONGEST_LIFETIME_MS) {
    const message = `exp is ${ms / 1000}, which looks like a lifetime. It must be a Unix time, so the token expired in 1970.`
    return [failure, warning('time-never-valid', message, SET_EXP)]
  }
  if (typeof claims.iat !== 'number') return [failure]
  const lifetime = ms - claims.iat * 1000
  if (lifetime <= 0 && !looksLikeMilliseconds(claims.iat)) {
    const never = "The token's exp is not after its iat, so it expired before it was ever valid."
    return [failure, warning('time-never-valid', never, SET_EXP)]
  }
  if (lifetime > 0 && lifetime < SHORTEST_USEFUL_LIFETIME_MS) {
    const tooShort = `The token expired only ${duration(lifetime)} after it was issued, so a new one will too.`
    const fix =
      "Check the lifetime's unit where it is signed. To jsonwebtoken, expiresIn: '3600' in quotes means milliseconds."
    return [failure, warning('lifetime-too-short', tooShort, fix)]
  }
  if (late >= DAY_MS || isClockSet) return [failure]
  const offset = `If it fails even when fresh, the server's clock is at least ${duration(lifetime + skewMs)} ahead of the issuer's.`
  return [failure, info('clock-offset', offset)]
}

/** What to do about a token that starts `leadMs` from now. */
function remedyForLead(leadMs: number, { isClockSet }: Subject): Pick<Finding, 'fix' | 'action'> {
  if (isClockSet) return { fix: 'You set the clock to an earlier time. Set it back to now, or to a later time.' }
  const fix = `If it was just issued, the clock that checks it is at least ${duration(leadMs)} behind the issuer's. Sync it (NTP; in Docker or WSL, restart the VM).`
  const clockSkewInMs = Math.ceil(leadMs / 1000) * 1000
  if (clockSkewInMs > MAX_OFFERED_SKEW_MS) return { fix }
  return {
    fix: `${fix} More skew also lets in tokens that expired that long ago.`,
    action: { type: 'expect', values: { clockSkewInMs }, label: `Allow ${duration(clockSkewInMs)} of skew` },
  }
}

function premature(claim: TimeClaim, ms: number, subject: Subject, rule: TimeRule): Finding {
  const { nowMs, skewMs, claims } = subject
  const lead = duration(ms - nowMs)
  const [code, what, headline] =
    claim === 'nbf'
      ? ['token-not-active-yet', 'is not valid until', `The token isn't valid for another ${lead}.`]
      : ['token-iat-in-the-future', 'says that it was issued at', `The token says it was issued ${lead} in the future.`]
  const report = rule.onlyWarns ? warning : error
  const finding: Finding = {
    ...report(code, `The token ${what} ${utc(ms)}, ${lead} from now${skewNote(skewMs)}.`),
    headline,
    compared: timeBeside(claim, ms, nowMs),
  }
  if (looksLikeMilliseconds(ms / 1000)) return finding
  const latestMs = typeof claims.iat === 'number' ? Math.max(ms, claims.iat * 1000) : ms
  return { ...finding, ...remedyForLead(latestMs - nowMs, subject) }
}

function inMilliseconds(claim: TimeClaim, value: number): Finding {
  const effect = claim === 'exp' ? 'so the token never expires' : 'thousands of years from now'
  const message = `${claim} looks like milliseconds (${utc(value)}), but it is read as seconds, ${effect}.`
  return warning('time-in-milliseconds', message, 'Use Math.floor(Date.now() / 1000).')
}

export const checkTime = (claim: TimeClaim, rule: TimeRule = {}): Checker =>
  ofClaims((subject) => {
    const { claims, nowMs, skewMs } = subject
    const value = claims[claim]
    const expected = claim === 'exp' ? `after ${utc(nowMs - skewMs)}` : `no later than ${utc(nowMs + skewMs)}`
    if (value === undefined) {
      if (claim !== 'exp') return skipped(claim, 'absent', 'optional')
      const finding = rule.required
        ? error('exp-missing', 'The token has no exp, which is required.', 'Add exp, in Unix seconds.')
        : warning('exp-missing', 'The token has no exp, so it never expires. Many verifiers refuse that.')
      return check(
        claim,
        'absent',
        rule.required ? expected : 'optional',
        [finding, ...misnamed('exp', claims)],
        'skipped',
      )
    }
    if (typeof value !== 'number') {
      const fix = 'Write it as Unix seconds, without quotes.'
      return check(claim, show(value), 'a number', [
        error('time-not-a-number', `${claim} is ${show(value)}, not a number.`, fix),
      ])
    }

    const ms = (rule.wholeSeconds ? Math.trunc(value) : value) * 1000
    // Such a backend compares Dates, and no comparison with an invalid Date is true.
    const isCompared = !rule.wholeSeconds || isDate(ms)
    const findings: Finding[] = []
    if (isCompared && claim === 'exp' && ms <= nowMs - skewMs) findings.push(...expired(ms, subject))
    if (isCompared && claim !== 'exp' && ms > nowMs + skewMs) findings.push(premature(claim, ms, subject, rule))
    if (looksLikeMilliseconds(value)) findings.push(inMilliseconds(claim, value))
    else if (!isDate(ms))
      findings.push(warning('time-out-of-range', `${claim} is beyond any calendar.`, 'Write it in Unix seconds.'))
    return check(claim, isDate(ms) ? `${utc(ms)}, ${relative(ms, nowMs)}` : show(value), expected, findings)
  })
