import { either, sequence } from '../text/regexp.ts'
import { UNKNOWN_METHOD } from './exchange.ts'
import { headerIn, leavesHeadersUnread, lineAt, type Line } from './message.ts'
import { requestOf, type Header, type Reading } from './request.ts'

const GENERAL = /^(Request URL|Request Method|Status Code|Remote Address|Referrer Policy)(?::|$)(.*)/i
/** Safari's summary, which stands where Chrome has the fields above. */
const SUMMARY = /^(URL|Status|Source|Address|Initiator):(.*)/
const SUMMARY_LENGTH = 5
const SUMMARY_NAMES: Record<string, string> = { URL: 'request url', Status: 'status code' }
const SECTION = /^(Request|Response)(?: Headers\b|$)/i
/** Safari shows these among the headers: `GET /a HTTP/1.1` and `HTTP/1.1 200 OK`. */
const START_LINE = /^(?:([A-Z]+) \/\S* )?(?:HTTP\/[\d.]+|H[23])(?: \d{3}|$)/
const BUTTON = /^(?:raw|view (?:source|parsed))$/i
const NAME = /^:?[a-z][\w-]*$/i
const ONLY_IN_REQUESTS = sequence([
  '^',
  either(
    /:(?!status)/,
    /sec-/,
    /accept(?:-encoding|-language)?$/,
    /(?:authorization|cookie|host|origin|referer|user-agent)$/,
  ),
])
const OTHER_COMMON_NAME = /^(?:content-|if-|x-|(?:cache-control|date|dnt|pragma|priority|set-cookie)$)/
/** The values of these are names of other headers. */
const NAMES_HEADERS = /^(?:vary|connection|trailer|access-control-.*)$/

const isCommonName = (name: string) => NAME.test(name) && (ONLY_IN_REQUESTS.test(name) || OTHER_COMMON_NAME.test(name))

/** Chrome sorts the names, so a word that is out of order among them is a value. */
function canBeNameAfter(name: string, line: Line, text: string): boolean {
  const word = line.text.toLowerCase()
  if (!NAME.test(word)) return false
  if (isCommonName(word)) return true
  const below = lineAt(text, line.end)?.text.toLowerCase() ?? ''
  const isPastNextName = isCommonName(below) && below > name && word > below
  return word >= name && !isPastNextName
}

/** Where names have no colon, an empty header is a name with the next name straight under it. */
function isNextName(line: Line, name: string, text: string): boolean {
  if (NAMES_HEADERS.test(name) || GENERAL.test(name) || name.startsWith(':')) return false
  if (isCommonName(line.text.toLowerCase())) return true
  const following = lineAt(text, line.end)
  if (!following?.text || SECTION.test(following.text)) return false
  return NAME.test(line.text) && line.text > name && !canBeNameAfter(name, following, text)
}

/** A name with a space in it is no header, but one of the pane's own fields. */
function safariFieldIn(line: string, isInSummary: boolean): Header | undefined {
  const [startLine, method] = START_LINE.exec(line) ?? []
  if (startLine) return method ? ['request method', method] : ['status line', line]
  const [, name, value = ''] = (isInSummary && SUMMARY.exec(line)) || []
  return name ? [SUMMARY_NAMES[name] ?? `summary ${name.toLowerCase()}`, value.trim()] : undefined
}

const isSafari = (text: string) => text.startsWith('URL:')

function fieldIn(line: string, namesStandAlone: boolean): Header | undefined {
  if (namesStandAlone && NAME.test(line)) return [line.toLowerCase(), '']
  const [, name, value = ''] = GENERAL.exec(line) ?? []
  return name ? [name.toLowerCase(), value.trim()] : headerIn(line)
}

/** The line at `start`, if it is the value of the name above it. */
function valueLine(text: string, start: number, name: string, namesStandAlone: boolean): Line | undefined {
  const line = lineAt(text, start)
  if (!line) return undefined
  const isName = namesStandAlone ? isNextName(line, name, text) : /^:?[\w-]+:(?: |$)/.test(line.text)
  return isName ? undefined : line
}

/** The names and values up to the next request. DevTools puts a value after its name or on the next line. */
function readFields(text: string): { fields: Header[]; length: number } {
  const fields: Header[] = []
  const seen = new Set<string>()
  const namesStandAlone = /^(?::\w+|Request URL)[ \t]*\r?\n/i.test(text)
  let length = 0
  let followsBlank = false
  for (let line = lineAt(text, 0); line; line = lineAt(text, length)) {
    const section = SECTION.exec(line.text)?.[1]
    if (section) fields.push(['section', section.toLowerCase()])
    if (section || line.text === '' || BUTTON.test(line.text)) {
      followsBlank = line.text === ''
      length = line.end
      continue
    }
    const isInSummary = fields.length < SUMMARY_LENGTH && fields.every(([name]) => name !== 'section')
    const field = (isSafari(text) && safariFieldIn(line.text, isInSummary)) || fieldIn(line.text, namesStandAlone)
    if (!field) break
    const [name, value] = field
    const isUnique = GENERAL.test(name) || name.startsWith(':')
    if (isUnique && seen.has(name)) break
    if (followsBlank && !isUnique && !seen.has('request url')) break
    seen.add(name)
    followsBlank = false
    const below = value === '' ? valueLine(text, line.end, name, namesStandAlone) : undefined
    fields.push([name, below?.text ?? value])
    length = (below ?? line).end
  }
  return { fields, length }
}

/** Reads what is copied from the Headers tab of DevTools, and any list that starts with HTTP/2's pseudo-headers. */
export function readHeaderList(text: string): Reading {
  const { fields, length } = readFields(text)
  const valueOf = (name: string) => fields.find((field) => field[0] === name)?.[1]
  const sent: Header[] = []
  const received: Header[] = []
  // Without titles, the response's headers come first.
  let side = received
  for (const field of fields) {
    const [name, value] = field
    if (name === 'section') side = value === 'request' ? sent : received
    else if (name === ':status') side = received
    else if (!name.includes(' ')) {
      if (ONLY_IN_REQUESTS.test(name)) side = sent
      side.push(field)
    }
  }

  const reading: Reading = { length }
  const target = valueOf('request url') ?? valueOf(':path')
  if (target) {
    const method = valueOf('request method') ?? valueOf(':method') ?? (isSafari(text) ? UNKNOWN_METHOD : 'GET')
    reading.request = requestOf(method, target, sent)
    if (reading.request.headers.size === 0) reading.request.omits = 'headers'
    else if (/^\s*Provisional headers/.test(text.slice(length))) reading.request.omits = 'credentials'
    else if (leavesHeadersUnread(text, length)) reading.request.omits = 'headers'
  }
  const statusText = valueOf('status code') ?? valueOf(':status') ?? ''
  const status = /\b[1-5]\d\d\b/.exec(statusText)?.[0]
  if (status) reading.response = { status: Number(status), headers: received }
  if (reading.response && /cache|service ?worker/i.test(valueOf('summary source') ?? statusText))
    reading.response.isCached = true
  return reading
}
