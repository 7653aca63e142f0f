import { error, info, warning, type Finding } from '../../finding.ts'
import { duration, fromUnixSeconds, isDate, looksLikeMilliseconds, relative, utc } from '../../text/time.ts'
import { show } from '../../text/wording.ts'
import type { Checker, Subject } from '../verify/types.ts'
import { check, ofClaims, skipped } from './check.ts'

type TimeClaim = 'exp' | 'nbf' | 'iat'

interface TimeRule {
  required?: boolean
  /** The backend drops the fraction. */
  wholeSeconds?: boolean
  /** RFC 7519 does not make a future iat a failure. */
  onlyWarns?: boolean
}

const skewNote = (skewMs: number) => (skewMs ? `, beyond the ${duration(skewMs)} of allowed skew` : '')

/** The moment at which the token was fresh. */
export function issuedAtMs({ iat, nbf, exp }: Subject['claims']): number | undefined {
  const seconds = [iat, nbf, typeof exp === 'number' ? exp - 1 : undefined].find((time) => typeof time === 'number')
  return fromUnixSeconds(seconds)
}

function expired(ms: number, { nowMs, skewMs, claims }: Subject): Finding[] {
  const late = nowMs - ms
  const at = issuedAtMs(claims)
  const fix = 'Get a new token.'
  const action =
    at !== undefined && at < ms ? ({ type: 'pin-clock', at, label: 'Judge it as issued' } as const) : undefined
  const when = late < 1000 ? 'just now' : `${duration(late)} ago`
  const findings = [error('token-expired', `The token expired ${when}, at ${utc(ms)}${skewNote(skewMs)}.`, fix, action)]
  if (typeof claims.iat !== 'number') return findings
  const lifetime = ms - claims.iat * 1000
  if (lifetime <= 0 && !looksLikeMilliseconds(claims.iat)) {
    const message = 'exp is not after iat, so the token was never valid.'
    findings.push(warning('time-never-valid', message, 'Set exp to the current Unix time plus the lifetime.'))
  } else if (late < 86_400_000) {
    const message = `If it fails even when fresh, the server's clock is at least ${duration(lifetime + skewMs)} ahead of the issuer's.`
    findings.push(info('clock-offset', message))
  }
  return findings
}

function premature(claim: TimeClaim, ms: number, { nowMs, skewMs, claims }: Subject, rule: TimeRule): Finding[] {
  const [code, what] =
    claim === 'nbf'
      ? ['token-not-active-yet', 'is not valid until']
      : ['token-iat-in-the-future', 'says that it was issued at']
  const message = `The token ${what} ${utc(ms)}, ${duration(ms - nowMs)} from now${skewNote(skewMs)}.`
  const report = rule.onlyWarns ? warning : error
  if (looksLikeMilliseconds(ms / 1000)) return [report(code, message)]
  const latestMs = typeof claims.iat === 'number' ? Math.max(ms, claims.iat * 1000) : ms
  const clockSkewInMs = Math.ceil((latestMs - nowMs) / 1000) * 1000
  const isSmall = clockSkewInMs <= 600_000
  const fix = `If it was just issued, the clock that checks it is at least ${duration(latestMs - nowMs)} behind the issuer's. Sync it (NTP; in Docker or WSL, restart the VM).${isSmall ? ' More skew also lets in tokens that expired that long ago.' : ''}`
  const label = `Allow ${duration(clockSkewInMs)} of skew`
  const action = isSmall ? ({ type: 'expect', values: { clockSkewInMs }, label } as const) : undefined
  return [report(code, message, fix, action)]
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
        : warning('exp-missing', 'The token has no exp, so it never expires.')
      return check(claim, 'absent', rule.required ? expected : 'optional', [finding], 'skipped')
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
    if (isCompared && claim !== 'exp' && ms > nowMs + skewMs) findings.push(...premature(claim, ms, subject, rule))
    if (looksLikeMilliseconds(value)) findings.push(inMilliseconds(claim, value))
    else if (!isDate(ms))
      findings.push(warning('time-out-of-range', `${claim} is beyond any calendar.`, 'Write it in Unix seconds.'))
    return check(claim, isDate(ms) ? `${utc(ms)}, ${relative(ms, nowMs)}` : show(value), expected, findings)
  })
