import { duration, fromUnixSeconds, utc } from '../../text/time.ts'
import { count } from '../../text/wording.ts'
import { compareClocks } from '../request/response-date.ts'
import { indexesOf, isSuccess, placeOf, type Visit } from './hop.ts'
import type { Pattern, Step } from './types.ts'

interface Use {
  token: Step['tokens'][number]
  exp: number
  /** The last request that it was good for. */
  good: Visit
  late: Visit[]
  lateByMs: number
}

function fixFor({ token: { report, token }, late }: Use): string {
  const isCookie = [...late[0]!.hop.cookies.values()].includes(token.text)
  const isClerks = report.profile === 'clerk'
  if (isCookie && isClerks) {
    return 'Clerk renews the cookie only while its script runs in an active tab. Send await getToken() in the Authorization header.'
  }
  if (isCookie) return 'Renew the cookie before its token expires.'
  return isClerks
    ? 'Call getToken() for every request, instead of keeping a copy. It caches and renews the token by itself.'
    : 'Get a new token before the old one expires.'
}

function patternOf(use: Use, lastSuccess: Map<string, number>): Pattern {
  const { good, late, exp, lateByMs } = use
  const [first, last] = [late[0]!, late.at(-1)!]
  // Some clients renew only on a refusal.
  const hasRecovered = late.length === 1 && (lastSuccess.get(first.hop.page) ?? -1) > first.index
  const times = late.length === 1 ? 'once,' : `${count(late.length, 'time')}, up to`
  const headline = 'The client kept using a token after it had expired.'
  return {
    code: 'story-cached-token',
    message: `${headline} It worked for ${placeOf(good.hop)}, then was refused ${times} ${duration(lateByMs)} after its expiry at ${utc(exp)}.`,
    headline,
    about: 'exp',
    compared: compareClocks('Last sent', exp + lateByMs, 'Expired', exp),
    fix: fixFor(use),
    requests: indexesOf([good, first, last]),
    refusals: hasRecovered ? [] : indexesOf(late),
  }
}

/** `rightOffset` corrects the browser's clock. Without it, each server's own clock is taken. */
export function cachedTokens(visits: Visit[], rightOffset: number | undefined): Pattern[] {
  const uses = new Map<string, Use>()
  const lastSuccess = new Map<string, number>()
  for (const visit of visits) {
    const { hop, step } = visit
    // An expired cookie on a page load is what a handshake is for.
    if (hop.isFrontendApi || hop.startsHandshake || hop.startedAt === undefined) continue
    if (isSuccess(hop)) lastSuccess.set(hop.page, visit.index)
    const now = hop.startedAt + (rightOffset ?? hop.clockOffset ?? 0)
    const sent = step.tokens.filter(({ isSent }) => isSent)
    const hasLiveToken = sent.some(({ token }) => (fromUnixSeconds(token.claims?.exp) ?? Infinity) > now)
    const authorization = hop.request.headers.get('authorization')
    for (const token of sent) {
      const { text, claims } = token.token
      const exp = fromUnixSeconds(claims?.exp)
      if (exp === undefined) continue
      const use = uses.get(text)
      if (now < exp && isSuccess(hop)) {
        if (use) use.good = visit
        else uses.set(text, { token, exp, good: visit, late: [], lateByMs: 0 })
      }
      if (!use || !hop.isRefused || now < exp + token.report.clockSkewInMs || use.late.at(-1) === visit) continue
      // A stale cookie beside the token that counts explains nothing.
      if (authorization ? !authorization.includes(text) : hasLiveToken) continue
      use.late.push(visit)
      use.lateByMs = Math.max(use.lateByMs, now - exp)
    }
  }
  return [...uses.values()].filter(({ late }) => late.length > 0).map((use) => patternOf(use, lastSuccess))
}
