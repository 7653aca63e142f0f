import { headerOf, type Exchange, type HttpResponse } from './exchange.ts'

/** Date has whole seconds, and servers reuse one value for about a second more. */
const PRECISION_MS = 2000
/** A cache may keep these without being told to (RFC 9110, section 15.1). */
const CACHEABLE_STATUSES = [200, 203, 204, 206, 300, 301, 308, 404, 405, 410, 414, 501]
/** Kept for a quarter of an hour or more. */
const LONG_LIVED = /immutable|max-age=\d{4}/i

export const hasCacheableStatus = ({ status = 0 }: HttpResponse) => CACHEABLE_STATUSES.includes(status)

/** Whether a cache may give this response out again without asking the server. */
function isReusable(response: HttpResponse): boolean {
  const control = headerOf(response, 'cache-control') ?? ''
  if (/no-store|no-cache/i.test(control)) return false
  if (/(?:max-age|s-maxage|stale-while-revalidate)="?0*[1-9]/i.test(control)) return true
  if (/max-age/i.test(control)) return false
  const expires = headerOf(response, 'expires')
  if (expires) return Date.parse(expires) > Date.parse(headerOf(response, 'date') ?? '')
  const isPermanentRedirect = response.status === 301 || response.status === 308
  return isPermanentRedirect || (hasCacheableStatus(response) && headerOf(response, 'last-modified') !== undefined)
}

/** The server's clock as it answered. A response from any cache states an older time, so it says nothing. */
export function serverTimeOf({ response, startedAt }: Exchange): number | undefined {
  if (!response || response.isCached || Number(headerOf(response, 'age')) > 0) return undefined
  const date = Date.parse(headerOf(response, 'date') ?? '')
  if (Number.isNaN(date)) return undefined
  // Not every browser or CDN marks what it took from its cache.
  const mayBeOld =
    startedAt === undefined
      ? LONG_LIVED.test(headerOf(response, 'cache-control') ?? '')
      : date < startedAt - PRECISION_MS
  return mayBeOld && isReusable(response) ? undefined : date
}

/** By how much the server's clock is at least ahead of the client's. Negative where it is behind. */
export function clockOffsetOf(exchange: Exchange): number | undefined {
  const { startedAt, endedAt = startedAt } = exchange
  const date = serverTimeOf(exchange)
  if (date === undefined || startedAt === undefined || endedAt === undefined) return undefined
  if (date > endedAt + PRECISION_MS) return date - endedAt
  return date < startedAt - PRECISION_MS ? date - startedAt : 0
}
