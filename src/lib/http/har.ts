import { fieldsOf, isObject, itemsOf, textOf, type JsonObject } from '../text/json.ts'
import { hasCacheableStatus } from './clock.ts'
import type { Exchange, HttpRequest, HttpResponse } from './exchange.ts'
import { MAX_REQUEST_BODY, MAX_RESPONSE_BODY, requestOf, type Header } from './request.ts'

function headersOf(message: JsonObject): Header[] {
  const headers: Header[] = []
  for (const header of itemsOf(message.headers)) {
    const { name, value } = fieldsOf(header)
    if (typeof name !== 'string' || typeof value !== 'string') continue
    const lowerName = name.toLowerCase()
    // Firefox and Safari put all of a response's cookies into one header, a line each.
    if (lowerName !== 'set-cookie') headers.push([lowerName, value])
    else for (const line of value.split('\n')) headers.push([lowerName, line.trim()])
  }
  return headers
}

const has = (headers: Header[], name: string) => headers.some((header) => header[0] === name)

const cookiesIn = (message: JsonObject) =>
  itemsOf(message.cookies)
    .map(fieldsOf)
    .filter(({ name }) => typeof name === 'string')

const pairOf = ({ name, value }: JsonObject) => `${textOf(name) ?? ''}=${textOf(value) ?? ''}`

function setCookieOf(cookie: JsonObject): string {
  const expires = new Date(textOf(cookie.expires) ?? NaN)
  const attributes = Object.entries({
    Domain: textOf(cookie.domain),
    Path: textOf(cookie.path),
    Expires: Number.isNaN(expires.getTime()) ? undefined : expires.toUTCString(),
    SameSite: textOf(cookie.sameSite),
  }).flatMap(([name, value]) => (value ? [`${name}=${value}`] : []))
  if (cookie.secure === true) attributes.push('Secure')
  if (cookie.httpOnly === true) attributes.push('HttpOnly')
  return [pairOf(cookie), ...attributes].join('; ')
}

function requestIn(message: JsonObject, harIsSanitized: boolean): HttpRequest | undefined {
  if (typeof message.url !== 'string') return undefined
  const headers = headersOf(message)
  if (!has(headers, 'cookie')) for (const cookie of cookiesIn(message)) headers.push(['cookie', pairOf(cookie)])
  const request = requestOf(textOf(message.method) ?? 'GET', message.url, headers)
  const body = textOf(fieldsOf(message.postData).text)
  if (body && body.length <= MAX_REQUEST_BODY) request.body = body
  if (harIsSanitized) request.omits = 'credentials'
  // A request that the cache answered is recorded with no headers.
  else if (headers.length === 0) request.omits = 'headers'
  return request
}

function bodyStart({ text, encoding }: JsonObject): string | undefined {
  if (typeof text !== 'string') return undefined
  if (encoding !== 'base64') return text.slice(0, MAX_RESPONSE_BODY)
  try {
    // A character takes at most three bytes, which are four of base64.
    const encoded = text.slice(0, 8 * MAX_RESPONSE_BODY).replace(/\s/g, '')
    const bytes = Uint8Array.from(atob(encoded.slice(0, 4 * MAX_RESPONSE_BODY)), (char) => char.charCodeAt(0))
    return new TextDecoder().decode(bytes).slice(0, MAX_RESPONSE_BODY)
  } catch {
    return undefined
  }
}

function responseIn(message: JsonObject): HttpResponse | undefined {
  const headers = headersOf(message)
  if (!has(headers, 'set-cookie'))
    for (const cookie of cookiesIn(message)) headers.push(['set-cookie', setCookieOf(cookie)])
  const location = textOf(message.redirectURL)
  if (location && !has(headers, 'location')) headers.push(['location', location])
  const status = typeof message.status === 'number' && message.status > 0 ? message.status : undefined
  if (status === undefined) return headers.length > 0 ? { headers } : undefined
  const response: HttpResponse = { status, headers }
  const body = status >= 400 ? bodyStart(fieldsOf(message.content)) : undefined
  if (body) response.body = body
  return response
}

/** Whether the browser answered the request itself, from its cache or from a service worker. */
function isFromCache(entry: JsonObject, response: HttpResponse): boolean {
  const isMarkedByChrome = Boolean(entry._fromCache) || fieldsOf(entry.response)._fetchedViaServiceWorker === true
  const isMarkedBySafari = /cache|service worker/i.test(textOf(entry._fetchType) ?? '')
  // Firefox has no mark, but such an entry took no time and reached no address.
  const tookNoTime = entry.time === 0 && !entry.serverIPAddress && isObject(entry.timings)
  return isMarkedByChrome || isMarkedBySafari || (tookNoTime && hasCacheableStatus(response))
}

export function exchangeOfHarEntry(entry: unknown, harIsSanitized: boolean): Exchange {
  const fields = fieldsOf(entry)
  const { startedDateTime, time } = fields
  const response = responseIn(fieldsOf(fields.response))
  if (response && isFromCache(fields, response)) response.isCached = true
  const exchange: Exchange = { request: requestIn(fieldsOf(fields.request), harIsSanitized), response }
  const startedAt = Date.parse(textOf(startedDateTime) ?? '')
  if (Number.isNaN(startedAt)) return exchange
  exchange.startedAt = startedAt
  if (typeof time === 'number' && time >= 0) exchange.endedAt = startedAt + time
  return exchange
}

function showsCredentials(message: unknown): boolean {
  const { cookies, headers } = fieldsOf(message)
  const isCredential = (header: unknown) =>
    /^(?:(?:set-)?cookie|authorization)$/i.test(textOf(fieldsOf(header).name) ?? '')
  return itemsOf(cookies).length > 0 || itemsOf(headers).some(isCredential)
}

/** Browsers leave cookies and Authorization out of a HAR unless asked. The file does not say so: it just has none. */
export const isSanitized = (entries: unknown[]) =>
  !entries.some((entry) => showsCredentials(fieldsOf(entry).request) || showsCredentials(fieldsOf(entry).response))
