import { readDebugLog } from '../../clerk/debug-log.ts'
import { info, warning, type Finding } from '../../finding.ts'
import { isSanitized } from '../../http/har.ts'
import { readExchanges, readJsonExchanges } from '../../http/read.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { decodeFile } from '../../text/file.ts'
import { isTooDeep, MAX_JSON_DEPTH, parseJson } from '../../text/json.ts'
import { cleanedFindings, SURROUNDING_TEXT } from './bare.ts'
import { Collector, MAX_TOKEN_LENGTH, type PastePart } from './collector.ts'
import { addHarEntry, harEntries, recordOf, relevantParts } from './har.ts'
import { INPUT_TOO_LARGE, MAX_INPUT_LENGTH } from './limit.ts'

export interface Paste {
  parts: PastePart[]
  /** Those of all parts. */
  tokens: FoundToken[]
  findings: Finding[]
  /** The one of `findings` that holds only if the text besides the tokens says nothing: no request, and no error. */
  unlessExplained?: Finding
  /** It lists all that a page requested, from any host. */
  isBrowserLog?: boolean
}

type OnProgress = (done: number, total: number) => void

const WEBHOOK_HEADER = /(?:svix|webhook)[-_]signature/i
const WEBHOOK = info(
  'webhook-request',
  'This is a webhook delivery. It has a signature of its body, and no token.',
  'The Webhook panel checks it.',
  { type: 'open-webhook', label: 'Check it in Webhook' },
)
const REQUESTS_UNREAD = warning(
  'input-too-large',
  'The paste has more requests than are read. Tokens and errors in the rest are judged without their requests.',
  'Paste the part that matters, or a HAR.',
)
const ENTRIES_PER_PROGRESS = 200

/** One piece of text that is plainly meant as a token, but that the search finds only part of, or nothing in. */
function isDamagedToken(text: string, [first]: FoundToken[]): boolean {
  if (text.length > MAX_TOKEN_LENGTH || !/^[\w-]{4}[^\s"'=:]*$/.test(text) || /\.\.\.|…|%|\\/.test(text)) return false
  const parts = text.split('.')
  if (!first)
    return (
      parts.length > 1 &&
      (parts.some((part) => /^eyJ[\w-]{12}/.test(part)) ||
        parts.every((part) => /^[\w-]{20,}$/.test(part) && /[A-Z]/.test(part)))
    )
  if (first.cleaned.length > 0 || !text.startsWith(first.token) || !first.token.startsWith('e')) return false
  const rest = text.slice(first.token.length)
  return first.token.split('.').length < 3 ? rest.includes('.') && rest.length > 20 : /^\.[\w-]{8,}/.test(rest)
}

function nothingFound(text: string, isHar: boolean): Finding {
  if (isHar) {
    const fix = 'Browsers leave cookies and Authorization out by default: export the HAR "with sensitive data".'
    return warning('token-not-found', 'This HAR holds no token.', fix)
  }
  if (/-----BEGIN|"kty"/.test(text))
    return warning('token-not-found', 'This is a key, not a token.', 'Paste it into Key.')
  if (/\beyJ[\w-]{0,20}(?:\.\.\.|…|\*{3})/.test(text))
    return warning('token-not-found', 'The token here was shortened, so nothing of it can be read.', 'Paste it whole.')
  if (/\bBearer [\w.~+/-]{12,}/.test(text)) {
    return warning(
      'token-not-found',
      'This bearer token is opaque, and of no kind that is known here. Only its issuer can say what it means.',
    )
  }
  if (/^eyJ[\w-]+=*$/.test(text))
    return warning(
      'token-not-found',
      'This is one base64 part, not a whole token.',
      'A JWT has three, with dots between them.',
    )
  return warning('token-not-found', 'No token was found.', 'A JWT starts with eyJ and has two dots.')
}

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
    const message = `The JSON nests deeper than ${MAX_JSON_DEPTH} levels, the limit, so it was searched as plain text.`
    return [warning('input-too-deep', message)]
  }
  const message = "This HAR is not valid JSON, so it was searched as plain text and no token has its request's time."
  return /^\{\s*"log"\s*:/.test(text)
    ? [warning('har-unreadable', message, 'It may be cut short: export it again.')]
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

/** Finds the tokens and requests in whatever was pasted or dropped. */
export function readPaste(input: string | Uint8Array, onProgress?: OnProgress): Paste {
  if (input.length > MAX_INPUT_LENGTH) return { parts: [], tokens: [], findings: [INPUT_TOO_LARGE] }
  const file = decodeFile(input)
  const text = file.text.trim()
  if (text === '') return { parts: [], tokens: [], findings: [] }

  const collector = new Collector()
  const { findings } = collector
  const isJsonLike = /^[{[]/.test(text)
  const json = isJsonLike ? parseJson(text) : undefined
  const entries = harEntries(json)
  const found = entries
    ? searchHar(entries, collector, onProgress)
    : json
      ? searchJson(text, json, collector)
      : searchText(text, collector)
  if (isJsonLike && !json) findings.push(...whyNotJson(text))
  if (isDamagedToken(text, collector.tokens)) {
    const tokens = [{ token: text, source: '', cleaned: [] }]
    return { parts: [{ tokens }], tokens, findings: [] }
  }
  // A webhook has no session, so it gets no answer from Clerk's request flow.
  if (collector.tokens.length === 0 && found.length === 1 && WEBHOOK_HEADER.test(text))
    return { parts: [], tokens: [], findings: [WEBHOOK, ...findings] }

  const parts = withKeysLast(found)
  const tokens = parts.flatMap((part) => part.tokens)
  const paste: Paste = { parts, tokens, findings, isBrowserLog: entries && entries.length > 1 }
  if (tokens.length + findings.length === 0) {
    const binary = warning('file-unreadable', 'This is not a text file.', 'If it is compressed, unpack it first.')
    const finding = file.doubt === 'binary' ? binary : nothingFound(text, entries !== undefined)
    findings.push(finding)
    if (!entries) paste.unlessExplained = finding
  }
  const cleaning = cleaningOf(text, tokens, entries !== undefined)
  findings.push(...cleaning)
  if (tokens.every(({ cleaned }) => cleaned.length === 0)) paste.unlessExplained ??= cleaning[0]
  return paste
}
