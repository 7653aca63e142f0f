import type { RequestReport, TokenReport } from '../types.ts'

/** A request in a mark and a word or two, for its row in a list. */
export interface RequestSummary {
  mark: 'ok' | 'warning' | 'error' | 'unknown'
  text: string
}

const REASONS: [reason: RegExp, words: string][] = [
  [/expired/, 'expired'],
  [/-nbf|not-active-yet|in-the-future/, 'not yet valid'],
  [/signature/, 'bad signature'],
  [/kid-/, 'unknown key'],
  [/audience/, 'wrong audience'],
  [/issuer/, 'wrong issuer'],
  [/authorized-parties/, 'wrong origin'],
  [/^dev-browser/, 'no dev browser'],
  [/but-no-session-token/, 'no session cookie'],
  [/no-client-uat/, 'no sign-in cookie'],
  [/before-client-uat/, 'old token'],
  [/^satellite|^primary/, 'domain sync'],
  [/^active-organization/, 'other organization'],
]

export const reasonInWords = (reason: string | null | undefined) =>
  REASONS.find(([pattern]) => pattern.test(reason ?? ''))?.[1]

function byClerk({ clerk, recorded, status }: Omit<RequestReport, 'summary'>): RequestSummary | undefined {
  const answer = recorded?.status ?? clerk?.status
  if (answer === 'signed-in') return { mark: 'ok', text: 'signed in' }
  if (answer === 'throws') return { mark: 'error', text: 'Clerk throws' }
  if (answer === 'handshake')
    return { mark: 'warning', text: reasonInWords(recorded?.reason ?? clerk?.reason) ?? 'handshake' }
  // A public page answers a visitor who is signed out.
  if (answer === 'signed-out') return { mark: status === undefined ? 'error' : 'warning', text: 'signed out' }
  return undefined
}

function byToken(token: TokenReport | undefined): RequestSummary {
  if (!token) return { mark: 'unknown', text: 'no token' }
  if (token.verdict === 'rejected') return { mark: 'error', text: reasonInWords(token.reason) ?? 'rejected' }
  return token.verdict === 'accepted' ? { mark: 'ok', text: 'accepted' } : { mark: 'unknown', text: 'unverified' }
}

/** `token` is the one that the request rests on, or else the one that its response hands out. */
export function summarize(
  report: Omit<RequestReport, 'summary'>,
  token: TokenReport | undefined,
  isIssued: boolean,
): RequestSummary {
  const summary = isIssued ? { ...byToken(token), text: 'new token' } : (byClerk(report) ?? byToken(token))
  const { status = 0 } = report
  if (status < 400) return summary
  const isExplained = summary.mark === 'error' || summary.mark === 'warning' || !token
  if (isExplained) return { ...summary, mark: 'error' }
  return { mark: 'error', text: status === 401 || status === 403 ? 'refused' : 'failed' }
}
