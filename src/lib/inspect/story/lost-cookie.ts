import { headerOf, percentDecoded } from '../../http/exchange.ts'
import {
  expiryOf,
  isWithinDomain,
  obstacleToKeeping,
  obstacleToSending,
  type CookieObstacle,
  type SetCookie,
} from '../../http/set-cookie.ts'
import { shorten } from '../../text/wording.ts'
import { indexesOf, placeOf, type Hop, type Visit } from './hop.ts'
import type { Pattern } from './types.ts'

/** The cookies of Clerk's that the app's server reads. */
const CLERK_COOKIE = /^__(?:session|client_uat|clerk_db_jwt|clerk_handshake)(?:_|$)/
const SESSION_COOKIE = /sess|auth|token|jwt|sid$/i
/** These are meant for one path or one step, so most requests rightly lack them. */
const NARROW_COOKIE = /refresh|[cx]srf|state|nonce|verifier|callback/i
/** Keeps the work linear. */
const MAX_AWAITED = 32
/** Later than this, a script or the user may well have removed it. */
const SOON_MS = 10_000

interface Awaited {
  cookie: SetCookie
  value: string
  setter: Visit
  expiresAt: number
}

interface Loss extends Awaited {
  obstacle?: CookieObstacle
  missedBy: Visit[]
}

function signsIn({ name, value }: SetCookie, setter: Hop): boolean {
  // A development instance hands its cookies over in the URL.
  if (setter.isFrontendApi) return CLERK_COOKIE.test(name) && !setter.url.hostname.endsWith('.accounts.dev')
  return (
    CLERK_COOKIE.test(name) || (!NARROW_COOKIE.test(name) && (SESSION_COOKIE.test(name) || value.startsWith('eyJ')))
  )
}

/** Whether the browser would have put its cookies on this request, and the record would show them. */
function showsCookies({ request, cookies }: Hop): boolean {
  if (request.omits || request.headers.has('authorization')) return false
  // A manifest, and a fetch to another origin, have cookies only if they ask for them.
  if (request.headers.get('sec-fetch-dest') === 'manifest') return false
  const isOtherOrigin = /^(?:same|cross)-site$/.test(request.headers.get('sec-fetch-site') ?? '')
  return cookies.size > 0 || !isOtherOrigin || request.headers.get('sec-fetch-mode') !== 'cors'
}

const followsRedirect = (setter: Hop, hop: Hop) => setter.location?.href === hop.url.href

function isMeantFor({ cookie, setter: { hop: setter } }: Awaited, hop: Hop): boolean {
  const { hostname } = hop.url
  if (hostname === setter.url.hostname || (cookie.domain && isWithinDomain(hostname, cookie.domain))) return true
  if (!followsRedirect(setter, hop)) return false
  // A sign-in service keeps cookies of its own, so only a token for a sibling host counts.
  const isSibling = isWithinDomain(hostname, setter.url.hostname.split('.').slice(-2).join('.'))
  return CLERK_COOKIE.test(cookie.name) || (isSibling && cookie.value.startsWith('eyJ'))
}

/** Undefined where this refused request is no evidence that the cookie was lost. */
function missOf(awaited: Awaited, { hop, step }: Visit): { obstacle?: CookieObstacle } | undefined {
  const { cookie, expiresAt } = awaited
  const setter = awaited.setter.hop
  const wait = (hop.startedAt ?? NaN) - (setter.endedAt ?? NaN)
  if (!(wait >= 0 || followsRedirect(setter, hop)) || (hop.startedAt ?? 0) >= expiresAt) return undefined
  if (!isMeantFor(awaited, hop) || !(hop.isRefused || CLERK_COOKIE.test(cookie.name))) return undefined
  const dropped = obstacleToKeeping(cookie, setter.request)
  // Another value may be a script's newer one.
  if (hop.cookies.has(cookie.name)) return dropped && { obstacle: dropped }
  if (!CLERK_COOKIE.test(cookie.name) && step.tokens.some(({ isSent }) => isSent)) return undefined
  const obstacle = dropped ?? obstacleToSending(cookie, setter.request, hop.request)
  return obstacle || !(wait > SOON_MS) ? { obstacle } : undefined
}

function patternOf({ cookie, setter, obstacle, missedBy }: Loss): Pattern {
  const loss = `The cookie ${shorten(cookie.name, 60)} never came back to ${placeOf(missedBy[0]!.hop)}`
  const headline = obstacle ? `${loss}: ${obstacle.cause}.` : `${loss}, and we can't see why.`
  return {
    code: 'story-cookie-lost',
    message: `${headline} It was set by ${placeOf(setter.hop)}.`,
    headline,
    about: 'transport',
    fix: obstacle?.fix ?? "Open the request's Cookies tab in DevTools. It says why a cookie was blocked.",
    requests: indexesOf([setter, ...missedBy.slice(0, 2)]),
    refusals: indexesOf(missedBy),
  }
}

export function lostCookies(visits: Visit[]): Pattern[] {
  const awaited = new Map<string, Awaited>()
  const losses = new Map<string, Loss>()

  function readRequest(visit: Visit) {
    const { hop } = visit
    const isEvidence = (hop.isRefused || hop.isSignedOut) && showsCookies(hop)
    for (const [name, entry] of awaited) {
      if (hop.cookies.get(name) === entry.value) {
        awaited.delete(name)
        losses.delete(name)
        continue
      }
      // A visitor who is signed out is rightly so, whatever became of Clerk's note of it.
      const miss = isEvidence && (hop.startsHandshake || entry.value !== '0') && missOf(entry, visit)
      if (!miss) continue
      if (!losses.has(name)) losses.set(name, { ...entry, ...miss, missedBy: [] })
      losses.get(name)!.missedBy.push(visit)
    }
  }

  function readResponse(setter: Visit) {
    const { hop } = setter
    if (awaited.size > 0 && /"(?:cookies|\*)"/.test(headerOf(hop.response, 'clear-site-data') ?? '')) awaited.clear()
    for (const cookie of hop.setCookies) {
      if (!signsIn(cookie, hop)) continue
      const receivedAt = hop.endedAt ?? hop.startedAt ?? 0
      // Browsers differ in whose clock Expires is read by, so the earlier end counts.
      const lead = cookie.maxAge === undefined ? Math.max(hop.clockOffset ?? 0, 0) : 0
      const expiresAt = expiryOf(cookie, receivedAt) - lead
      awaited.delete(cookie.name)
      if (!cookie.value || expiresAt <= receivedAt) continue
      awaited.set(cookie.name, { cookie, value: percentDecoded(cookie.value) ?? cookie.value, setter, expiresAt })
      if (awaited.size > MAX_AWAITED) awaited.delete(awaited.keys().next().value!)
    }
  }

  for (const visit of visits) {
    if (awaited.size > 0 && !visit.hop.isFrontendApi) readRequest(visit)
    readResponse(visit)
  }
  return [...losses.values()].sort((a, b) => Number(!a.obstacle) - Number(!b.obstacle)).map(patternOf)
}
