// Requests as programs write them: a call of fetch or of a Python client, and an object with a URL and headers.
import { textOf } from '../text/json.ts'
import { UNKNOWN_METHOD, type HttpRequest } from './exchange.ts'
import { LiteralReader, UNREAD_MEMBERS, type Literal } from './literal.ts'
import {
  hasVariableCredential,
  isAbsolute,
  requestOf,
  type Header,
  type Reading,
  type Surroundings,
} from './request.ts'
import { Variables } from './variables.ts'

type Members = Map<string, Literal>

/** What follows a logged request on its line, as in `"res":{"statusCode":401}`. */
const LOGGED_STATUS = /^.{0,2000}?"status(?:Code|_code)?": ?([1-5]\d\d)\b/

const isComplete = (value: Literal): value is Members => value instanceof Map && !value.has(UNREAD_MEMBERS)
const membersOf = (value: Literal): Members => (value instanceof Map ? value : new Map())
const isTarget = (url: Literal): url is string => typeof url === 'string' && (isAbsolute(url) || /^[/$]/.test(url))

function methodOf(options: Literal): string {
  const members = membersOf(options)
  if (members.has('method')) return textOf(members.get('method')) ?? UNKNOWN_METHOD
  return isComplete(options) ? 'GET' : UNKNOWN_METHOD
}

/** `options` has the method, the headers and the body, as fetch takes them. */
function requestFrom(url: string, options: Literal): HttpRequest {
  const members = membersOf(options)
  const given = members.has('headers') ? members.get('headers') : new Map<string, Literal>()
  const named = [...membersOf(given)].map(([name, value]) => [name.toLowerCase(), value] as const)
  const headers = named.filter((header): header is Header => typeof header[1] === 'string')
  // In `${API}/users`, only the path is known.
  const request = requestOf(methodOf(options), url.replace(/^\$\{[^}]*\}/, ''), headers)
  const body = textOf(members.get('body') ?? members.get('data'))
  if (body !== undefined) request.body = body

  const hasComputedCredential = named.some(
    ([name, value]) => value === undefined && /^(?:authorization|cookie)$/.test(name),
  )
  if (!isComplete(options) || !isComplete(given)) request.omits = 'headers'
  else if (hasComputedCredential || hasVariableCredential(request)) request.omits = 'credentials'
  return request
}

function openCall(text: string, before: string) {
  const variables = new Variables(before)
  const reader = new LiteralReader(text, text.indexOf('(') + 1, variables.valueOf)
  const close = (): Reading => ({
    length: reader.take(')') ? reader.end : reader.seen,
    lengthBefore: before.length - variables.firstUsedAt,
  })
  return { reader, close }
}

/** Reads the call of `fetch` that the text starts with. */
export function readFetch(text: string, { before }: Surroundings): Reading {
  const { reader, close } = openCall(text, before)
  const url = reader.value()
  const options = reader.take(',') && !reader.isAt(')') ? reader.value() : new Map<string, Literal>()
  const reading = close()
  if (!isTarget(url)) return reading

  const request = requestFrom(url, options)
  const referrer = textOf(membersOf(options).get('referrer')) ?? ''
  if (isAbsolute(referrer) && !request.headers.has('referer')) request.headers.set('referer', referrer)
  const browserAddsCookies = !request.headers.has('cookie') && membersOf(options).get('credentials') !== 'omit'
  if (browserAddsCookies) request.omits ??= 'credentials'
  return { ...reading, request }
}

/** Reads a call such as `requests.get(url, headers=headers)` or `httpx.request("GET", url)`. */
export function readPythonCall(text: string, { before }: Surroundings): Reading {
  const { reader, close } = openCall(text, before)
  const verb = text.slice(text.indexOf('.') + 1, text.indexOf('('))
  const positions = verb === 'request' ? ['method', 'url'] : ['url']
  const options: Members = new Map([['method', verb]])
  do {
    if (reader.isAt(')')) break
    const name = reader.keyword() ?? positions.shift() ?? UNREAD_MEMBERS
    options.set(name, reader.value())
  } while (reader.take(','))
  const reading = close()
  const url = options.get('url')
  if (!isTarget(url)) return reading

  const request = requestFrom(url, options)
  if (options.has('cookies') || options.has('auth')) request.omits ??= 'credentials'
  return { ...reading, request }
}

/** Reads an object with a URL and headers: the options of axios or jQuery, or a request as pino or Caddy logs it. */
export function readRequestObject(text: string): Reading {
  const reader = new LiteralReader(text, text.indexOf('{'))
  const options = membersOf(reader.statement())
  const url = options.get('url') ?? options.get('uri')
  const headers = options.get('headers')
  // Another form may stand inside an object that is no request.
  if (!isTarget(url) || !(headers instanceof Map)) return { length: 0, lengthSeen: reader.seen }

  if (options.has('host')) headers.set(':authority', options.get('host'))
  const request = requestFrom(url, options)
  // A browser adds cookies to what the code sends, and a logger may drop them.
  if (!request.headers.has('cookie')) request.omits ??= 'credentials'
  const status = LOGGED_STATUS.exec(text.slice(reader.end))?.[1]
  return { request, length: reader.end, ...(status && { response: { status: Number(status), headers: [] } }) }
}
