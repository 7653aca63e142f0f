import { duration } from '../../text/time.ts'
import { shorten } from '../../text/wording.ts'
import { reasonInWords } from '../request/summary.ts'
import { reasonOf, type Visit } from './hop.ts'
import type { Arrow, LoopSequence } from './types.ts'

type Reply = Pick<Arrow, 'label' | 'tone'>

function serverReply(visit: Visit): Reply {
  const { status, startsHandshake, isSignedOut, isRefused } = visit.hop
  let outcome = isSignedOut ? 'signed out' : undefined
  if (startsHandshake)
    outcome = reasonInWords(reasonOf(visit))?.replace(/^(?=expired|not yet)/, 'token ') ?? 'handshake'
  const isBad = isRefused || isSignedOut || status >= 400
  return { label: [status || 'No answer', outcome].filter(Boolean).join(', '), tone: isBad ? 'bad' : 'plain' }
}

function clerkReply({ hop, step }: Visit): Reply {
  const received = step.tokens.filter(({ isSent }) => !isSent)
  const { iat, exp } = received.findLast(({ report }) => report.kind === 'session_token')?.token.claims ?? {}
  if (typeof iat === 'number' && typeof exp === 'number')
    return { label: `New token, good for ${duration((exp - iat) * 1000)}`, tone: 'good' }
  if (received.some(({ report }) => report.kind === 'handshake_token')) return { label: 'No session', tone: 'bad' }
  return hop.status >= 400 ? { label: String(hop.status), tone: 'bad' } : { label: 'Back to the page', tone: 'plain' }
}

const exchangeWith = (party: Arrow['to'], { index }: Visit, label: string, reply: Reply): Arrow[] => [
  { from: 'browser', to: party, label, tone: 'plain', request: index },
  { from: party, to: 'browser', ...reply, request: index },
]

function withServer(visit: Visit | undefined): Arrow[] {
  if (!visit) return []
  const { request, url } = visit.hop
  return exchangeWith('server', visit, `${request.method} ${shorten(url.pathname, 40)}`, serverReply(visit))
}

/** One round of a loop, and the server's last answer. A record may lack any of the three. */
export function arrowsOf(redirect?: Visit, handshake?: Visit, end?: Visit): Pick<LoopSequence, 'round' | 'end'> {
  const withClerk = handshake ? exchangeWith('clerk', handshake, 'Handshake', clerkReply(handshake)) : []
  return { round: [...withServer(redirect), ...withClerk], end: withServer(end).slice(1) }
}
