import { readDebugLog } from '../../clerk/debug-log.ts'
import { info, warning, type Finding } from '../../finding.ts'
import { isSanitized } from '../../http/har.ts'
import { readExchanges, readJsonExchanges } from '../../http/read.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { decodeFile, withUnixLineEnds } from '../../text/file.ts'
import { isTooDeep, MAX_JSON_DEPTH, parseJson } from '../../text/json.ts'
import { cleanedFindings, SURROUNDING_TEXT } from './bare.ts'
import { Collector, type PastePart } from './collector.ts'
import { addHarEntry, harEntries, recordOf, relevantParts } from './har.ts'
import { INPUT_TOO_LARGE, MAX_INPUT_LENGTH } from './limit.ts'
import { EMPTY_HAR, isDamagedToken, whyNoToken } from './no-token.ts'

export interface Paste {
  parts: PastePart[]
  /** Those of all parts. */
  tokens: FoundToken[]
  findings: Finding[]
  /** The one of `findings` that holds only if the text besides the tokens says nothing: no request, and no error. */
  unlessExplained?: Finding
  /** It lists all that a page requested, from any host. */
  isBrowserLog?: boolean
  /** How many of a HAR's requests have nothing to do with signing in, and so have no part. */
  unrelatedRequests?: number
}

type OnProgress = (done: number, total: number) => void

const WEBHOOK_HEADER = /(?:svix|webhook)[-_]signature/i
const WEBHOOK = info(
  'webhook-request',
  'This is a webhook delivery. It has a signed body instead of a token.',
  'The Webhook panel checks it.',
  { type: 'open-webhook', label: 'Check it in Webhook' },
)
const REQUESTS_UNREAD = warning(
  'input-too-large',
  'The paste has too many requests to read them all. In the rest, we looked only for tokens and errors.',
  'Paste the part that matters, or a HAR.',
)
const ENTRIES_PER_PROGRESS = 200

function searchHar(entries: unknown[], collector: Collector, onProgress?: OnProgress): PastePart[] {
  const hasNoCredentials = isSanitized(entries)
  const parts = entries.map((entry, i) => {
    if (i % ENTRIES_PER_PROGRESS === 0) onProgress?.(i, entries.length)
    return addHarEntry(collector, entry, hasNoCredentials)
  })
  return parts.length > 1 ? relevantParts(parts) : parts
}

function searchJson(text: string, json: unknown, collector: Collector): PastePart[] {
  const logged = readDebugLog(text)
  const [exchange, ...others] = logged.length > 0 ? logged : readJsonExchanges(text)
  const only = others.length === 0 ? exchange : undefined
  collector.request = only && recordOf(only)
  collector.addJson(json, '')
  return [{ ...only, tokens: collector.endRequest(), log: text }]
}

/** Each request owns the text up to the next one, so that the errors logged after it are its own. */
function searchText(text: string, collector: Collector): PastePart[] {
  const logged = readDebugLog(text)
  const exchanges = logged.length > 0 ? logged : readExchanges(text)
  if (exchanges.at(-1)?.isUnread) collector.findings.push(REQUESTS_UNREAD)
  return (exchanges.length > 0 ? exchanges : [{ from: 0 }]).map((exchange, i) => {
    const log = text.slice(i === 0 ? 0 : exchange.from, exchanges[i + 1]?.from)
    collector.request = recordOf(exchange)
    collector.addText(log, undefined, Infinity)
    if (i + 1 < exchanges.length) collector.linesBefore += log.split('\n').length - 1
    return { ...exchange, tokens: collector.endRequest(), log }
  })
}

function whyNotJson(text: string): Finding[] {
  if (isTooDeep(text)) {
    const message = `The JSON is nested deeper than the limit of ${MAX_JSON_DEPTH} levels, so we searched it as plain text.`
    return [warning('input-too-deep', message)]
  }
  const message =
    "This HAR isn't valid JSON, so we searched it as plain text. Its tokens are checked as of now, not when they were sent."
  return /^\{\s*"log"\s*:/.test(text)
    ? [warning('har-unreadable', message, 'It may have been cut short. Export it again.')]
    : []
}

function cleaningOf(text: string, tokens: FoundToken[], isHar: boolean): Finding[] {
  const cleaned = new Set(tokens.flatMap((found) => found.cleaned))
  const [only] = tokens.length === 1 && !isHar ? tokens : []
  if (only && only.token !== text && !only.token.startsWith('{') && (only.source || cleaned.size === 0))
    cleaned.add(SURROUNDING_TEXT)
  return cleanedFindings([...cleaned])
}

/** Publishable keys come last, in a part of their own, since they are only context. */
function withKeysLast(parts: PastePart[]): PastePart[] {
  const isKey = ({ token }: FoundToken) => token.startsWith('pk_')
  const keys = parts.flatMap(({ tokens }) => tokens.filter(isKey))
  if (keys.length === 0) return parts
  return [...parts.map((part) => ({ ...part, tokens: part.tokens.filter((found) => !isKey(found)) })), { tokens: keys }]
}

function search(
  text: string,
  collector: Collector,
  onProgress?: OnProgress,
): { parts: PastePart[]; harLength?: number } {
  const isJsonLike = /^[{[]/.test(text)
  const json = isJsonLike ? parseJson(text) : undefined
  const entries = harEntries(json)
  if (entries) return { parts: searchHar(entries, collector, onProgress), harLength: entries.length }
  if (json) return { parts: searchJson(text, json, collector) }
  const parts = searchText(text, collector)
  if (isJsonLike) collector.findings.push(...whyNotJson(text))
  return { parts }
}

/** Finds the tokens and requests in whatever was pasted or dropped. */
export function readPaste(input: string | Uint8Array, onProgress?: OnProgress): Paste {
  if (input.length > MAX_INPUT_LENGTH) return { parts: [], tokens: [], findings: [INPUT_TOO_LARGE] }
  const file = decodeFile(input)
  // Every reader takes LF and CRLF, so only a text with CR alone needs a change.
  const text = (file.text.includes('\n') ? file.text : withUnixLineEnds(file.text)).trim()
  if (text === '') return { parts: [], tokens: [], findings: [] }

  const collector = new Collector()
  const { findings } = collector
  const { parts: found, harLength } = search(text, collector, onProgress)
  if (isDamagedToken(text, collector.tokens)) {
    const tokens = [{ token: text, source: '', cleaned: [] }]
    return { parts: [{ tokens }], tokens, findings: [] }
  }
  // A webhook has no session, so it gets no answer from Clerk's request flow.
  if (collector.tokens.length === 0 && found.length === 1 && WEBHOOK_HEADER.test(text))
    return { parts: [], tokens: [], findings: [WEBHOOK, ...findings] }

  const isHar = harLength !== undefined
  const parts = withKeysLast(found)
  const tokens = parts.flatMap((part) => part.tokens)
  const paste: Paste = { parts, tokens, findings, isBrowserLog: isHar && harLength > 1 }
  if (isHar) paste.unrelatedRequests = harLength - found.length
  if (tokens.length + findings.length === 0) {
    const finding = isHar ? EMPTY_HAR : whyNoToken(text, file.doubt === 'binary')
    findings.push(finding)
    if (!isHar) paste.unlessExplained = finding
  }
  const cleaning = cleaningOf(text, tokens, isHar)
  findings.push(...cleaning)
  if (tokens.every(({ cleaned }) => cleaned.length === 0)) paste.unlessExplained ??= cleaning[0]
  return paste
}
