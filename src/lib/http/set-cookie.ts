import { parseSetCookie as parse } from 'set-cookie-parser'
import { utf8 } from '../text/bytes.ts'
import { count, shorten } from '../text/wording.ts'
import { urlOf, type HttpRequest } from './exchange.ts'

export interface SetCookie {
  name: string
  /** As written, not percent-decoded. */
  value: string
  /** In lower case, without a leading dot. */
  domain?: string
  path?: string
  /** Seconds. */
  maxAge?: number
  /** Unix milliseconds. */
  expires?: number
  isSecure: boolean
  sameSite?: 'Strict' | 'Lax' | 'None'
}

/** Why a browser drops a cookie or holds it back. */
export interface CookieObstacle {
  rule: 'size' | 'prefix' | 'secure' | 'domain' | 'path' | 'same-site'
  /** A clause about the cookie, in lower case and without a full stop. */
  cause: string
  fix: string
}

const MAX_BYTES = 4096
const SAME_SITE = ['Strict', 'Lax', 'None'] as const
/** The public suffixes that apps are most often deployed under. The whole list is too large to ship. */
const PUBLIC_SUFFIXES = new Set(
  'vercel.app netlify.app web.app up.railway.app pages.dev workers.dev fly.dev herokuapp.com onrender.com github.io co.uk'.split(
    ' ',
  ),
)

const isPublicSuffix = (domain: string) => !domain.includes('.') || PUBLIC_SUFFIXES.has(domain)

export function parseSetCookie(header: string): SetCookie | undefined {
  const [cookie] = parse([header], { decodeValues: false, silent: true, split: false })
  if (!cookie?.name.trim()) return undefined
  return {
    name: cookie.name.trim(),
    value: cookie.value.trim(),
    domain: cookie.domain?.replace(/^\./, '').toLowerCase() || undefined,
    path: cookie.path?.startsWith('/') ? cookie.path : undefined,
    maxAge: cookie.maxAge,
    expires: cookie.expires?.getTime(),
    isSecure: cookie.secure === true,
    sameSite: SAME_SITE.find((mode) => mode.toLowerCase() === cookie.sameSite?.toLowerCase()),
  }
}

/** In Unix milliseconds. Max-Age wins over Expires. */
export function expiryOf({ maxAge, expires }: SetCookie, receivedAt: number): number {
  return maxAge === undefined ? (expires ?? Infinity) : receivedAt + maxAge * 1000
}

export const isWithinDomain = (host: string, domain: string) =>
  host === domain || (host.endsWith(`.${domain}`) && !/^[\d.]+$/.test(host))

const isWithinPath = (path: string, scope: string) =>
  path === scope || path.startsWith(scope.endsWith('/') ? scope : `${scope}/`)

/** Most browsers take the loopback for secure. */
const isInsecure = ({ protocol, hostname }: URL) =>
  (protocol === 'http:' || protocol === 'ws:') && !/^(?:(?:.+\.)?localhost|127\.[\d.]+|\[::1\])$/.test(hostname)

const isCrossSite = ({ headers }: HttpRequest) => headers.get('sec-fetch-site') === 'cross-site'

/** Undefined for a page load, and where the request does not say what it is for. */
function embeddingOf({ headers }: HttpRequest): string | undefined {
  const destination = headers.get('sec-fetch-dest')
  if (!destination || destination === 'document') return undefined
  return destination === 'iframe' ? 'iframe' : 'request'
}

function sameSiteObstacle({ sameSite }: SetCookie, occasion: string): CookieObstacle {
  const setting = sameSite ? `it is SameSite=${sameSite}` : 'it has no SameSite, which Chrome treats as Lax,'
  const fix = 'Serve both from one site, or set SameSite=None; Secure.'
  return { rule: 'same-site', cause: `${setting} and ${occasion}`, fix }
}

