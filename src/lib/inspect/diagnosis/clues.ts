import { isError, type Finding } from '../../finding.ts'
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
  /** Faults of a key. They can't explain a failure here, since the checks here got past them. */
  keyFaults: Finding[]
  /** Whatever else is odd. */
  unusual: Finding[]
  /** The 401 or 403 that the request got. */
  refusalStatus?: number
  isRefusedByServer: boolean
}

export const isExpiry = ({ code }: Finding) => code === 'token-expired'
export const isRefusalStatus = (status?: number) => status === 401 || status === 403
/** An error text that belongs to a working flow is an info about nothing. */
export const isLoggedError = ({ code, severity, about }: Finding) =>
  code === 'logged-error' && (severity !== 'info' || about !== undefined)

const isFault = ({ severity, explains }: Finding) => severity !== 'info' && Boolean(explains?.length)
const isUnusual = ({ severity, about }: Finding) => severity !== 'info' || about === 'transport'

/** Why Clerk does not sign the request in. Its other findings only say what follows from that. */
function clerksObjection(request: RequestReport | undefined): Finding[] {
  if (!request?.clerk || ['signed-in', 'unknown'].includes(request.clerk.status)) return []
  return request.findings.filter(({ severity }) => severity !== 'info').slice(0, 1)
}

const withoutRepeats = (findings: Finding[]) =>
  findings.filter(({ message }, index) => findings.findIndex((other) => other.message === message) === index)

export function sortClues({ token, request, story, findings, keyFindings, nowMs }: Evidence): Clues {
  const ofToken = token ? findingsWithRoles(token) : []
  // A request repeats the findings of its token, whose checks say what they are about.
  const withRoles = (some: Finding[] = []) =>
    some.map((finding) => ofToken.find(({ message }) => message === finding.message) ?? withRole(finding))
  const ofPaste = withRoles(findings)
  const logged = ofPaste.filter(isLoggedError)

  const failures = withoutRepeats([...withRoles(clerksObjection(request)), ...ofToken.filter(isError)])
  const expiry = failures.find(isExpiry)
  const failed = failures.filter((failure) => !isExpiry(failure))
  const wasExpiredWhenUsed = (token ?? request)?.judgedAt !== nowMs
  if (expiry && wasExpiredWhenUsed) failed.push(expiry)

  // A vendor's checks come last, and know the most.
  const remarks = withoutRepeats([...ofToken.toReversed(), ...withRoles(request?.findings), ...ofPaste])
  const odd = [...withRoles(keyFindings), ...remarks].filter((each) => isUnusual(each) && !isLoggedError(each))
  const faults = odd.filter(isFault)
  const status = request?.status ?? token?.request?.status
  return {
    story,
    logged,
    failed,
    expiredSince: wasExpiredWhenUsed ? undefined : expiry,
    faults: faults.filter(({ about }) => about !== 'key'),
    keyFaults: faults.filter(({ about }) => about === 'key'),
    unusual: odd.filter((each) => !isFault(each) && !isError(each)),
    refusalStatus: isRefusalStatus(status) ? status : undefined,
    isRefusedByServer: logged.length > 0 || isRefusalStatus(status),
  }
}
