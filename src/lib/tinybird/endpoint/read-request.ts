import { info, warning, type Finding } from '../../finding.ts'
import { isCurl, readCurl } from '../../http/curl.ts'
import type { HttpRequest } from '../../http/exchange.ts'
import { parseExactObject } from '../../text/exact-json.ts'
import { either, sequence } from '../../text/regexp.ts'
import { jsonProblem } from '../../jwt/segment.ts'
import type { Params } from './chain.ts'

export interface TypedRequest {
  /** Undefined where the text cannot be read yet. */
  params?: Params
  /** The parameters came as a JSON body. */
  isJson: boolean
  pipe?: string
  token?: string
  origin?: string
  findings: Finding[]
}

const MAX_REQUEST_LENGTH = 1_000_000

/** `https://…`, `api.tinybird.co/v0/pipes/…` or `top.json?…`. */
const URL_START = either(/https?:\/\//, /[\w.-]*\/v0\/pipes\//, /\w+\.(?:json|ndjson|csv)\?/)
const REQUEST_LINE = sequence([/^(?:(?:GET|POST) +)?/, URL_START])
/** The name in `/v0/pipes/top.json`, or in `top.json?…`. */
const PIPE_IN_URL = /(?:\/v0\/pipes\/|^(?=\w+\.\w+\?))([\w-]+)/

const looksLikeUrl = (text: string) => REQUEST_LINE.test(text)
const unquoted = (text: string) => text.replace(/^(["'`])(\S*)\1$/, '$2')
const unreadable = (isJson: boolean, finding: Finding): TypedRequest => ({ isJson, findings: [finding] })

function httpRequestOf(text: string): Omit<HttpRequest, 'method'> {
  if (looksLikeUrl(text) && !isCurl(text)) {
    return { url: text.replace(/^(GET|POST) +| HTTP\/[\d.]+$/g, ''), headers: new Map() }
  }
  if (!isCurl(text)) return { url: '', headers: new Map(), body: text }
  const request = readCurl(text)
  // Tinybird's own pages write `curl -d URL`.
  const { url, body = '' } = request
  return !url && looksLikeUrl(body) ? { ...request, url: body, body: undefined } : request
}

function firstValues(pairs: [string, unknown][]): { values: Map<string, unknown>; findings: Finding[] } {
  const values = new Map<string, unknown>()
  const findings: Finding[] = []
  for (const [name, value] of pairs) {
    const message = `${name} is sent twice. The preview takes the first.`
    if (values.has(name)) findings.push(warning('parameter-repeated', message, 'For a list, send a,b,c.'))
    else values.set(name, value)
  }
  if (values.has('q')) {
    findings.push(info('parameter-reserved', 'q runs SQL of its own over the result, which the preview leaves out.'))
  }
  return { values, findings }
}

function tokenIn(authorization: string | undefined, parameter: unknown): string | undefined {
  const token = authorization?.replace(/^bearer\s+/i, '') ?? parameter
  // One without a dot is a placeholder, such as $TOKEN.
  return typeof token === 'string' && token.includes('.') ? token : undefined
}

/** Reads a query string, a JSON body, an endpoint URL or a curl command. */
export function readRequest(text: string): TypedRequest {
  if (text.length > MAX_REQUEST_LENGTH) {
    return unreadable(false, warning('input-too-large', 'The request is over 1 MB, the limit.'))
  }
  const { url, headers, body = '' } = httpRequestOf(unquoted(text.trim()))
  const isJson = body.trimStart().startsWith('{')
  const json = isJson ? parseExactObject(body) : {}
  if (!json) return unreadable(isJson, { ...jsonProblem('body', body), code: 'request-unreadable', fix: undefined })
  if (body.startsWith('@')) {
    const message = `The body is in ${body.slice(1)}, which cannot be read from here.`
    return unreadable(isJson, warning('request-unreadable', message, 'Paste its content instead.'))
  }

  const inUrl = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1])
  const inBody = isJson ? Object.entries(json) : new URLSearchParams(body)
  const { values, findings } = firstValues([...inUrl, ...inBody])
  const token = tokenIn(headers.get('authorization'), values.get('token'))
  values.delete('token')
  return {
    params: Object.fromEntries(values),
    isJson,
    pipe: PIPE_IN_URL.exec(url)?.[1],
    token,
    origin: /^https?:\/\/[\w.:-]+(?=\/)/.exec(url)?.[0],
    findings,
  }
}
