import { isCurl, readCurl } from '../../http/curl.ts'
import { fromUtf8, utf8 } from '../../text/bytes.ts'
import { either, sequence } from '../../text/regexp.ts'

/** What the user typed. */
export interface Delivery {
  /** A raw HTTP request, a curl command, or just headers in any layout. */
  request: string
  /** If not empty, it is the body, whatever `request` holds. */
  body: string
  secret: string
}

export const HEADER_NAMES = ['id', 'timestamp', 'signature'] as const
type HeaderName = (typeof HEADER_NAMES)[number]

export interface Message {
  headers: Partial<Record<HeaderName, string>>
  /** Those that came only as `webhook-…`. */
  withoutSvixName: HeaderName[]
  body: string
}

/** `svix-id`, `webhook_signature"` or `HTTP_SVIX_ID`. The groups are the family and the name. */
const NAME = /(?<![\w-])(?:HTTP_)?(svix|webhook)[-_](id|timestamp|signature)["']?/
/** `: `, ` => ` or `, `. The value may be on the next line, unless another header is. */
const PUNCTUATION = /[ \t]*(?::|=>?|,)[ \t]*(?:\r?\n(?!["']?(?:svix|webhook)))?/
/** Up to a quote, the line's end, a closing brace or the next header. */
const VALUE = /[ \t[]*["']?((?:(?!,\s*(?:svix|webhook)-| *\})[^"'\r\n])*)/
/** `svix-id: msg_1`, `'svix-id' => ['msg_1']`, or a name and a value in a table. */
const HEADER = sequence([NAME, either(PUNCTUATION, /\t+/, /\r?\n/), VALUE], 'gi')

function headersIn(text: string): Omit<Message, 'body'> {
  const found = [...text.matchAll(HEADER)].map(([, family, name, value]) => ({
    isSvix: /svix/i.test(family!),
    name: name!.toLowerCase() as HeaderName,
    value: value!.trim(),
  }))
  // Where both spellings are sent, svix- wins.
  const inRisingRank = found.reverse().sort((a, b) => Number(a.isSvix) - Number(b.isSvix))
  const winners = [...new Map(inRisingRank.map((header) => [header.name, header])).values()]
  return {
    headers: Object.fromEntries(winners.map(({ name, value }) => [name, value])),
    withoutSvixName: HEADER_NAMES.filter((name) => winners.some((header) => header.name === name && !header.isSvix)),
  }
}

/** A server reads no more than Content-Length says, so a line break after that is not part of the body. */
function withinLength(body: string, head: string): string {
  const length = Number(/^content-length: *(\d+)/im.exec(head)?.[1] ?? NaN)
  const declared = Number.isNaN(length) ? undefined : fromUtf8(utf8(body).subarray(0, length))
  return declared !== undefined && body.slice(declared.length).trim() === '' ? declared : body
}

function unchunked(body: string, head: string): string {
  if (!/^transfer-encoding: *chunked/im.test(head) || !/^[\da-f]+\r?\n/i.test(body)) return body
  const bytes = utf8(body)
  const chunks: number[] = []
  for (let at = 0; ;) {
    const [line, size] = /^\s*([\da-f]+)\r?\n/i.exec(String.fromCharCode(...bytes.subarray(at, at + 16))) ?? []
    const length = parseInt(size ?? '0', 16)
    if (!line || length === 0) return fromUtf8(Uint8Array.from(chunks)) ?? body
    at += line.length
    for (const byte of bytes.subarray(at, at + length)) chunks.push(byte)
    at += length
  }
}

export function readMessage({ request, body }: Delivery): Message {
  if (isCurl(request)) {
    const curl = readCurl(request)
    return {
      ...headersIn([...curl.headers].map((header) => header.join(': ')).join('\n')),
      body: body || (curl.body ?? ''),
    }
  }
  const text = request.trimStart()
  // A JSON body may follow the headers without the blank line.
  const gap = body ? null : /\r?\n(?:> *)?\r?\n|(?<=\S)\r?\n(?=\{)/.exec(text)
  const head = text.slice(0, gap?.index)
  return {
    ...headersIn(head),
    body: gap ? withinLength(unchunked(text.slice(gap.index + gap[0].length), head), head) : body,
  }
}
