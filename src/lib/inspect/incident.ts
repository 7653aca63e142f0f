import type { Finding } from '../finding.ts'
import type { HttpRequest } from '../http/exchange.ts'
import type { OpenedToken } from './open-token.ts'
import type { Story } from './story/tell.ts'
import type { Judging, RequestReport, TokenReport } from './types.ts'

export interface IncidentToken {
  opened: OpenedToken
  /** The time that the paste gives it. Without one it follows the clock. */
  at?: number
  report(judging: Judging): TokenReport
}

export interface IncidentRequest {
  http: HttpRequest
  /** It is whole, and has a credential or is Clerk's business. `inspect()` lists only these. */
  isReported: boolean
  report(judging: Judging): RequestReport
  /** The text of the token that the answer rests on. */
  decidingToken(judging: Judging): string | undefined
}

/** One request with its response and what was logged about it, or else all that was pasted. */
export interface IncidentPart {
  tokens: IncidentToken[]
  request?: IncidentRequest
  hasErrors?: boolean
  /** About its error texts and the server's clock. */
  findings(judging: Judging): Finding[]
}

/** A paste with the slow work done, so that it can be judged again at any time and with any expectations. */
export interface Incident {
  parts: IncidentPart[]
  /** About the paste as a whole. */
  findings: Finding[]
  /** Of a HAR: how many requests were left out, having nothing to do with signing in. */
  unrelatedRequests?: number
  /** Of a live log: how many rows it has let go. */
  rowsBefore?: number
  /** Where the paste has a verifier's settings: those, for what the form leaves open. */
  withPastedSettings?(typed: Judging): Judging
  /** The pattern in a run of requests. Its numbers count the parts that have a request. */
  story?(judging: Judging): Story | undefined
}
