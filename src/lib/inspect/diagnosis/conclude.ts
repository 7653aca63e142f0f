import type { Finding } from '../../finding.ts'
import { listOf, shorten } from '../../text/wording.ts'
import type { TokenReport } from '../types.ts'
import { isExpiry, sortClues, type Clues } from './clues.ts'
import {
  isAboutKey,
  otherIssuer,
  PASTE_KEY,
  PASTE_LOG,
  PASTE_SETTINGS,
  PASTE_TOKEN,
  toSuspect,
  uncheckedSuspects,
} from './suspects.ts'
import type { Diagnosis, Evidence } from './types.ts'
import { weigh, type Answer } from './weigh.ts'

const MAX_CAUSE = 300
const MAX_SUSPECTS = 3
const SET_BY_SETTINGS = ['aud', 'iss', 'azp', 'alg']

const OPEN_QUESTIONS = ['request-unknown', 'bearer-opaque']

const suspectsAmong = (findings: Finding[]) => findings.slice(0, MAX_SUSPECTS).map(toSuspect)

function sentenceOf({ code, headline, message }: Finding): string {
  // The headline of a repair says only what follows from it.
  const isRepair = code === 'key-repaired' || code === 'key-escaped-newlines'
  return shorten(isRepair && headline ? `${headline} ${message}` : (headline ?? message), MAX_CAUSE)
}

/** What could still get a token refused. */
const doubtsIn = ({ faults, unusual }: Clues) => [...faults, ...unusual]

/** Where nobody refused it, a mere note is no suspect. */
const warningsIn = (clues: Clues) => doubtsIn(clues).filter(({ severity }) => severity !== 'info')

function accepted({ checks, findings }: TokenReport, warnings: Finding[]): Diagnosis {
  const isUnasked = ({ name, status, actual }: TokenReport['checks'][number]) =>
    status === 'skipped' && actual !== 'absent' && SET_BY_SETTINGS.includes(name)
  const unasked = checks.filter(isUnasked).map(({ name }) => name)
  const caveat = unasked.length > 0 ? ` We haven't checked its ${listOf(unasked)}.` : ''
  const purpose = findings.find(({ code }) => code.startsWith('handshake-signs-'))
  const cause = purpose ? sentenceOf(purpose) : `The token is valid.${caveat}`
  return {
    outcome: 'accepted',
    label: 'Accepted',
    about: null,
    cause,
    others: [],
    suspects: suspectsAmong(warnings),
  }
}

/** Why the key can't be used, if it can't. */
function keyFaultIn({ faults }: Clues): Finding | undefined {
  const isUnusable = faults.some(({ code }) => code === 'key-unreadable' || code === 'key-type-mismatch')
  return isUnusable ? faults.find(({ explains }) => explains?.includes('key')) : undefined
}

function unverified({ checks }: TokenReport, clues: Clues): Diagnosis {
  const openCheck = checks.find(({ status }) => status === 'unknown')
  const keyFault = openCheck?.name === 'Signature' ? keyFaultIn(clues) : undefined
  const finding = keyFault ?? clues.pastedKey ?? openCheck?.findings[0]
  const lacksKey = finding?.code === 'key-missing'
  return {
    outcome: 'unverified',
    label: 'Unverified',
    about: keyFault ? 'key' : null,
    cause: finding ? sentenceOf(finding) : "The claims pass every check, but we can't verify the token.",
    fix: lacksKey ? undefined : finding?.fix,
    action: finding?.action,
    finding,
    others: [],
    suspects: suspectsAmong(warningsIn(clues).filter(({ message }) => message !== finding?.message)),
    next: lacksKey ? { ...PASTE_KEY, detail: finding.fix ?? '' } : undefined,
  }
}

/** A request whose answer turns on something that the paste doesn't show. */
function undecided({ request, findings }: Evidence): Diagnosis | null {
  const finding = [...(request?.findings ?? []), ...findings].find(({ code }) => OPEN_QUESTIONS.includes(code))
  if (!finding) return null
  const cause = sentenceOf(finding)
  return {
    outcome: 'unverified',
    label: 'Unverified',
    about: null,
    cause,
    fix: finding.fix,
    finding,
    others: [],
    suspects: [],
  }
}

function unexplained({ token }: Evidence, clues: Clues): Diagnosis {
  const { refusalStatus, logged } = clues
  const refusal = refusalStatus ? `Your server answered ${refusalStatus}` : 'Your server refused the request'
  const [vague] = logged
  const withoutToken = vague ? sentenceOf(vague) : `${refusal}, and the paste doesn't show why.`
  return {
    outcome: 'refused',
    label: 'Refused, cause unknown',
    about: null,
    cause: token ? `${refusal}, but the token passes every check we can run.` : withoutToken,
    fix: vague?.fix,
    serverSaid: vague?.quote,
    others: [],
    suspects: suspectsAmong([...doubtsIn(clues), ...(token ? uncheckedSuspects(token, refusalStatus) : [])]),
    next: token ? PASTE_LOG : PASTE_TOKEN,
  }
}

function asAside(expiry: Finding, token: TokenReport | undefined): Finding {
  const message = sentenceOf(expiry).replace('The token', 'It also')
  const isShortLived = token?.kind === 'session_token'
  const fix = isShortLived ? "That's normal for a pasted Clerk token." : 'That may have happened since you copied it.'
  return { ...expiry, headline: undefined, message, fix }
}

