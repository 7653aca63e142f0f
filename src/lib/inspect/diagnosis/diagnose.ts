import { isIgnored } from '../../clerk/request/ignored.ts'
import { isError, type Finding } from '../../finding.ts'
import type { Incident, IncidentPart, IncidentToken } from '../incident.ts'
import type { Judging, TokenReport } from '../types.ts'
import { isExpiry, isLoggedError, isRefusalStatus } from './clues.ts'
import { conclude } from './conclude.ts'
import type { Diagnosis } from './types.ts'

/** One request of a paste, or one of its tokens. */
export interface Focus {
  part: IncidentPart
  token?: IncidentToken
}

const MAX_LOOSE_PARTS = 20

const isRead = ({ kind, findings }: TokenReport) => kind !== 'publishable_key' && !isIgnored(findings)

/** The tokens that a backend would read. Those of a response, or of another header, count only where there is nothing else. */
function credentialsOf({ tokens, request }: IncidentPart, judging: Judging): IncidentToken[] {
  const read = tokens.filter((token) => isRead(token.report(judging)))
  const sent = read.filter(({ opened: { found } }) => !found.isReceived && !found.isBystander)
  return sent.length > 0 || request?.report(judging).clerk ? sent : read
}

/** Higher for a token that has more wrong with it. */
function troubleOf({ verdict, findings }: TokenReport): number {
  if (findings.some((finding) => isError(finding) && !isExpiry(finding))) return 4
  if (verdict === 'rejected') return 3
  if (findings.some(({ severity, explains }) => severity === 'warning' && explains)) return 2
  return verdict === 'unverified' ? 1 : 0
}

export function leadingToken(part: IncidentPart, judging: Judging): IncidentToken | undefined {
  const deciding = part.request?.decidingToken(judging)
  const decidingToken = deciding && part.tokens.find(({ opened }) => opened.found.token === deciding)
  if (decidingToken) return decidingToken
  const trouble = (token: IncidentToken) => troubleOf(token.report(judging))
  let leading: IncidentToken | undefined
  for (const token of credentialsOf(part, judging)) if (!leading || trouble(token) > trouble(leading)) leading = token
  return leading
}

/** The last request that was refused; else the last whose token fails; else the last with a token. */
function leadingPart(parts: IncidentPart[], judging: Judging): IncidentPart | undefined {
  if (parts.length <= 1) return parts[0]
  const statusOf = (part: IncidentPart) => part.request?.report(judging).status
  const isRefused = (part: IncidentPart) => isRefusalStatus(statusOf(part))
  const hasToken = (part: IncidentPart) => leadingToken(part, judging) !== undefined
  // A redirect may have led to a new token, and a success shows that the failure did no harm.
  const isAnswered = (part: IncidentPart) => (statusOf(part) ?? 400) < 400
  const hasFailed = (part: IncidentPart) => leadingToken(part, judging)?.report(judging).verdict === 'rejected'
  const hasError = (part: IncidentPart) => part.hasErrors && part.findings(judging).some(isLoggedError)
  return (
    parts.findLast((part) => isRefused(part) && hasToken(part)) ??
    parts.findLast(isRefused) ??
    parts.findLast((part) => !isAnswered(part) && (hasError(part) || hasFailed(part))) ??
    parts.findLast(hasToken) ??
    parts[0]
  )
}

/** What the rest of the paste says of a part: errors that belong to no request, or what is wrong with a paste of one part. */
function findingsAround(part: IncidentPart, { parts, findings }: Incident, judging: Judging): Finding[] {
  if (parts.length === 1) return findings
  const loose = parts.filter((other) => other !== part && !other.request && other.tokens.length === 0)
  return loose.slice(0, MAX_LOOSE_PARTS).flatMap((other) => other.findings(judging))
}

function placeOf(parts: IncidentPart[], { part, token }: Focus): Pick<Diagnosis, 'tokenIndex' | 'requestIndex'> {
  const before = parts.slice(0, parts.indexOf(part))
  const tokensBefore = before.reduce((sum, { tokens }) => sum + tokens.length, 0)
  return {
    tokenIndex: token && tokensBefore + part.tokens.indexOf(token),
    requestIndex: part.request && before.filter(({ request }) => request).length,
  }
}

/** The one answer for the whole paste, or for the focus alone. It is cheap enough to call at each tick of the clock. */
export function diagnose(incident: Incident, typed: Judging, keyFindings: Finding[], focus?: Focus): Diagnosis | null {
  const { parts } = incident
  const judging = incident.withPastedSettings?.(typed) ?? typed
  const told = focus ? undefined : incident.story?.(judging)
  const story = told?.severity === 'info' ? undefined : told
  const storyPart = story && parts.filter(({ request }) => request)[story.refusals[0]!]
  const part = focus?.part ?? storyPart ?? leadingPart(parts, judging)
  if (!part) return null

  const token = focus?.token ?? leadingToken(part, judging)
  const diagnosis = conclude({
    token: token?.report(judging),
    cleaned: token?.opened.found.cleaned,
    request: focus?.token?.opened.found.isReceived ? undefined : part.request?.report(judging),
    story,
    findings: part.findings(judging).concat(findingsAround(part, incident, judging)),
    keyFindings,
    nowMs: judging.nowMs,
  })
  return diagnosis && Object.assign(diagnosis, placeOf(parts, { part, token }))
}

/** The answer for a token that stands alone, such as an edited one. */
export const diagnoseToken = (token: TokenReport, keyFindings: Finding[] = []): Diagnosis | null =>
  conclude({ token, findings: [], keyFindings, nowMs: token.judgedAt })
