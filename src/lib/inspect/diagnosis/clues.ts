import { info, isError, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'
import type { RequestReport } from '../types.ts'
import { findingsWithRoles, withRole } from './roles.ts'
import type { Evidence, LoggedFinding } from './types.ts'

/** The evidence, sorted by the part that each finding can play. */
export interface Clues {
  story?: Finding
  /** The errors that the server gave. */
  logged: LoggedFinding[]
  /** The checks that fail here. */
  failed: Finding[]
  /** The token is expired now, which says little about the time when it was used. */
  expiredSince?: Finding
  /** What can explain a refusal, the most specific first. */
  faults: Finding[]
  /** Whatever else is odd. */
  unusual: Finding[]
  /** What came of trying a key that was pasted with the token. */
  pastedKey?: Finding
  /** The 401 or 403 that the request got. */
  refusalStatus?: number
  isRefusedByServer: boolean
}

export const isExpiry = ({ code }: Finding) => code === 'token-expired'
export const isRefusalStatus = (status?: number) => status === 401 || status === 403
/** An error text that belongs to a working flow is an info about nothing. */
export const isLoggedError = ({ code, severity, about }: Finding) =>
  code === 'logged-error' && (severity !== 'info' || about !== undefined)

const isFault = ({ explains }: Finding) => Boolean(explains?.length)
const isUnusual = ({ severity, about }: Finding) => severity !== 'info' || about === 'transport' || about === 'key'

const isOfPastedKey = ({ code }: Finding) => code === 'key-in-paste' || code === 'secret-in-paste'

/** It says that the server refused, and so can't say why. */
const isRestatement = (finding: Finding) => isLoggedError(finding) || finding.code === 'response-differs'

/** Why Clerk does not sign the request in. Its other findings only say what follows from that. */
function clerksObjection(request: RequestReport | undefined): Finding[] {
  if (!request?.clerk || ['signed-in', 'unknown'].includes(request.clerk.status)) return []
  return request.findings.filter(({ severity }) => severity !== 'info').slice(0, 1)
}

/** A terminal or a log adds these to any text, so the server didn't see them. */
const OF_THE_LOG = ['colour codes', 'escapes']

function tokenRepairs({ token, cleaned = [] }: Evidence): Finding[] {
  // A token in JSON or in code has quotes for a good reason.
  const isQuotedRightly = !/^(?:$|authorization)/i.test(token?.source ?? '')
  const removed = cleaned.filter((each) => !OF_THE_LOG.includes(each) && !(each === 'quotes' && isQuotedRightly))
  if (removed.length === 0) return []
  const message = `We removed ${listOf(removed)} from the token. If it was sent that way, no library can read it.`
  const headline = 'Your server may get the token with other characters in it.'
  return [{ ...info('input-cleaned', message), about: 'transport', headline }]
}

/** Nothing else that is odd about a token matters until it can be read. */
const isBroken = (finding: Finding) => isError(finding) && finding.about === 'format'
const brokenTokenFirst = (a: Finding, b: Finding) => Number(isBroken(b)) - Number(isBroken(a))

const withoutRepeats = (findings: Finding[]) =>
  findings.filter(({ message }, index) => findings.findIndex((other) => other.message === message) === index)

/** The check was made at the time of the request, so "ago" would mislead and an earlier clock is no fix. */
function asOfItsUse(expiry: Finding): Finding {
  const late = /expired (.+) ago/.exec(expiry.headline ?? '')?.[1]
  const headline = late ? `The token had expired ${late} before it was used.` : 'The token expired just as it was used.'
  const compared = expiry.compared && { ...expiry.compared, expectedLabel: 'Used at' }
  return { ...expiry, headline, compared, action: undefined }
}

export function sortClues(evidence: Evidence): Clues {
  const { token, request, story, findings, keyFindings, nowMs } = evidence
  const ofToken = token ? findingsWithRoles(token) : []
  // A request repeats the findings of its token, whose checks say what they are about.
  const withRoles = (some: Finding[] = []) =>
    some.map((finding) => ofToken.find(({ message }) => message === finding.message) ?? withRole(finding))
  const ofPaste = withRoles(findings)
  const errors: LoggedFinding[] = ofPaste.filter(isLoggedError)
  // Where Clerk's recorded reason is the one that the request gets here, the request's own finding says more.
  const logged = errors.filter(({ quote }) => quote !== request?.clerk?.reason)

  const failures = withoutRepeats([...withRoles(clerksObjection(request)), ...ofToken.filter(isError)])
  const expiry = failures.find(isExpiry)
  const failed = failures.filter((failure) => !isExpiry(failure))
  const wasExpiredWhenUsed = (token ?? request)?.judgedAt !== nowMs
  if (expiry && wasExpiredWhenUsed) failed.push(asOfItsUse(expiry))

  // A vendor's checks come last, and know the most.
  const remarks = [...ofToken.toReversed(), ...withRoles(request?.findings), ...withRoles(keyFindings), ...ofPaste]
  const odd = withoutRepeats(remarks).filter((each) => isUnusual(each) && !isRestatement(each))
  const status = request?.status ?? token?.request?.status
  return {
    story,
    logged,
    failed,
    expiredSince: wasExpiredWhenUsed ? undefined : expiry,
    faults: odd.filter(isFault).sort(brokenTokenFirst),
    unusual: [
      ...tokenRepairs(evidence),
      ...odd.filter((each) => !isFault(each) && !isError(each) && !isOfPastedKey(each)),
    ],
    pastedKey: odd.find(isOfPastedKey),
    refusalStatus: isRefusalStatus(status) ? status : undefined,
    isRefusedByServer: errors.length > 0 || isRefusalStatus(status),
  }
}
