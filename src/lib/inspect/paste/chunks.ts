import { isError, warning, type Finding } from '../../finding.ts'
import type { ChunkedCookie } from '../../http/cookie-chunks.ts'
import { percentDecoded } from '../../http/exchange.ts'
import { decodeToken } from '../../jwt/decode.ts'
import { lengthProblem } from '../../jwt/verify/signature-shape.ts'
import { base64ToText } from '../../text/bytes.ts'
import { parseJson, printed } from '../../text/json.ts'
import { listOf, shorten } from '../../text/wording.ts'

const SHORTEST_TAG = 22

/** Only a token or JSON shows whether it has its end. */
function isCutShort(value: string): boolean {
  if (value.startsWith('base64-')) return !parseJson(base64ToText(value.slice('base64-'.length)))
  if (/^(?:%7B|%5B|[{[])/i.test(value)) return !parseJson(percentDecoded(value))
  if (!value.startsWith('eyJ') || !value.includes('.')) return false
  const token = decodeToken(value)
  if (token.problems.some(isError)) return true
  if (token.format === 'jwe') return (token.jwe?.tag ?? '').length < SHORTEST_TAG
  return lengthProblem(printed(token.header.alg), token.signatures[0]?.signature ?? '')?.code === 'token-truncated'
}

export function missingChunks({ name, value, gaps, last }: ChunkedCookie): Finding | undefined {
  const missing = gaps.length === 0 && isCutShort(value) ? [last + 1] : gaps
  if (missing.length === 0) return undefined
  const names = listOf(missing.slice(0, 5).map((index) => `${shorten(name, 60)}.${index}`))
  const message = `The cookie is split into chunks, and ${names} ${missing.length > 1 ? 'are' : 'is'} missing.`
  return warning(
    'cookie-chunk-missing',
    message,
    'Paste all its chunks. If the request really lacked one, a proxy or the browser dropped it because of its size.',
  )
}
