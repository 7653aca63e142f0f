import { warning, type Finding } from '../../finding.ts'
import { headerOf, parseUrl, UNKNOWN_ORIGIN, type HttpResponse } from '../../http/exchange.ts'
import { shorten } from '../../text/wording.ts'
import type { Answer, RecordedAnswer } from './types.ts'

export function recordedAnswer(response: HttpResponse): RecordedAnswer | undefined {
  const location = headerOf(response, 'location')
  const redirectReason =
    (location && parseUrl(location, UNKNOWN_ORIGIN)?.searchParams.get('__clerk_hs_reason')) || undefined
  const status = headerOf(response, 'x-clerk-auth-status') ?? (redirectReason && 'handshake')
  const reason = headerOf(response, 'x-clerk-auth-reason') || redirectReason
  return status || reason
    ? { status: status && shorten(status, 20), reason: reason && shorten(reason, 100) }
    : undefined
}

const inWords = (status: string, reason?: string | null) => `${status.replace('-', ' ')}${reason ? ` (${reason})` : ''}`

/** Releases of the SDK differ in what they append about the refresh. */
const stemOf = (reason: string | null) => reason?.replace(/-refresh-.*/, '')

function difference(answer: Answer, response: HttpResponse): string | undefined {
  const { status, reason } = recordedAnswer(response) ?? {}
  if (status || reason) {
    const agrees = (status ?? answer.status) === answer.status && (!reason || stemOf(reason) === stemOf(answer.reason))
    return agrees ? undefined : inWords(status ?? 'not signed in', reason)
  }
  // A public route answers 200 to anyone, so only these say something.
  const isAtOdds =
    answer.status === 'signed-in' ? response.status === 401 : answer.status !== 'signed-out' && response.status === 200
  return isAtOdds ? String(response.status) : undefined
}

export function compareWithResponse(answer: Answer, response: HttpResponse | undefined): Finding[] {
  const recorded = response && answer.status !== 'unknown' && !response.isCached && difference(answer, response)
  if (!recorded) return []
  const message = `The server answered ${recorded}, but the settings here give ${inWords(answer.status, answer.reason)}.`
  const fix = "Your server's settings seem to differ from the ones here, or this route doesn't use Clerk."
  return [warning('response-differs', message, fix)]
}
