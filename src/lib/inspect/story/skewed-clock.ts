import { serverTimeOf } from '../../http/clock.ts'
import { duration, fromUnixSeconds } from '../../text/time.ts'
import { claimsFailedBy, compareClocks, isInDate } from '../request/response-date.ts'
import { append, indexesOf, type Visit } from './hop.ts'
import type { Pattern } from './types.ts'

/** Clerk's default tolerance. Less than this is not worth a word. */
const TOLERANCE_MS = 5000
const SESSION_TOKEN_LIFE_MS = 60_000

/** A third clock, and how far it is ahead of the browser's. */
export interface Reference {
  name: string
  offset: number
  index: number
}

const agree = (a: number, b: number) => Math.abs(a - b) <= TOLERANCE_MS
/** Date drops its fraction and the network adds some, so more digits would mislead. */
const roughly = (ms: number) => (Math.abs(ms) < 120_000 ? ms : Math.round(ms / 10_000) * 10_000)
const distance = (offset: number) => `about ${duration(roughly(offset))} ${offset > 0 ? 'ahead of' : 'behind'}`

export function clerksClock(visits: Visit[]): Reference | undefined {
  const visit = visits.find(({ hop }) => hop.isFrontendApi && hop.clockOffset !== undefined)
  return visit && { name: 'Clerk', offset: visit.hop.clockOffset!, index: visit.index }
}

/** The clocks of those who just handed out a token, one for each host. */
function issuersClocks(visits: Visit[]): Map<string, Reference> {
  const clocks = new Map<string, Reference>()
  for (const { hop, step, index } of visits) {
    if (hop.endedAt === undefined || !(hop.isFrontendApi || hop.request.method === 'POST')) continue
    for (const { token, isSent } of step.tokens) {
      const iat = isSent ? undefined : fromUnixSeconds(token.claims?.iat)
      if (iat === undefined || clocks.has(hop.host) || clocks.size >= 10) continue
      clocks.set(hop.host, { name: 'the token issuer', offset: iat - hop.endedAt, index })
    }
  }
  return clocks
}

/** Whether the server refused a token that the right time would have let pass. */
function isRefusedForSkew({ hop, step }: Visit, offset: number, rightOffset: number): boolean {
  const { startedAt, reason = '' } = hop
  if (startedAt === undefined) return false
  const skew = offset - rightOffset
  if (/token-(?:nbf|iat-in-the-future|not-active-yet)/.test(reason)) return skew < 0
  const isForExpiry = reason.includes('token-expired')
  if (isForExpiry && skew > SESSION_TOKEN_LIFE_MS + TOLERANCE_MS) return true
  if (reason && !isForExpiry) return false
  return step.tokens.some(({ token, report, isSent }) => {
    const isGoodAt = (ms: number) => isInDate(token.claims, report, ms)
    return isSent && isGoodAt(startedAt + rightOffset) && !isGoodAt(startedAt + offset)
  })
}

function effectOf(skew: number, isMeasuredByClerk: boolean): string {
  if (skew < 0) return "new tokens look like they aren't valid yet"
  const isEveryToken = isMeasuredByClerk && skew > SESSION_TOKEN_LIFE_MS + TOLERANCE_MS
  return isEveryToken ? 'every new token looks expired' : 'good tokens look expired'
}

function referenceLabel(reference: Reference | undefined): string {
  if (!reference) return 'The browser'
  const name = reference.name.replace(/^the/, 'The')
  return agree(reference.offset, 0) ? `${name} and the browser` : name
}

function serverClock(closest: Visit, refused: Visit[], reference: Reference | undefined): Pattern {
  const { host, clockOffset: offset = 0 } = closest.hop
  const rightOffset = reference?.offset ?? 0
  const skew = offset - rightOffset
  const refusals = indexesOf(refused.filter((visit) => isRefusedForSkew(visit, offset, rightOffset)))
  const effect = refusals.length > 0 ? `, so ${effectOf(skew, reference?.name === 'Clerk')}` : ''
  const gap = `${distance(skew)} ${reference?.name ?? 'the browser'}'s`
  // With no third clock, the browser's may be the wrong one.
  const fault = reference ? `${duration(roughly(skew))} ${skew > 0 ? 'fast' : 'slow'}` : gap
  const date = serverTimeOf(closest.hop)!
  return {
    code: 'story-server-clock',
    message: `The clock of ${host} is ${gap}${effect}.`,
    headline: `Your server's clock is ${fault}${effect}.`,
    about: claimsFailedBy(skew)[0],
    compared: compareClocks('Your server', date, referenceLabel(reference), date - roughly(skew)),
    fix: reference
      ? "Sync the server's clock. If it runs in Docker or WSL, restart the VM."
      : "We can't tell which of the two is wrong, so compare both with a time server.",
    requests: [...refusals.slice(0, 1), closest.index, ...(reference ? [reference.index] : [])],
    refusals,
  }
}

const browserClock = ({ hop, index }: Visit, reference: Reference): Pattern => ({
  code: 'story-browser-clock',
  message: `The browser's clock is ${distance(-hop.clockOffset!)} those of ${hop.host} and ${reference.name}, which agree.`,
  fix: 'Set the clock of the computer that recorded this.',
  requests: [index, reference.index],
  refusals: [],
})

function patternOf(visits: Visit[], referenceFor: (offset: number) => Reference | undefined): Pattern | undefined {
  const refused = visits.filter(({ hop }) => hop.isRefused)
  // A cache may pass on an old Date unmarked, so the closest one counts.
  const closest = (refused.length > 0 ? refused : visits).reduce((a, b) =>
    Math.abs(b.hop.clockOffset!) < Math.abs(a.hop.clockOffset!) ? b : a,
  )
  const offset = closest.hop.clockOffset!
  const reference = referenceFor(offset)
  if (!agree(offset, reference?.offset ?? 0)) return serverClock(closest, refused, reference)
  return reference && !agree(offset, 0) ? browserClock(closest, reference) : undefined
}

export function skewedClocks(visits: Visit[], clerks: Reference | undefined): Pattern[] {
  const byHost = new Map<string, Visit[]>()
  for (const visit of visits) {
    if (!visit.hop.isFrontendApi && visit.hop.clockOffset !== undefined) append(byHost, visit.hop.host, visit)
  }
  const issuers = clerks ? [] : [...issuersClocks(visits)]
  return [...byHost].flatMap(([host, ofHost]) => {
    // A token may be older than its response, so its iat counts only where it sides with one of the two clocks.
    const issuersFor = (offset: number) =>
      issuers.find(([issuer, clock]) => issuer !== host && (agree(clock.offset, 0) || agree(clock.offset, offset)))?.[1]
    return patternOf(ofHost, (offset) => clerks ?? issuersFor(offset)) ?? []
  })
}
