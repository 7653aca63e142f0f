import { info, type Finding } from '../../finding.ts'
import { cookiesOf, parseUrl, urlOf, type HttpRequest } from '../../http/exchange.ts'
import type { Instance } from '../../jwt/keys/types.ts'
import { textOf } from '../../text/json.ts'
import { sessionsIn } from '../handshake.ts'
import { isClerkIssuer, isDevelopmentIssuer } from '../recognize.ts'
import { bearerOf, claimsIn, DEV_BROWSER, HANDSHAKE, readClerkCookies, SESSION, type ClerkCookies } from './cookies.ts'

/** What Clerk's SDK reads from a request. None of it depends on the time or on the backend's options. */
export interface ClerkRequest {
  http: HttpRequest
  /** As the browser knows it, in front of any proxy. */
  url: URL
  cookies: ClerkCookies
  bearer?: string
  handshake?: string
  isDevelopment: boolean
  /** The host of the instance's Frontend API. */
  frontendApi?: string
  /** Says what was assumed for want of a publishable key. */
  assumption?: Finding
  /** Every token that the answer may turn on. */
  tokens: string[]
}

function publicUrl(request: HttpRequest): URL {
  const url = urlOf(request)
  const first = (name: string) => request.headers.get(name)?.split(',')[0]
  const host = first('x-forwarded-host') ?? first('host') ?? url.host
  const scheme = first('x-forwarded-proto') ?? url.protocol.slice(0, -1)
  return parseUrl(`${scheme}://${host}${url.pathname}${url.search}`) ?? url
}

/** Whether the instance is a development one, by the best sign that there is. */
function environmentSign(
  url: URL,
  cookies: ClerkCookies,
  iss: string | undefined,
  recordedReason: string | undefined,
): [isDevelopment: boolean, evidence: string] {
  if (iss) return [isDevelopmentIssuer(iss), `the token's issuer is ${iss}`]
  if (url.searchParams.has(DEV_BROWSER) || [...cookies.all.keys()].some((name) => name.startsWith(DEV_BROWSER)))
    return [true, `the request has ${DEV_BROWSER}`]
  // A development instance would have complained of that cookie first.
  if (recordedReason) return [recordedReason.startsWith('dev-browser'), `the server's reason is ${recordedReason}`]
  const isLocal = /^(?:localhost|127\.0\.0\.1|\[::1\])$/.test(url.hostname)
  return [isLocal, `the host is ${isLocal ? '' : 'not '}local`]
}

function inferInstance(url: URL, cookies: ClerkCookies, tokens: string[], recordedReason: string | undefined) {
  const issuer = tokens.map((token) => textOf(claimsIn(token)?.iss)).find(isClerkIssuer)
  const [isDevelopment, evidence] = environmentSign(url, cookies, issuer, recordedReason)
  const message = `There's no publishable key, so we assume a ${isDevelopment ? 'development' : 'production'} instance, because ${evidence}.`
  return {
    isDevelopment,
    issuer,
    assumption: info('instance-inferred', message, 'Add your publishable key to Key to be sure.'),
  }
}

/** `whole` gives the whole of a token that the paste has wrapped or decorated. */
export async function readClerkRequest(
  http: HttpRequest,
  instances: Instance[],
  whole: (value: string) => string,
  recordedReason?: string,
): Promise<ClerkRequest> {
  const url = publicUrl(http)
  const values = new Map([...cookiesOf(http)].map(([name, value]) => [name, whole(value)]))
  const cookies = await readClerkCookies(values, instances)
  const bearer = whole(bearerOf(http.headers.get('authorization')) ?? '') || undefined
  const handshake = whole(url.searchParams.get(HANDSHAKE) ?? '') || values.get(HANDSHAKE) || undefined
  const fromCookies = [
    values.get(SESSION + cookies.suffix),
    values.get(SESSION),
    handshake,
    sessionsIn(claimsIn(handshake)).at(-1),
  ]
  const tokens = bearer ? [bearer] : [...new Set(fromCookies.flatMap((token) => token || []))]
  const { instance } = cookies
  const { isDevelopment, issuer, assumption } = instance
    ? { isDevelopment: instance.environment === 'development', issuer: instance.issuer, assumption: undefined }
    : inferInstance(url, cookies, tokens, recordedReason)
  const frontendApi = issuer?.replace(/^https?:\/\//, '')
  return { http, url, cookies, bearer, handshake, isDevelopment, frontendApi, assumption, tokens }
}
