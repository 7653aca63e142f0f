import { either, sequence } from '../text/regexp.ts'
import { readFetch, readPythonCall, readRequestObject } from './code.ts'
import { readLeadingCurl } from './curl.ts'
import { readHeaderList } from './devtools.ts'
import { parseUrl, UNKNOWN_ORIGIN, urlOf, type Exchange, type HttpRequest, type PlacedExchange } from './exchange.ts'
import { BEFORE_STATUS, METHOD, readRequestMessage, readResponseMessage } from './message.ts'
import { readPowerShell } from './powershell.ts'
import {
  MAX_REQUEST_BODY,
  MAX_RESPONSE_BODY,
  requestWithoutHeaders,
  type Reading,
  type Surroundings,
} from './request.ts'

export const MAX_EXCHANGES = 5000
const MAX_ATTEMPTS = 10 * MAX_EXCHANGES
/** No reader sees more than this at once. */
const MAX_LENGTH = 200_000
/** What all readers together take of one paste. */
const MAX_TOTAL_LENGTH = 16_000_000
const MAX_MARGIN = 200
/** How far before a call its variables are looked for. */
const MAX_LENGTH_BEFORE = 20_000

interface Form {
  start: RegExp
  /** It counts only at the start of a line. */
  opensLine?: boolean
  read: (text: string, surroundings: Surroundings) => Reading
}

