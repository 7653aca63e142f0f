import type { HttpRequest, PlacedExchange } from '../http/exchange.ts'
import { unescaped } from '../http/literal.ts'
import { isAbsolute, requestOf, type Header } from '../http/request.ts'
import { parseObject } from '../text/json.ts'
import { sequence } from '../text/regexp.ts'

const FIELD_NAME = /\b(url|method|headers|clerkUrl|cookies|status)["']?: ?/
/** Group 2 is the quote. Vercel cuts a log entry at 4 kB, so the closing one may be missing. */
const FIELD_VALUE = String.raw`(["'\x60])((?:(?!\2)[^\\\n]|\\.){0,100000})`
/** `"url": "https://…"` as JSON prints it, or `url: 'https://…'` as console.log does. */
const FIELD = sequence([FIELD_NAME, FIELD_VALUE], 'g')
/** Room for a log's prefix and a field that is of no use here. */
const MAX_GAP = 2000
const MAX_FIELDS = 50_000
const AUTH_STATUS = /^(?:signed-in|signed-out|handshake)$/

const JSON_STRING = /"((?:[^"\\\n]|\\.){0,200000})"?/g
const ESCAPED_FIELD = /clerkUrl\\{1,8}":/
const MAX_ESCAPE_DEPTH = 3

interface LoggedObject {
  from: number
  fields: Map<string, string>
  isUnread?: boolean
}

/** Fields are found one by one, since a log may put anything before each line. */
function objectsIn(text: string): LoggedObject[] {
  const objects: LoggedObject[] = []
  let end = 0
  let count = 0
  for (const { 0: whole, 1: name = '', 3: value = '', index } of text.matchAll(FIELD)) {
    if (++count > MAX_FIELDS) return [...objects, { from: index, fields: new Map(), isUnread: true }]
    const fields = objects.at(-1)?.fields
    const isSameObject = fields && !fields.has(name) && index - end < MAX_GAP && !/[{}]/.test(text.slice(end, index))
    if (isSameObject) fields.set(name, unescaped(value))
    else objects.push({ from: index, fields: new Map([[name, unescaped(value)]]) })
    end = index + whole.length
  }
  return objects
}

function pairsIn(json: string | undefined): Header[] | undefined {
  const object = parseObject(json)
  return object && Object.entries(object).filter((pair): pair is Header => typeof pair[1] === 'string')
}

const headersIn = (json: string | undefined) =>
  pairsIn(json)?.map(([name, value]): Header => [name.toLowerCase(), value])

function requestIn(fields: Map<string, string>): HttpRequest | undefined {
  const url = fields.get('clerkUrl') ?? fields.get('url') ?? ''
  if (!isAbsolute(url) || !(fields.get('headers') ?? fields.get('cookies'))?.startsWith('{')) return undefined
  const headers = headersIn(fields.get('headers'))
  const request = requestOf(fields.get('method') ?? 'GET', url, headers ?? [])
  // The SDK logs cookies decoded.
  const cookies = pairsIn(fields.get('cookies'))?.map(
    ([name, value]) => `${name}=${value.replace(/[%;]/g, encodeURIComponent)}`,
  )
  if (cookies?.length && !request.headers.has('cookie')) request.headers.set('cookie', cookies.join('; '))
  if (!headers) request.omits = 'headers'
  return request
}

/**
 * The requests in the log of `clerkMiddleware({ debug: true })`, which prints `ClerkRequest.toJSON()`.
 * The headers of the `requestState` that follows one are its response's.
 */
function readPlainLog(text: string): PlacedExchange[] {
  const exchanges: PlacedExchange[] = []
  for (const { from, fields, isUnread } of objectsIn(text)) {
    const request = requestIn(fields)
    const headers = AUTH_STATUS.test(fields.get('status') ?? '') ? headersIn(fields.get('headers')) : undefined
    const last = exchanges.at(-1)
    if (request) exchanges.push({ from: text[from - 1] === '"' ? from - 1 : from, request })
    else if (headers && last) last.response ??= { headers }
    else if (isUnread && last) exchanges.push({ from, isUnread })
  }
  return exchanges
}

/** A log collector puts each entry, or each line, in a JSON string. */
function readWrappedLog(text: string, depth: number): PlacedExchange[] {
  const pieces: { start: number; from: number }[] = []
  let log = ''
  let stoppedAt: number | undefined
  for (const { 1: content = '', index } of text.matchAll(JSON_STRING)) {
    if (!/\\"|[{}]/.test(content)) continue
    if (pieces.length === MAX_FIELDS) {
      stoppedAt = index
      break
    }
    pieces.push({ start: log.length, from: index })
    log += `${unescaped(content)}\n`
  }
  let piece = 0
  const exchanges = readDebugLog(log, depth + 1).map((exchange) => {
    while ((pieces[piece + 1]?.start ?? Infinity) <= exchange.from) piece++
    const { start, from } = pieces[piece]!
    // Escapes only lengthen a text, so this is never past the request, and keeps those of one string apart.
    return { ...exchange, from: from + exchange.from - start }
  })
  return stoppedAt && exchanges.at(-1)?.request ? [...exchanges, { from: stoppedAt, isUnread: true }] : exchanges
}

export function readDebugLog(text: string, depth = 0): PlacedExchange[] {
  const exchanges = readPlainLog(text)
  const isWrapped = exchanges.length === 0 && depth < MAX_ESCAPE_DEPTH && ESCAPED_FIELD.test(text)
  return isWrapped ? readWrappedLog(text, depth) : exchanges
}
