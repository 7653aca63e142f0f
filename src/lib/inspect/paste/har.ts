import { hasClerkMarks, isPageLoad } from '../../clerk/request/marks.ts'
import type { Exchange } from '../../http/exchange.ts'
import { exchangeOfHarEntry } from '../../http/har.ts'
import type { RecordedRequest } from '../../jwt/types.ts'
import { base64ToText } from '../../text/bytes.ts'
import { fieldsOf, isObject, itemsOf, textOf, type JsonObject } from '../../text/json.ts'
import { shorten } from '../../text/wording.ts'
import { redact } from '../../text/redact.ts'
import type { Collector, PastePart } from './collector.ts'
import { AUTHORIZATION } from '../../jwt/find/source.ts'

const pairsOf = (list: unknown): [name: string, value: string][] =>
  itemsOf(list)
    .filter(isObject)
    .map(({ name, value }) => [textOf(name) ?? '', textOf(value) ?? ''])

export function harEntries(json: unknown): unknown[] | undefined {
  const { entries } = fieldsOf(fieldsOf(json).log)
  return Array.isArray(entries) ? entries : undefined
}

function addHeaders(collector: Collector, headers: unknown, prefix: string) {
  for (const [name, value] of pairsOf(headers)) {
    if (/^(set-)?cookie$/i.test(name)) collector.addText(`${name}: ${value}`, name)
    else if (value.length > 10)
      collector.addText(value, /^authorization$/i.test(name) ? AUTHORIZATION : `${prefix}header ${name}`)
  }
}

function bodyOf({ text, encoding, mimeType }: JsonObject): string {
  if (/^(image|audio|video|font)\//.test(textOf(mimeType) ?? '')) return ''
  return (encoding === 'base64' ? base64ToText(textOf(text) ?? '') : textOf(text)) ?? ''
}

/** Where a response says why it refused. */
const TELLING_HEADER = /^(?:x-clerk-auth-|www-authenticate$)/

export function recordOf({ request, response, startedAt }: Exchange): RecordedRequest | undefined {
  if (!request) return undefined
  const url = shorten(redact(request.url.replace(/[?#].*/s, '').slice(0, 2000)), 300)
  return { method: shorten(request.method, 20), url, status: response?.status, at: startedAt }
}

function logOf({ response }: Exchange): string {
  const headers = response?.headers.filter(([name]) => TELLING_HEADER.test(name)) ?? []
  return [...headers.map((header) => header.join(': ')), response?.body ?? ''].join('\n').trim()
}

export function addHarEntry(collector: Collector, entry: unknown, isSanitized: boolean): PastePart {
  const exchange = exchangeOfHarEntry(entry, isSanitized)
  const fields = fieldsOf(entry)
  const [request, response] = [fieldsOf(fields.request), fieldsOf(fields.response)]
  const recorded = recordOf(exchange)

  collector.request = recorded
  addHeaders(collector, request.headers, '')
  for (const [name, value] of pairsOf(request.cookies)) collector.addText(`Cookie: ${name}=${value}`, `cookie ${name}`)
  collector.addText(textOf(request.url) ?? '', 'URL')
  for (const [name, value] of pairsOf(request.queryString)) collector.addText(value, `URL parameter ${name}`)
  const postData = fieldsOf(request.postData)
  collector.addText(bodyOf(postData), 'body')
  for (const [, value] of pairsOf(postData.params)) collector.addText(value, 'body')
  collector.addJson(fields._webSocketMessages, 'WebSocket')

  // A token in the response did not exist yet when the request started.
  collector.startResponse(recorded && { ...recorded, at: exchange.endedAt ?? exchange.startedAt })
  addHeaders(collector, response.headers, 'response ')
  for (const [name, value] of pairsOf(response.cookies))
    collector.addText(`Set-Cookie: ${name}=${value}`, `Set-Cookie ${name}`)
  collector.addText(bodyOf(fieldsOf(response.content)), 'response')
  return { ...exchange, tokens: collector.endRequest(), log: logOf(exchange) }
}

/**
 * Leaves out what has nothing to do with signing in. A page or a refusal stays, even with no cookie.
 * `clerkHosts` gathers the hosts that use Clerk, so that a log can be read a few entries at a time.
 */
export function relevantParts(parts: PastePart[], clerkHosts = new Set<string | undefined>()): PastePart[] {
  const hostOf = ({ request }: PastePart) => request && /^\w+:\/\/([^/?#]*)/.exec(request.url)?.[1]
  const marked = new Set(parts.filter(hasClerkMarks))
  for (const part of marked) clerkHosts.add(hostOf(part))
  return parts.flatMap((part) => {
    const { request, response, tokens } = part
    if (marked.has(part) || tokens.length > 0 || request?.headers.has('authorization')) return part
    const mayNeedSession = (request && isPageLoad(request)) || response?.status === 401 || response?.status === 403
    return mayNeedSession ? { ...part, isOnClerkHost: clerkHosts.has(hostOf(part)) } : []
  })
}
