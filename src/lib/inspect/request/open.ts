import { isFrontendApiCall } from '../../clerk/request/marks.ts'
import { compareWithResponse, recordedAnswer } from '../../clerk/request/recorded.ts'
import type { Answer } from '../../clerk/request/types.ts'
import type { ShownSdk } from '../../clerk/sdks/sdks.ts'
import { info, type Finding } from '../../finding.ts'
import type { LoggedError } from '../../jwt/error-text.ts'
import type { DecodedToken } from '../../jwt/types.ts'
import { memo } from '../../memo.ts'
import { redact } from '../../text/redact.ts'
import { shorten } from '../../text/wording.ts'
import type { IncidentRequest, IncidentToken } from '../incident.ts'
import type { PartOpening } from '../open-part.ts'
import type { OpenedToken } from '../open-token.ts'
import type { PastePart } from '../paste/collector.ts'
import type { Judging, RequestReport } from '../types.ts'
import { asNote, checkRequest } from './checks.ts'
import { clerkAnswerer, isClerksBusiness } from './clerk.ts'
import { isIn, sentTokens } from './sent.ts'
import { summarize } from './summary.ts'

const MAX_URL_LENGTH = 2000
const FRONTEND_API = info('request-frontend-api', "This request goes to Clerk's Frontend API, not to your backend.")
/** Clerk's answer already says what its SDK makes of these. */
const COVERED_BY_CLERK = ['authorization-malformed', 'credentials-several', 'credential-missing']
/** These are why Clerk finds the wrong cookie or no token, so they come before its own reason. */
const CAUSES_OF_CLERKS_ANSWER = ['cookie-repeated', 'token-in-url', 'authorization-misnamed']

export interface OpenedRequest extends IncidentRequest {
  answer(judging: Judging): Answer | undefined
}

export interface RequestContext {
  opened: OpenedToken[]
  sdk?: ShownSdk
  errors: LoggedError[]
  /** The server's clock, where the paste states it. */
  statedTime(token?: DecodedToken): number | undefined
  /** The same tokens, ready to be judged. Their verdicts turn on the request's answer, so they come later. */
  judged(): IncidentToken[]
}

function besideClerk(general: Finding[], answer: Answer, { response }: PastePart): Finding[] {
  // Clerk's SDKs take a token with no scheme.
  const isCovered = ({ code }: Finding) =>
    COVERED_BY_CLERK.includes(code) || (code === 'authorization-no-scheme' && response?.status !== 401)
  const kept = general.filter((finding) => !isCovered(finding))
  const isCause = ({ code, severity }: Finding) =>
    answer.status !== 'signed-in' && severity !== 'info' && CAUSES_OF_CLERKS_ANSWER.includes(code)
  const others = kept.filter((finding) => !isCause(finding))
  return [...kept.filter(isCause), ...answer.findings, ...others, ...compareWithResponse(answer, response)]
}

/** Undefined where the part has no request, or one that has no credential, wasn't refused and isn't Clerk's business. */
export async function openRequest(
  part: PastePart,
  { opened, sdk, errors, statedTime, judged }: RequestContext,
  opening: PartOpening,
): Promise<OpenedRequest | undefined> {
  const { request: http, response, startedAt } = part
  if (!http) return undefined
  const tokens = opened.filter(({ found }) => !found.isReceived)
  const sent = sentTokens(http, tokens)
  const recorded = response && recordedAnswer(response)
  const status = response?.status
  const isToClerk = isFrontendApiCall(http)
  const answerAt =
    !isToClerk && isClerksBusiness(part, tokens, opening)
      ? await clerkAnswerer({ ...part, request: http }, { tokens, sent, sdk }, opening)
      : undefined
  const isRefused = status === 401 || status === 403 || recorded?.status === 'signed-out'
  const needsJwt = errors.some(({ row }) => row.check === 'form')
  const subject = { http, sent, isRefused, needsJwt, hasTokens: tokens.length > 0 }
  const general = isToClerk ? [FRONTEND_API] : checkRequest(subject)
  const hasCredential = opened.length > 0 || http.headers.has('authorization')
  // A HAR lists every refusal, even where it can't show the credentials. A line of an access log is left out.
  const isListed = isRefused && (startedAt !== undefined || !http.omits)
  if (!answerAt && !hasCredential && !isListed && general.length === 0) return undefined

  const at = statedTime(tokens.find(({ token }) => token.claims?.exp !== undefined)?.token) ?? startedAt
  const timeOf = ({ isPinned, nowMs }: Judging) => (isPinned ? undefined : at) ?? nowMs
  const url = shorten(redact(http.url.slice(0, 10 * MAX_URL_LENGTH)), MAX_URL_LENGTH)
  const facts = { method: shorten(http.method, 20), url, status, at: startedAt, recorded }
  const bearer = sent.find((each) => isIn('authorization', each))?.opened.found.token

  const latestAnswer = memo<Answer | undefined>()
  const answer = (judging: Judging) =>
    latestAnswer([judging.expected, timeOf(judging)], () => answerAt?.(judging.expected, timeOf(judging)))
  const decidingToken = (judging: Judging) => (answerAt ? answer(judging)?.token : bearer)

  function findingsFor(clerks: Answer | undefined): Finding[] {
    if (clerks) return besideClerk(general, clerks, part)
    // What the server accepted is no fault.
    return status !== undefined && status < 300 ? general.map(asNote) : general
  }

  function leadingToken(judging: Judging): IncidentToken | undefined {
    const candidates = judged().filter(({ opened: { found } }) => !found.isBystander)
    const received = candidates.findLast(({ opened: { found } }) => found.isReceived)
    if (isToClerk) return received
    const deciding = decidingToken(judging)
    return candidates.find(({ opened: { found } }) => found.token === deciding) ?? candidates[0]
  }

  function reportOn(judging: Judging): RequestReport {
    const clerks = answer(judging)
    const report = {
      ...facts,
      judgedAt: timeOf(judging),
      ...(clerks && { clerk: { status: clerks.status, reason: clerks.reason } }),
      findings: findingsFor(clerks),
    }
    const token = leadingToken(judging)
    const isIssued = !clerks && token?.opened.found.isReceived === true
    return { ...report, summary: summarize(report, token?.report(judging), isIssued) }
  }
  const latestReport = memo<RequestReport>()
  const report = (judging: Judging) => latestReport([judging.expected, timeOf(judging)], () => reportOn(judging))
  const isReported = hasCredential || isToClerk || answerAt !== undefined
  return { http, isReported, answer, decidingToken, report }
}
