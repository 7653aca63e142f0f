import { parseExactObject } from '../../text/exact-json.ts'
import { closest } from '../../text/wording.ts'
import type { Params } from '../endpoint/chain.ts'

/** A request to Tinybird's API, without its transport. */
export interface ApiRequest {
  method: string
  url: URL
  /** From the Authorization header. */
  bearerToken?: string
  /** Unzipped. It is read only when a route asks for it. */
  readBody(): Promise<string>
}

export interface ApiResponse {
  status: number
  body: string
  /** JSON, unless they name another Content-Type. */
  headers?: Record<string, string>
  /** For the log: what happened and what to do about it. */
  notes?: string[]
}

interface RefusalDetails {
  /** For the log, where there is more to say than Tinybird tells its callers. */
  cause?: string
  fix?: string
  headers?: Record<string, string>
  /** Instead of `{ error }`. */
  body?: unknown
}

/** Ends a request with an error status. */
export class Refusal extends Error {
  readonly response: ApiResponse

  constructor(status: number, error: string, { cause = error, fix, headers, body = { error } }: RefusalDetails = {}) {
    super(error)
    this.response = { status, body: JSON.stringify(body), headers, notes: [fix ? `${cause} ${fix}` : cause] }
  }
}

export const notSupported = (what: string, fix?: string) =>
  new Refusal(501, `${what} is not supported here: this is tokenscope local, not Tinybird.`, { fix })

export function notFound(kind: string, name: string, known: Iterable<string>): Refusal {
  const meant = closest(name, known)
  return new Refusal(404, `The ${kind} '${name}' does not exist.`, { fix: meant && `Did you mean ${meant}?` })
}

export const json = (status: number, value: unknown): ApiResponse => ({ status, body: JSON.stringify(value) })

export interface SentParams {
  params: Params
  notes: string[]
}

function pairsIn(body: string): Iterable<[string, unknown]> {
  if (!body.trimStart().startsWith('{')) return new URLSearchParams(body)
  const object = parseExactObject(body)
  if (!object) throw new Refusal(400, "The body isn't valid JSON.")
  return Object.entries(object)
}

/** From the URL, and from a body that is a form or JSON. Of a repeated name, Tinybird takes the first. */
export function paramsOf(url: URL, body = ''): SentParams {
  const values = new Map<string, unknown>()
  const repeated = new Set<string>()
  for (const [name, value] of [...url.searchParams, ...pairsIn(body)]) {
    if (values.has(name)) repeated.add(name)
    else values.set(name, value)
  }
  values.delete('token')
  const notes = [...repeated].map(
    (name) => `${name} was sent more than once, and only the first value counts. Send a list as a,b,c.`,
  )
  return { params: Object.fromEntries(values), notes }
}
