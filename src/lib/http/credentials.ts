import { cookieListOf, urlOf, type HttpRequest } from './exchange.ts'

/** Where a request carries a token. */
export interface Place {
  kind: 'authorization' | 'header' | 'cookie' | 'url'
  /** Of the header, cookie or URL parameter. */
  name: string
}

/** A header, cookie or parameter with such a name probably says who is calling. */
export const CREDENTIAL_NAME = /sess|auth|token|jwt|api.?key|sid$|^key$|client_uat/i
/** These repeat the URL of a page, with whatever it held. */
const ECHOING_HEADERS = ['referer', 'cookie']
/** A token is known by its end, since many tokens start the same. */
const FRAGMENT_LENGTH = 20

export const isWebSocket = ({ url, headers }: HttpRequest) =>
  /^wss?:/i.test(url) || /websocket/i.test(headers.get('upgrade') ?? '') || headers.has('sec-websocket-key')

function namedValues(request: HttpRequest): (Place & { value: string })[] {
  const headers = [...request.headers].filter(([name]) => !ECHOING_HEADERS.includes(name))
  return [
    ...headers.map(([name, value]) => ({ kind: name === 'authorization' ? name : 'header', name, value }) as const),
    ...cookieListOf(request).map(([name, value]) => ({ kind: 'cookie', name, value }) as const),
    ...[...urlOf(request).searchParams].map(([name, value]) => ({ kind: 'url', name, value }) as const),
  ]
}

/** Makes a function that says where this request carries a token. It doesn't look in the body. */
export function placeFinder(request: HttpRequest): (token: string) => Place[] {
  const values = namedValues(request).filter(({ value }) => value.length >= FRAGMENT_LENGTH)
  return (token) => {
    const end = token.slice(-FRAGMENT_LENGTH)
    return values.filter(({ value }) => value.includes(end)).map(({ kind, name }) => ({ kind, name }))
  }
}

export const hasAnyCredential = (request: HttpRequest) =>
  namedValues(request).some(({ kind, name }) => kind === 'cookie' || CREDENTIAL_NAME.test(name))

export function describePlace({ kind, name }: Place): string {
  if (kind === 'authorization') return 'the Authorization header'
  if (kind === 'url') return `the URL parameter ${name}`
  return `the ${name} ${kind}`
}