function otherFailures({ token }: Evidence, clues: Clues, { failure, cause }: Answer): Finding[] {
  if (clues.story) return []
  const explained = [failure?.about, cause?.about, ...(cause?.explains ?? [])]
  const isLeft = (each: Finding) =>
    each !== failure && each !== cause && !(each.about && explained.includes(each.about))
  const logged = clues.logged.filter(({ severity, isVague }) => severity !== 'info' && !isVague)
  const others = [...clues.failed, ...logged].filter(isLeft)
  const { expiredSince } = clues
  return expiredSince && isLeft(expiredSince) ? [...others, asAside(expiredSince, token)] : others
}

/** What would turn the server's word into a proven cause. */
function nextPaste({ token }: Evidence, about: string | undefined): Diagnosis['next'] {
  if (!token) return PASTE_TOKEN
  if (about && SET_BY_SETTINGS.includes(about)) return PASTE_SETTINGS
  return isAboutKey(about) && token.signature === 'unchecked' ? PASTE_KEY : undefined
}

const CLERK_LABELS: Record<string, string> = { 'signed-out': 'Signed out', handshake: 'Handshake' }

function labelOf({ token, request }: Evidence, clues: Clues, { failure, cause }: Answer): string {
  if (cause?.code === 'story-redirect-loop') return 'Redirect loop'
  if (failure?.label) return failure.label
  if (clues.isRefusedByServer) return failure ? 'Refused' : 'Refused, likely cause'
  if (token?.verdict === 'rejected') return 'Rejected'
  return CLERK_LABELS[request?.clerk?.status ?? ''] ?? 'Refused'
}

/** What else it may be, where the cause is a guess or only the server's word. */
function doubtsBeside({ token }: Evidence, clues: Clues, { failure, cause }: Answer): Finding[] {
  if (!clues.isRefusedByServer) return failure ? [] : warningsIn(clues).filter(({ explains }) => explains?.length)
  if (!failure) return [...doubtsIn(clues), ...(token ? uncheckedSuspects(token, clues.refusalStatus) : [])]
  const isProven = cause?.code !== 'logged-error' && !cause?.code.startsWith('server-')
  if (isProven) return []
  const { about } = failure
  const isAboutOther = (doubt: Finding) =>
    about && doubt.about && ![doubt.about, ...(doubt.explains ?? [])].includes(about)
  // Any failure of the key or the signature may come from how the key or the token was carried.
  const isRelevant = (doubt: Finding) =>
    !isAboutOther(doubt) || (isAboutKey(about) && doubt.about === 'key') || doubt.about === 'transport'
  const isOtherKey = token && (about === 'signature' || about === 'kid')
  return [...doubtsIn(clues).filter(isRelevant), ...(isOtherKey ? otherIssuer(token) : [])]
}

function explained(evidence: Evidence, clues: Clues, failure: Finding | undefined, cause: Finding): Diagnosis {
  // The server names what it refused, whatever the reason behind that.
  const said = failure?.code === 'logged-error' && cause.about !== 'key' ? failure.about : undefined
  const about = said ?? cause.about ?? failure?.about ?? cause.explains?.[0]
  const sameCheck = clues.failed.find((each) => each.about === about)
  const compared = cause.compared ?? sameCheck?.compared ?? (failure?.about === about ? failure?.compared : undefined)
  const isServersWord = cause.code === 'logged-error' && compared?.expected === undefined
  // Going back in time would only contradict a server that has said that the token expired.
  const isClockKnown = failure?.code === 'logged-error' && isExpiry(cause)
  const doubts = doubtsBeside(evidence, clues, { failure, cause })
  return {
    outcome: 'refused',
    label: labelOf(evidence, clues, { failure, cause }),
    about: about ?? null,
    cause: sentenceOf(cause),
    ...compared,
    fix: cause.fix,
    action: isClockKnown ? undefined : cause.action,
    finding: cause,
    serverSaid: (clues.logged.find((each) => each === failure) ?? clues.logged[0])?.quote,
    others: otherFailures(evidence, clues, { failure, cause }),
    suspects: suspectsAmong(doubts.filter((each) => each !== cause && !isExpiry(each))),
    next: isServersWord ? nextPaste(evidence, about) : undefined,
  }
}

/** The one answer for a request or a token. Null where there is neither a token nor a refusal. */
export function conclude(evidence: Evidence): Diagnosis | null {
  const { token, request, story, findings, keyFindings } = evidence
  // The commonest case has nothing to weigh, and must cost next to nothing.
  const isAlone = !request && !story && !token?.request && findings.length + keyFindings.length === 0
  if (isAlone && token?.verdict === 'accepted' && token.findings.length === 0) return accepted(token, [])

  const clues = sortClues(evidence)
  const { failure, cause } = weigh(clues)
  if (cause) return explained(evidence, clues, failure, cause)
  if (clues.isRefusedByServer) return unexplained(evidence, clues)
  if (!token) return undecided(evidence)
  return token.verdict === 'accepted' ? accepted(token, warningsIn(clues)) : unverified(token, clues)
}
