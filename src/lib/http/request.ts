import { either, sequence } from '../text/regexp.ts'
import { parseUrl, type Exchange, type HttpRequest, type HttpResponse } from './exchange.ts'

export type Header = HttpResponse['headers'][number]

/** What a reader made of the start of a text. */
export interface Reading extends Exchange {
  /** How much of the text it took. */
  length: number
  /** How much it looked at, where that is more. */
  lengthSeen?: number
  /** How much of the text before it belongs to it too: the statements that fill its variables. */
  lengthBefore?: number
  /** What follows may be a body. */
  endsInBlankLine?: boolean
}

/** What stands around the text that a reader gets. */
export interface Surroundings {
  /** What a log puts before each line, such as `web-1 |`. */
  label: string
  /** The text since the request before. */
  before: string
}

export const MAX_REQUEST_BODY = 100_000
export const MAX_RESPONSE_BODY = 4000

const LOOPBACK = either(/(?:[\w.-]+\.)?localhost/, /127(?:\.\d+){3}/, /0\.0\.0\.0/, /\[::1\]/)
/** `localhost:3000`, or any host on port 80. */
const PLAIN_HTTP_HOST = sequence(['^', LOOPBACK, /(?::\d+)?$|:80$/], 'i')
/** `...`, `***` or `[redacted]` in place of a whole cookie, or of part of one of Clerk's. */
const REDACTED_COOKIE = sequence(
  [/(?:^|; ?)/, /(?:__(?:session|client_uat)[\w-]*=[^;]*?)?/, either(/\.{3}|…|\*{3}/, /[[<]?redacted/)],
  'i',
)

export const isAbsolute = (url: string) => /^(?:http|ws)s?:\/\//i.test(url)

function schemeOf(host: string, headers: Map<string, string>): string {
  const stated = /^https?\b/.exec(headers.get(':scheme') ?? headers.get('x-forwarded-proto') ?? '')?.[0]
  if (stated) return stated
  const ownPage = [headers.get('origin'), headers.get('referer')]
    .map((url) => parseUrl(url ?? ''))
    .find((url) => url?.host === host && url.protocol.startsWith('http'))
  if (ownPage) return ownPage.protocol.slice(0, -1)
  return PLAIN_HTTP_HOST.test(host) && !host.endsWith(':443') ? 'http' : 'https'
}

/** The request as a server sees it, from headers with names in lower case. Pseudo-headers only complete the URL. */
export function requestOf(method: string, target: string, list: Iterable<Header>): HttpRequest {
  const headers = new Map<string, string>()
  for (const [name, value] of list) {
    const earlier = headers.get(name)
    headers.set(name, earlier === undefined ? value : earlier + (name === 'cookie' ? '; ' : ', ') + value)
  }
  const host = headers.get(':authority') ?? headers.get('host')
  const url = host && target.startsWith('/') ? `${schemeOf(host, headers)}://${host}${target}` : target
  for (const name of headers.keys()) if (name.startsWith(':')) headers.delete(name)
  const request: HttpRequest = { method: method.toUpperCase(), url, headers }
  if (hasRedactedCredential(headers)) request.omits = 'credentials'
  return request
}

/** For a record of a request that shows none of its headers. */
export const requestWithoutHeaders = (method: string, url: string): HttpRequest => ({
  ...requestOf(method, url, []),
  omits: 'headers',
})

/** Whether the credentials were shortened or blanked out before they were shared. */
const hasRedactedCredential = (headers: Map<string, string>) =>
  /(?:\.{3}|…|\*{3})$|redacted/i.test(headers.get('authorization') ?? '') ||
  REDACTED_COOKIE.test(headers.get('cookie') ?? '')

/** In a command or in code, `$TOKEN` stands for a credential that the paste does not show. */
export const hasVariableCredential = ({ headers }: HttpRequest) =>
  /(?:^|\s)(?:\$[\w{(]|%\w+%|\{\{|<\w)/.test(headers.get('authorization') ?? '') ||
  /(?:^|(?:^|; ?)__[\w-]+=)(?:\$[\w{(]|%[A-Z_]{3,}%|\{\{|<\w)/.test(headers.get('cookie') ?? '')
