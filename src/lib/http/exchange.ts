export interface HttpRequest {
  method: string
  /** Absolute where the paste gives a host, else only the path. With its query string. */
  url: string
  /** Names in lower case. Repeated headers are joined as a server joins them: cookies with "; ", others with ", ". */
  headers: Map<string, string>
  body?: string
  /** What this way of recording a request leaves out, so that its absence says nothing. */
  omits?: 'credentials' | 'headers'
}

export interface HttpResponse {
  status?: number
  /** In order, with names in lower case. A name may repeat. */
  headers: [name: string, value: string][]
  /** Only of a failure, and only its start. */
  body?: string
  /** It came from the browser's cache, so its headers are old. */
  isCached?: boolean
}

/** A request, its response, or both. */
export interface Exchange {
  request?: HttpRequest
  response?: HttpResponse
  /** When the request started and when the response ended, by the client's clock, in Unix milliseconds. */
  startedAt?: number
  endedAt?: number
}

/** An exchange, and the offset in the paste at which it starts. */
export interface PlacedExchange extends Exchange {
  from: number
  /** It is no exchange, but the rest of the paste, where a reader stopped at its limit. */
  isUnread?: boolean
}

export const headerOf = (response: HttpResponse | undefined, name: string) =>
  response?.headers.find((header) => header[0] === name)?.[1]

export function percentDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text)
  } catch {
    return undefined
  }
}

/** In the order sent. A name may repeat. */
export function cookieListOf({ headers }: HttpRequest): [name: string, value: string][] {
  const cookies: [string, string][] = []
  for (const pair of headers.get('cookie')?.split(';') ?? []) {
    const equals = pair.indexOf('=')
    const name = pair.slice(0, equals).trim()
    if (equals === -1) continue
    const value = pair.slice(equals + 1).trim()
    cookies.push([name, value.includes('%') ? (percentDecoded(value) ?? value) : value])
  }
  return cookies
}

/** Of two cookies with one name, most servers read the first. */
export function cookiesOf(request: HttpRequest): Map<string, string> {
  const cookies = new Map<string, string>()
  for (const [name, value] of cookieListOf(request)) if (!cookies.has(name)) cookies.set(name, value)
  return cookies
}

export function parseUrl(text: string, base?: string): URL | undefined {
  return URL.canParse(text, base) ? new URL(text, base) : undefined
}

/** Stands for the method of a call whose options the paste doesn't show. */
export const UNKNOWN_METHOD = '?'

/** Stands for the host of a request that names none. */
export const UNKNOWN_ORIGIN = 'https://unknown.invalid'

export const urlOf = ({ url }: HttpRequest): URL => parseUrl(url, UNKNOWN_ORIGIN) ?? new URL(UNKNOWN_ORIGIN)
