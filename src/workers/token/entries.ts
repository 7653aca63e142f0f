import { leadingToken } from '../../lib/inspect/diagnosis/diagnose.ts'
import type { IncidentPart, IncidentToken } from '../../lib/inspect/incident.ts'
import type { Judging } from '../../lib/inspect/types.ts'
import type { Entry, TokenViewRequest } from './types.ts'

const isSent = ({ opened }: IncidentToken) => !opened.found.isReceived

export const isOfRequests = (parts: IncidentPart[], isLive: boolean) =>
  isLive || parts.filter(({ request }) => request).length > 1

/** One row for each request. A paste with a single request, or none, gets one for each token instead. */
export function entriesOf(parts: IncidentPart[], isLive: boolean): Entry[] {
  const isByRequest = isOfRequests(parts, isLive)
  return parts.flatMap((part): Entry[] => {
    if (part.request && isByRequest) return [{ part, tokens: part.tokens }]
    const entries = part.tokens.map((token) => ({ part, tokens: [token] }))
    return part.request && !part.tokens.some(isSent) ? [{ part, tokens: [] }, ...entries] : entries
  })
}

/** The token that the backend reads, or else the first. */
export const shownToken = ({ part, tokens }: Entry, judging: Judging): IncidentToken | undefined =>
  (tokens.length > 1 ? leadingToken(part, judging) : undefined) ?? tokens[0]

export function judgingOf(token: IncidentToken | undefined, request: TokenViewRequest): Judging {
  const { stopped, expected } = request
  const isStopped = stopped !== undefined && stopped.subject === token?.opened.found.token
  return isStopped ? { expected, nowMs: stopped.at, isPinned: true } : request
}

/** The newest request that was refused or sent through a handshake, or else the newest of all. */
export function newestFailure(entries: Entry[], judging: Judging): Entry | undefined {
  const hasFailed = ({ part }: Entry) => {
    const { status = 0, recorded } = part.request?.report(judging) ?? {}
    return status >= 400 || recorded?.status === 'handshake'
  }
  return entries.findLast(hasFailed) ?? entries.at(-1)
}