/** `{ method: 'get', …` or `"req":{…` */
const REQUEST_OBJECT: Form = {
  start: sequence([either(/\{\s{0,40}["']?(?:method|url)["']?:/, /"req(?:uest)?":\{/)]),
  read: readRequestObject,
}
const FORMS: Form[] = [
  { start: new RegExp(`\\b(?:${METHOD})[ \\t]{1,8}(?:/|(?:http|ws)s?://)`), read: readRequestMessage },
  { start: sequence([BEFORE_STATUS, /[1-5]\d\d\b/]), read: readResponseMessage },
  { start: /\bcurl(?:\.exe)?[ \t]{1,8}(?:[-'"^$\\`]|localhost|[\w-]{1,63}[.:][\w/])/, read: readLeadingCurl },
  { start: /\bfetch\(\s{0,40}(?:["'`]|\w{1,40}[,)])/, read: readFetch },
  { start: /\b(?:requests|httpx)\.(?:request|get|head|post|put|patch|delete)\(/, read: readPythonCall },
  { start: /\$session = New-Object|\bInvoke-(?:WebRequest|RestMethod) /, read: readPowerShell },
  { start: /:(?:authority|method|path|scheme|status)\b|Request URL\b/, opensLine: true, read: readHeaderList },
  { start: /URL: \S{1,2000}\r?\nStatus: /, opensLine: true, read: readHeaderList },
  REQUEST_OBJECT,
]

interface Found extends Reading {
  from: number
  end: number
  isCurlCommand: boolean
  /** It is what `curl -v` sent. */
  isEcho: boolean
}

function findAll(text: string, forms: Form[]): { found: Found[]; stoppedAt?: number } {
  const found: Found[] = []
  const starts = new RegExp(forms.map(({ start }) => `(${start.source})`).join('|'), 'g')
  let totalLength = 0
  let readUpTo = 0
  for (let attempt = 0; ; attempt++) {
    const match = starts.exec(text)
    if (!match) return { found }
    const at = match.index
    if (attempt === MAX_ATTEMPTS || totalLength >= MAX_TOTAL_LENGTH) return { found, stoppedAt: at }
    const { opensLine, read } = forms.find((_, index) => match[index + 1])!
    const near = text.slice(Math.max(0, at - MAX_MARGIN), at)
    const margin = near.slice(near.lastIndexOf('\n') + 1)
    if (opensLine && !/^\s*(?:[<>] )?$/.test(margin)) continue

    const label = margin.replace(/[<>] $/, '').trimEnd()
    const before = text.slice(Math.max(readUpTo, at - MAX_LENGTH_BEFORE), at)
    const reading = read(text.slice(at, at + MAX_LENGTH), { label, before })
    const end = at + reading.length
    totalLength += reading.lengthSeen ?? reading.length
    starts.lastIndex = Math.max(starts.lastIndex, end)
    if (reading.length > 0) readUpTo = end
    if (!reading.request && !reading.response) continue
    const from = at - (reading.lengthBefore ?? 0)
    found.push({ ...reading, from, end, isCurlCommand: read === readLeadingCurl, isEcho: margin.endsWith('> ') })
  }
}

/** A body ends at a blank line, since a paste may go on about something else. */
function addBody({ request, response }: Reading, following: string) {
  const [start = ''] = following.slice(0, MAX_REQUEST_BODY).split(/\n\r?\n/, 1)
  const body = start.replace(/^(?:\* |[{}] \[\d+ bytes data\]|[<>] ?$).*\n?/gm, '').trim()
  if (!body) return
  if (request && !/^(?:GET|HEAD)$/.test(request.method)) request.body = body
  if (response && (response.status ?? 0) >= 400) response.body = body.slice(0, MAX_RESPONSE_BODY)
}

/** The command knows the scheme and the body; its echo has the headers that were really sent. */
function mergeEcho(command: HttpRequest, echo: HttpRequest): HttpRequest {
  const url = urlOf(command).host === urlOf(echo).host ? command.url : echo.url
  return command.body === undefined ? { ...echo, url } : { ...echo, url, body: command.body }
}

/** Every request and response that a paste writes out, in order. A response joins the request before it, and so does its line in a log. */
export function readExchanges(text: string): PlacedExchange[] {
  const trimmed = text.trim()
  if (trimmed.length <= MAX_LENGTH && /^(?:http|ws)s?:\/\/\S+$/i.test(trimmed) && parseUrl(trimmed))
    return [{ from: text.indexOf(trimmed), request: requestWithoutHeaders('GET', trimmed) }]

  return readForms(text, FORMS)
}

/** The requests that JSON holds as objects. Its strings are escaped, so no other form can be read in it. */
export const readJsonExchanges = (text: string) => readForms(text, [REQUEST_OBJECT])

/** A line of an access log has a method, a path and perhaps a status. */
const isLogLine = ({ omits, headers }: HttpRequest) => omits === 'headers' && headers.size === 0

/** Whether one of the two is the server's log line of the other. */
function isLoggedAs(earlier: Exchange, later: Exchange): boolean {
  if (!earlier.request || !later.request || isLogLine(earlier.request) === isLogLine(later.request)) return false
  const [first, second] = [urlOf(earlier.request), urlOf(later.request)]
  const isSameHost = first.host === second.host || [first.origin, second.origin].includes(UNKNOWN_ORIGIN)
  const isSameTarget = isSameHost && first.pathname === second.pathname
  const isSameStatus = !earlier.response || !later.response || earlier.response.status === later.response.status
  return earlier.request.method === later.request.method && isSameTarget && isSameStatus
}

/** Where only a log gave the status, the response itself may still follow. */
function awaitsResponse({ request, response }: Exchange, status: number | undefined): boolean {
  if (!request) return false
  return !response || (response.headers.length === 0 && response.status === status && !isLogLine(request))
}

function readForms(text: string, forms: Form[]): PlacedExchange[] {
  const exchanges: PlacedExchange[] = []
  const { found, stoppedAt } = findAll(text, forms)
  for (const [index, each] of found.entries()) {
    const { from, request, response } = each
    if (each.endsInBlankLine) addBody(each, text.slice(each.end, found[index + 1]?.from ?? stoppedAt))
    const last = exchanges.at(-1)
    const unanswered = last?.response ? undefined : last?.request
    if (last && !request && awaitsResponse(last, response?.status)) {
      last.response = response
    } else if (last && unanswered && request && each.isEcho && found[index - 1]?.isCurlCommand) {
      last.request = mergeEcho(unanswered, request)
    } else if (last && request && isLoggedAs(last, each)) {
      if (!isLogLine(request)) last.request = request
      last.response ??= response
    } else {
      exchanges.push({ from, ...(request && { request }), ...(response && { response }) })
    }
  }
  const unreadFrom = exchanges[MAX_EXCHANGES]?.from ?? stoppedAt
  if (unreadFrom === undefined) return exchanges
  return [...exchanges.slice(0, MAX_EXCHANGES), { from: unreadFrom, isUnread: true }]
}