function prefixObstacle({ name, isSecure, domain, path }: SetCookie): CookieObstacle | undefined {
  if (/^__Host-/i.test(name) && (!isSecure || domain || path !== '/')) {
    const cause = 'a __Host- cookie must have Secure, Path=/ and no Domain'
    return { rule: 'prefix', cause, fix: 'Add those, or drop the prefix.' }
  }
  if (!/^__Secure-/i.test(name) || isSecure) return undefined
  return { rule: 'prefix', cause: 'a __Secure- cookie must have Secure', fix: 'Add Secure, or drop the prefix.' }
}

function domainObstacle({ domain }: SetCookie, host: string): CookieObstacle | undefined {
  if (!domain || domain === host) return undefined
  const fix = `Leave Domain out, or set it to a parent domain of ${host} that you own.`
  if (!isWithinDomain(host, domain)) {
    return { rule: 'domain', cause: `${host} may not set a cookie for Domain=${shorten(domain)}`, fix }
  }
  return isPublicSuffix(domain) ? { rule: 'domain', cause: `Domain=${domain} is a public suffix`, fix } : undefined
}

/** Why a browser would not keep this cookie from the response to `setter`. */
export function obstacleToKeeping(cookie: SetCookie, setter: HttpRequest): CookieObstacle | undefined {
  const url = urlOf(setter)
  const bytes = utf8(cookie.name + cookie.value).length
  if (bytes > MAX_BYTES) {
    const cause = `it has ${count(bytes, 'byte')}, and browsers keep at most 4,096`
    return { rule: 'size', cause, fix: 'Make it smaller: take large claims out of the token.' }
  }
  if (cookie.isSecure && isInsecure(url)) {
    return { rule: 'secure', cause: `it is Secure and was set over plain ${url.origin}`, fix: 'Use https.' }
  }
  const obstacle = prefixObstacle(cookie) ?? domainObstacle(cookie, url.hostname)
  if (obstacle) return obstacle
  if (cookie.sameSite === 'None') {
    if (cookie.isSecure) return undefined
    return { rule: 'same-site', cause: 'it is SameSite=None without Secure', fix: 'Add Secure, or use SameSite=Lax.' }
  }
  const embedding = isCrossSite(setter) && embeddingOf(setter)
  return embedding ? sameSiteObstacle(cookie, `was set by a cross-site ${embedding}`) : undefined
}

/** Why a browser that kept this cookie would not send it with `request`. */
export function obstacleToSending(
  cookie: SetCookie,
  setter: HttpRequest,
  request: HttpRequest,
): CookieObstacle | undefined {
  const [from, to] = [urlOf(setter), urlOf(request)]
  if (cookie.domain ? !isWithinDomain(to.hostname, cookie.domain) : to.hostname !== from.hostname) {
    const cause = cookie.domain
      ? `its Domain=${shorten(cookie.domain)} does not cover ${to.hostname}`
      : `it has no Domain, so it goes only to ${from.hostname}`
    return { rule: 'domain', cause, fix: 'Serve both under one domain, and set the cookie for that domain.' }
  }
  const path = cookie.path ?? (from.pathname.slice(0, from.pathname.lastIndexOf('/')) || '/')
  if (!isWithinPath(to.pathname, path)) {
    const cause = cookie.path
      ? `its Path=${shorten(path)} does not cover ${shorten(to.pathname)}`
      : `it has no Path, so it goes only to ${shorten(path)}`
    return { rule: 'path', cause, fix: 'Set Path=/.' }
  }
  if (cookie.isSecure && isInsecure(to)) {
    return { rule: 'secure', cause: `it is Secure and the request went to plain ${to.origin}`, fix: 'Use https.' }
  }
  if (cookie.sameSite === 'None' || !isCrossSite(request)) return undefined
  const occasion = embeddingOf(request) ?? (request.method === 'GET' ? undefined : request.method)
  if (occasion) return sameSiteObstacle(cookie, `this was a cross-site ${occasion}`)
  if (cookie.sameSite !== 'Strict') return undefined
  return { ...sameSiteObstacle(cookie, 'the visit began on another site'), fix: 'Use SameSite=Lax.' }
}
