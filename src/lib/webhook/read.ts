import { isCurl, readCurl } from '../http/curl.ts'
import { fromUtf8, utf8 } from '../text/bytes.ts'

/** What the user typed. */
export interface Delivery {
  /** A raw HTTP request, a curl command, or just headers in any layout. */
  request: string
  /** If not empty, it is the body, whatever `request` holds. */
  body: string
  secret: string
}

export type HeaderName = 'id' | 'timestamp' | 'signature'

export interface Message {
  headers: Partial<Record<HeaderName, string>>
  body: string
}

const HEADER =
  /(?<![\w-])(?:HTTP_)?(svix|webhook)[-_](id|timestamp|signature)["']?(?:[ \t]*(?::|=>?|,)[ \t]*(?:\r?\n(?!["']?(?:svix|webhook)))?|\t+|\r?\n)[ \t[]*["']?([^"'\r\n]*)/gi

function headersIn(text: string): Message['headers'] {
  const found = [...text.matchAll(HEADER)].map(([, family, name, value]) => ({
    isSvix: /svix/i.test(family!),
    name: name!.toLowerCase(),
    value: value!.trim(),
  }))
  // Where both spellings are sent, svix- wins.
  const inRisingRank = found.reverse().sort((a, b) => Number(a.isSvix) - Number(b.isSvix))
  return Object.fromEntries(inRisingRank.map(({ name, value }) => [name, value]))
}

/** A server reads no more than Content-Length says, so a line break after that is not part of the body. */
function withinLength(body: string, head: string): string {
  const length = Number(/^content-length: *(\d+)/im.exec(head)?.[1] ?? NaN)
  const declared = Number.isNaN(length) ? undefined : fromUtf8(utf8(body).subarray(0, length))
  return declared !== undefined && body.slice(declared.length).trim() === '' ? declared : body
}

export function readMessage({ request, body }: Delivery): Message {
  if (isCurl(request)) {
    const curl = readCurl(request)
    return {
      headers: headersIn([...curl.headers].map((header) => header.join(': ')).join('\n')),
      body: body || (curl.body ?? ''),
    }
  }
  const text = request.trimStart()
  const gap = body ? null : /\r?\n\r?\n/.exec(text)
  const head = text.slice(0, gap?.index)
  return { headers: headersIn(head), body: gap ? withinLength(text.slice(gap.index + gap[0].length), head) : body }
}
