import { either, sequence } from '../text/regexp.ts'
import type { HttpResponse } from './exchange.ts'
import { requestOf, requestWithoutHeaders, type Header, type Reading, type Surroundings } from './request.ts'

export const METHOD = 'GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS'

/** `HTTP/1.1`. Safari and OkHttp write `H3` or `h2`, and Firefox `undefined` before it has an answer. */
const VERSION = either(/(?:HTTP|http)\/\d(?:\.\d)?/, /[Hh][23]\b/, /undefined/)
/** A terminal may have wrapped a long target. */
const WRAPPED_TARGET = /[^\s"]+(?:\r?\n[ \t]*[^\s"]+)*/.source
/** What an access log or a browser's console adds: `" 401`, ` -> 401` or ` [HTTP/2 401`. */
const LOGGED_STATUS = String.raw`"? (?:- |-> |\[${VERSION} )?([1-5]\d\d)(?![\w.])`
/** `GET /a HTTP/1.1` or `GET /a 401` */
const REQUEST_LINE = sequence([
  `^(${METHOD})[ \\t]+`,
  either(`(${WRAPPED_TARGET}) ${VERSION}`, /([^\s"]+)/),
  `(?:${LOGGED_STATUS})?`,
])
/** `HTTP/1.1 401`, Safari's `H3 401` or OkHttp's `<-- 401`, up to the status. */
export const BEFORE_STATUS = either(/\bHTTP\/\d(?:\.\d)? /, /(?<![^\n])H[23] /, /<-- /)
const STATUS_LINE = sequence(['^', BEFORE_STATUS, /([1-5]\d\d)/])
const START_LINE = sequence(['^', either(`(?:${METHOD}) `, BEFORE_STATUS, 'curl ', '--> ')])
const NEXT_HEADER_LIST = /^(?::(?:authority|method|path|scheme|status)|Request URL)\b/
const HEADER_LINE = /^(?!\w*(?:Error|Exception):)(:?[a-z][\w-]*):(?!\/\/)(.*)$/is
/** A header that decides who is signed in. A log's own `INFO:` is none. */
const DECIDING_HEADER = /^(?:accept|authorization|cookie|host|origin|referer|sec-[\w-]+|x-forwarded-\w+):/
const CLERK_COOKIE = /(?:^|; ?)__(?:session|client_uat|clerk_|refresh)[\w-]*=/
const REQUEST_HEADER = sequence([either(DECIDING_HEADER, CLERK_COOKIE)], 'i')
/** What `curl -v` says between the lines of a message. */
const CURL_REMARK = /^(?:\* |[{}] \[\d+ bytes data\])/
/** Unbroken text, or cookies: what the rest of a long header looks like, and a sentence does not. */
const UNSPACED = /^(?![{[<])(?:[^\s;]*; ?)*[^\s;]*$/
/** Where a person or a tool left something out. */
const ELLIPSIS = /^[[(<]?(?:\.{3}|…)/
const MIN_WRAP_WIDTH = 40
const MAX_WRAP_WIDTH = 400

export interface Line {
  /** Without the margin, and without white space around it. */
  text: string
  indent: number
  width: number
  /** Where the next line starts. */
  end: number
}

/** `label` is what a log puts before each line, such as `web-1 |`. */
export function lineAt(text: string, start: number, label = ''): Line | undefined {
  if (start >= text.length) return undefined
  const end = text.indexOf('\n', start) + 1 || text.length
  const whole = text.slice(start, end).trimEnd()
  const content = whole.slice(whole.startsWith(label) ? label.length : 0).replace(/^\s*[<>](?: |$)/, '')
  const trimmed = content.trimStart()
  return { text: trimmed, indent: content.length - trimmed.length, width: whole.length, end }
}

export function headerIn(line: string): Header | undefined {
  const [, name, value] = HEADER_LINE.exec(line) ?? []
  return name ? [name.toLowerCase(), value!.trim()] : undefined
}

/** Whether a line that is no header is the rest of the one whose lines are given, cut by a terminal or an editor. */
function isWrapped(line: Line, lines: Line[], next: Line | undefined): boolean {
  const { width } = lines.at(-1)!
  const fullWidth = lines.length > 2 ? lines.at(-2)!.width - 1 : MIN_WRAP_WIDTH
  if (width < fullWidth || width > MAX_WRAP_WIDTH) return false
  if (UNSPACED.test(line.text)) return lines.length > 1 || !/^[A-Z]?[a-z]{4,}\W?$/.test(line.text)
  // A space at the cut is lost, so full lines differ by one.
  const goesOn = line.width >= width - 1 || (next !== undefined && HEADER_LINE.test(next.text))
  return line.width <= width + 1 && goesOn
}

/** What joins a line to the header before it, or undefined if it is no part of that. */
function jointOf(line: Line, lines: Line[], next: Line | undefined): string | undefined {
  const previous = lines.at(-1)!.text
  const isFolded = line.indent > lines[0]!.indent && !/^(?:at |[{[])/.test(line.text)
  const isUnfinished = /(?:[:;]|\bBearer)$/i.test(previous)
  if (isUnfinished && (isFolded || UNSPACED.test(line.text))) return ' '
  if (isFolded) return /[\w.-]{16}$/.test(previous.slice(-16)) && UNSPACED.test(line.text) ? '' : ' '
  return isWrapped(line, lines, next) ? '' : undefined
}

/** Whether headers were left unread, if reading them stopped at `start`: more follow before the next blank line. */
export function leavesHeadersUnread(text: string, start: number, label = ''): boolean {
  for (let line = lineAt(text, start, label); line?.text; line = lineAt(text, line.end, label)) {
    if (START_LINE.test(line.text) || NEXT_HEADER_LIST.test(line.text)) return false
    if (ELLIPSIS.test(line.text) || REQUEST_HEADER.test(line.text)) return true
  }
  return false
}

/** The headers on the lines after the one that holds the offset `start`. */
function readHeaders(text: string, start: number, label: string) {
  const headers: Header[] = []
  let length = lineAt(text, start)?.end ?? text.length
  let lines: Line[] = []
  for (let line = lineAt(text, length, label); line; line = lineAt(text, length, label)) {
    if (line.text === '') return { headers, length: line.end, endsInBlankLine: true }
    if (START_LINE.test(line.text) || ELLIPSIS.test(line.text)) break
    const header = headerIn(line.text)
    if (header) {
      headers.push(header)
      lines = [line]
    } else if (!CURL_REMARK.test(line.text)) {
      const last = headers.at(-1)
      const joint = last && jointOf(line, lines, lineAt(text, line.end, label))
      if (!last || joint === undefined) break
      last[1] += (last[1] && joint) + line.text
      lines.push(line)
    }
    length = line.end
  }
  return { headers, length }
}

/** Reads a request line with its headers, or a line of an access log. */
export function readRequestMessage(text: string, { label }: Surroundings): Reading {
  const [line = '', method = '', wrapped, plain = '', status] = REQUEST_LINE.exec(text) ?? []
  const target = wrapped?.replace(/\s+/g, '') ?? plain
  const logged = { request: requestWithoutHeaders(method, target), length: line.length }
  if (status) return { ...logged, response: { status: Number(status), headers: [] } }
  // Without a version, only the line's end tells a request from a sentence about one.
  const endsLine = /^[ \t]*(?:\r?\n|$)/.test(text.slice(line.length))
  if (!endsLine) return wrapped ? logged : { length: line.length }
  const { headers, ...extent } = readHeaders(text, line.length, label)
  if (headers.length === 0) return logged
  const request = requestOf(method, target, headers)
  if (!extent.endsInBlankLine && leavesHeadersUnread(text, extent.length, label)) request.omits = 'headers'
  return { request, ...extent }
}

/** Reads a status line with its headers. */
export function readResponseMessage(text: string, { label }: Surroundings): Reading {
  const { headers, ...extent } = readHeaders(text, 0, label)
  const response: HttpResponse = { status: Number(STATUS_LINE.exec(text)?.[1]), headers }
  // After 100 Continue and the like, the real response is still to come.
  const isInterim = /^\S+ (?:10[023]|200 Connection established)/i.test(text)
  return isInterim ? { length: extent.length } : { response, ...extent }
}
