import { isFrontendApiCall } from '../../clerk/request/marks.ts'
import { clockOffsetOf } from '../../http/clock.ts'
import { cookiesOf, headerOf, parseUrl, urlOf, type Exchange, type HttpRequest } from '../../http/exchange.ts'
import { parseSetCookie, type SetCookie } from '../../http/set-cookie.ts'
import { cached } from '../../memo.ts'
import { shorten } from '../../text/wording.ts'
import type { Step } from './types.ts'

/** What the patterns need of an exchange, parsed once. */
export interface Hop extends Exchange {
  request: HttpRequest
  url: URL
  host: string
  /** The URL without its query. */
  page: string
  status: number
  location?: URL
  cookies: Map<string, string>
  setCookies: SetCookie[]
  clockOffset?: number
  isFrontendApi: boolean
  /** The page that this call to the Frontend API's handshake returns to. */
  handshakeFor?: string
  /** The server answered by starting a handshake. */
  startsHandshake: boolean
  isSignedOut: boolean
  /** The response shows that the server did not take the credentials. */
  isRefused: boolean
  /** Clerk's reason, as recorded. */
  reason?: string
}

export interface Visit {
  index: number
  hop: Hop
  step: Step
}

const SIGN_IN_PAGE = /\/(?:log|sign)[-_]?in\b/i
/** The reasons of a visitor who simply has not signed in. */
const ANONYMOUS = ['session-token-and-uat-missing', 'session-token-missing']

export const isHandshakeUrl = (url: URL | undefined) => url?.pathname.endsWith('/v1/client/handshake') ?? false

const pageOf = (url: URL | undefined) => url && url.origin + url.pathname

function readHop(exchange: Exchange, request: HttpRequest): Hop {
  const { response, startedAt, endedAt } = exchange
  const url = urlOf(request)
  const status = response?.status ?? 0
  const target = status >= 300 && status < 400 ? headerOf(response, 'location') : undefined
  const location = target === undefined ? undefined : parseUrl(target, url.href)
  const authStatus = headerOf(response, 'x-clerk-auth-status')
  const hsReason = (isHandshakeUrl(url) ? url : location)?.searchParams.get('__clerk_hs_reason')
  const reason = headerOf(response, 'x-clerk-auth-reason') ?? hsReason ?? undefined
  const isClerks = isFrontendApiCall(request)
  const startsHandshake = !isClerks && (authStatus === 'handshake' || isHandshakeUrl(location))
  const isSignedOut = authStatus === 'signed-out'
  const isTurnedAway =
    status === 401 ||
    (status === 403 && authStatus !== 'signed-in') ||
    (isSignedOut && reason !== undefined && !ANONYMOUS.includes(reason)) ||
    (location !== undefined && SIGN_IN_PAGE.test(location.pathname))
  return {
    request,
    response,
    startedAt,
    endedAt,
    url,
    host: url.host,
    page: url.origin + url.pathname,
    status,
    location,
    cookies: cookiesOf(request),
    setCookies: (response?.headers ?? []).flatMap(
      ([name, value]) => (name === 'set-cookie' && parseSetCookie(value)) || [],
    ),
    clockOffset: clockOffsetOf(exchange),
    isFrontendApi: isClerks,
    handshakeFor: isHandshakeUrl(url) ? pageOf(parseUrl(url.searchParams.get('redirect_url') ?? '')) : undefined,
    startsHandshake,
    isSignedOut,
    isRefused: !isClerks && (startsHandshake || isTurnedAway),
    reason,
  }
}

const hops = new WeakMap<Exchange, Hop>()

/** The steps that reached a server. The cache's answers are old, and a preflight has no credentials. */
export function visitsOf(steps: Step[]): Visit[] {
  return steps.flatMap((step, index) => {
    const { exchange } = step
    const { request, response } = exchange
    if (!request || request.method === 'OPTIONS' || response?.isCached) return []
    return { index, step, hop: cached(hops, exchange, () => readHop(exchange, request)) }
  })
}

export const isSuccess = ({ status, isRefused }: Hop) => status >= 200 && status < 300 && !isRefused

export const placeOf = ({ url }: Hop) => shorten(url.host + url.pathname, 80)

export const reasonOf = ({ hop, step }: Visit) => hop.reason ?? step.report.clerk?.reason ?? undefined

export const indexesOf = (visits: Visit[]) => visits.map(({ index }) => index)

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V) {
  cached(lists, key, () => []).push(value)
}
