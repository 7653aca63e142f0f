import { error, info, inTransport, isError, warning, type Finding } from '../../finding.ts'
import type { HttpRequest } from '../../http/exchange.ts'
import type { Check, Judgement } from '../../jwt/verify/types.ts'
import { show } from '../../text/wording.ts'
import { isPageLoad } from './marks.ts'
import type { Answer, Situation } from './types.ts'

const REDIRECT_LIMIT = 3
const TIME_REASONS = new Map([
  ['token-expired', 'session-token-expired'],
  ['token-not-active-yet', 'session-token-nbf'],
  ['token-iat-in-the-future', 'session-token-iat-in-the-future'],
])
/** A shell variable, a placeholder or a value that a log has shortened. */
const NOT_THE_REAL_VALUE = /^[$<{]|^\[(?!object)|\.\.\.|…|\*{3}|redacted|^your[_-]/i

export const signedOut = (cause: Finding, reason = cause.code): Answer => ({
  status: 'signed-out',
  reason,
  findings: [inTransport(cause)],
})

export const unknown = (message: string, fix?: string): Answer => ({
  status: 'unknown',
  reason: null,
  findings: [info('request-unknown', message, fix)],
})

export const omittedCredentials = ({ omits }: HttpRequest): Answer =>
  unknown(
    `This copy of the request leaves out its ${omits === 'headers' ? 'headers' : 'cookies'}, and the answer depends on them.`,
    'Paste it whole and unedited. In DevTools, use "Copy as cURL", or export the HAR "with sensitive data".',
  )

export const throws = (message: string, fix: string): Answer => ({
  status: 'throws',
  reason: null,
  findings: [error('request-throws', message, fix)],
})

export const redirectCount = ({ cookies }: Situation) => Number(cookies.all.get('__clerk_redirect_count')) || 0

export const isTimeFailure = (failure: Check | undefined) => TIME_REASONS.has(failure?.reason ?? '')

export const failureOf = ({ checks }: Judgement, counts: (name: string) => boolean = () => true) =>
  checks.find(({ name, status }) => status === 'failed' && counts(name))

export const causesIn = ({ findings }: Check) => findings.filter(({ severity }) => severity !== 'info')

export function placeholder(token: string, place: string): Answer | undefined {
  if (!NOT_THE_REAL_VALUE.test(token)) return undefined
  return unknown(
    `The token in ${place} was shortened or replaced before it was pasted.`,
    'Paste the request with its real value.',
  )
}

function kindOfRequest({ method, headers }: HttpRequest): string {
  if (method !== 'GET') return `is a ${method}`
  const destination = headers.get('sec-fetch-dest')
  return destination ? `is a fetch (Sec-Fetch-Dest is ${show(destination)})` : "isn't a page load"
}

const REDIRECTED = info(
  'request-redirected',
  "The browser is redirected through Clerk to get fresh cookies. That's normal once, and a loop if it keeps happening.",
)
const GAVE_UP = error(
  'request-redirect-limit',
  'Clerk tried three handshakes, then signed the user out.',
  "Check the server's clock, and that its publishable and secret keys come from the same instance.",
)

/** Clerk redirects a page load to get fresh cookies, and signs any other request out. */
function handshakeFor(situation: Situation, causes: Finding[], reason: string): Answer {
  const { http } = situation
  if (!isPageLoad(http)) {
    const message = `Clerk fixes this with a redirect, but only for page loads. This request ${kindOfRequest(http)}, so it's signed out.`
    return { status: 'signed-out', reason, findings: [...causes, info('request-not-redirected', message)] }
  }
  if (redirectCount(situation) === REDIRECT_LIMIT)
    return { status: 'signed-out', reason, findings: [...causes, GAVE_UP] }
  const warnings = causes.map((cause): Finding => (isError(cause) ? { ...cause, severity: 'warning' } : cause))
  return { status: 'handshake', reason, findings: [...warnings, REDIRECTED] }
}

/** For a fault of the request's cookies or URL. The cause's code is the SDK's reason. */
export const needsHandshake = (situation: Situation, cause: Finding) =>
  handshakeFor(situation, [inTransport(cause)], cause.code)

export function signedIn(judgement: Judgement, place: string): Answer {
  const { token, verdict, findings } = judgement
  if (judgement.signature !== 'valid') {
    const message = judgement.checks.some(({ name }) => name === 'Validity')
      ? `Clerk asks its API about the opaque token in ${place}.`
      : `The user is signed in, provided that the token in ${place} has a valid signature.`
    return { ...unknown(message), token }
  }
  const pending = verdict === 'accepted' ? findings.filter(({ code }) => code === 'session-pending') : []
  return {
    status: 'signed-in',
    reason: null,
    token,
    findings: [info('request-signed-in', `Clerk reads the token in ${place}, and accepts it.`), ...pending],
  }
}

/** A session token that has only expired, or isn't valid yet, can be replaced. Any other failure is final. */
export function refused(situation: Situation, judgement: Judgement, failure: Check): Answer {
  const { token, kind } = judgement
  const causes = causesIn(failure)
  const timeReason = kind === 'session_token' && TIME_REASONS.get(failure.reason!)
  if (!timeReason) return { status: 'signed-out', reason: failure.reason!, findings: causes, token }
  if (failure.reason !== 'token-expired') return { ...handshakeFor(situation, causes, timeReason), token }

  const { http, cookies } = situation
  if (http.method === 'GET' && cookies.all.get(`__refresh${cookies.suffix}`)) {
    const message =
      "The token has expired, but the request has a refresh cookie, so the SDK asks Clerk's API for a new token."
    return { ...unknown(message, 'Look at X-Clerk-Auth-Reason in the response for the result.'), token }
  }
  const whyNoRefresh = http.method === 'GET' ? 'no-refresh-cookie' : 'non-get'
  return { ...handshakeFor(situation, causes, `${timeReason}-refresh-non-eligible-${whyNoRefresh}`), token }
}

export const SIGNATURE_ASSUMED = info(
  'signature-assumed',
  "We haven't checked the signature, because there's no key for it.",
)

export const handshakeSkipped = (what: string, failure: Check) =>
  warning(
    'handshake-failed',
    `${what}, so Clerk falls back on the request's cookies. ${causesIn(failure)[0]?.message ?? ''}`,
    causesIn(failure)[0]?.fix,
  )
