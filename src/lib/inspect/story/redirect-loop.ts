import { isError } from '../../finding.ts'
import { shorten } from '../../text/wording.ts'
import { indexesOf, type Visit } from './hop.ts'
import type { Pattern } from './types.ts'

/** Two handshakes in a row can be in order, each for its own reason. The SDK gives up after three. */
const MIN_ROUNDS = 3
const MAX_PAUSE_MS = 10_000

/** One page's handshakes, with no answer from the page between them. */
export interface Loop {
  page: string
  /** The page's redirects, and the calls to the Frontend API. A record may have only one of the two. */
  redirects: Visit[]
  handshakes: Visit[]
  latest: Visit
  end?: Visit
}

const roundsOf = ({ redirects, handshakes }: Loop) => (redirects.length >= handshakes.length ? redirects : handshakes)
const reasonOf = ({ hop, step }: Visit) => hop.reason ?? step.report.clerk?.reason ?? undefined

function repeats(loop: Loop): boolean {
  const rounds = roundsOf(loop)
  return rounds.length >= MIN_ROUNDS && new Set(rounds.map(reasonOf)).size < rounds.length
}

/** The longest one. */
export function findLoop(visits: Visit[]): Loop | undefined {
  const all: Loop[] = []
  const open = new Map<string, Loop>()
  for (const visit of visits) {
    const { hop } = visit
    const page = hop.handshakeFor ?? hop.page
    let loop = open.get(page)
    if (loop && (hop.startedAt ?? NaN) - (loop.latest.hop.endedAt ?? NaN) > MAX_PAUSE_MS) loop = undefined
    if (!hop.startsHandshake && !hop.handshakeFor) {
      // In development the page redirects once more, to take the handshake out of its URL.
      if (!loop || hop.location?.pathname === hop.url.pathname) continue
      loop.end = visit
      open.delete(page)
      continue
    }
    if (!loop) {
      loop = { page, redirects: [], handshakes: [], latest: visit }
      open.set(page, loop)
      all.push(loop)
    }
    loop.latest = visit
    const rounds = hop.handshakeFor ? loop.handshakes : loop.redirects
    const isInParallel = (hop.startedAt ?? NaN) < (rounds.at(-1)?.hop.endedAt ?? NaN)
    if (!isInParallel) rounds.push(visit)
  }
  return all.filter(repeats).sort((a, b) => roundsOf(b).length - roundsOf(a).length)[0]
}

const KEYS_FIX =
  'Check that the secret key (or jwtKey) and the publishable key are of one instance. The server\'s log has the error, after "unable to resolve handshake".'

/** What to look at where only the reason is known. */
const FIXES: [reason: RegExp, fix: string][] = [
  [
    /^satellite|^primary/,
    "Check that this domain is the instance's primary or one of its satellites, and isSatellite.",
  ],
  [/^active-organization/, 'Check that the organization in the URL exists, and that the user is a member.'],
  [/^dev-browser/, 'Check that the browser keeps the __clerk_db_jwt cookie. In an iframe on another site it may not.'],
  [/-nbf|-in-the-future/, "Check the server's clock: it seems to be behind."],
  [/-expired/, `${KEYS_FIX} Check its clock too.`],
]

/** A fault in what the handshake brought back, by the settings on the form. */
function rejectionOf({ redirects }: Loop) {
  const stale = new Set(redirects[0]?.step.tokens.map(({ token }) => token.text))
  return (redirects.at(-1)?.step.tokens ?? [])
    .filter(({ token, report, isSent }) => isSent && !stale.has(token.text) && report.verdict === 'rejected')
    .flatMap(({ report }) => report.findings)
    .find(isError)
}

export function tellLoop(loop: Loop, patterns: Pattern[]): Pattern {
  const rounds = roundsOf(loop)
  const last = rounds.at(-1)!
  const reason = reasonOf(last)
  const explains = indexesOf([...rounds, ...(loop.end ? [loop.end] : [])])
  // The first redirect may have any harmless reason. The cause is what the handshake did not cure.
  const repeated = new Set(explains.slice(1))
  const cause = patterns.find((pattern) => pattern.explains.some((index) => repeated.has(index)))
  const opening = `Redirect loop: ${shorten(loop.page.replace(/^\w+:\/\//, ''), 80)} went through Clerk's handshake ${rounds.length} times`
  const shown = indexesOf([rounds[0]!, loop.handshakes[0] ?? last, rounds[1]!, loop.end ?? last])
  const told = (ending: string, fix: string | undefined, requests = shown): Pattern => ({
    code: 'story-redirect-loop',
    clause: opening + ending,
    fix,
    requests,
    explains,
  })
  if (cause) return told(` because ${cause.clause}`, cause.fix, [...shown, ...cause.requests.slice(0, 2)])
  const stated = reason ? `, last for ${shorten(reason, 80)}` : ''
  const rejection = rejectionOf(loop)
  if (rejection) {
    const fault = rejection.message.replace(/\.$/, '')
    return told(`${stated}, and what it brought back fails here (${fault})`, rejection.fix ?? KEYS_FIX)
  }
  const fix = FIXES.find(([pattern]) => pattern.test(reason ?? ''))?.[1] ?? KEYS_FIX
  const isSanitized = last.hop.request.omits !== undefined
  return isSanitized
    ? told(`${stated}; the record has no cookies to show why`, `Export the HAR with sensitive data. ${fix}`)
    : told(`${stated}; the record does not show why`, fix)
}
