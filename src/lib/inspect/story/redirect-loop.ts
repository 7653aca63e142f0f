import { isError, type Finding } from '../../finding.ts'
import { shorten } from '../../text/wording.ts'
import { arrowsOf } from './arrows.ts'
import { indexesOf, reasonOf, type Visit } from './hop.ts'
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

type Cause = Pick<Finding, 'message' | 'headline' | 'about' | 'compared' | 'fix'>

const roundsOf = ({ redirects, handshakes }: Loop) => (redirects.length >= handshakes.length ? redirects : handshakes)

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
  'Check that the secret key (or jwtKey) and the publishable key come from the same instance. The server\'s log has the error after "unable to resolve handshake".'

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

/** The cause where no pattern explains the loop. */
function ownCause(loop: Loop, last: Visit): Cause {
  const rejection = rejectionOf(loop)
  if (rejection) {
    const { message, headline = message, about, compared, fix = KEYS_FIX } = rejection
    const opening = 'The new token from Clerk fails too.'
    return { message: `${opening} ${message}`, headline: `${opening} ${headline}`, about, compared, fix }
  }
  const reason = reasonOf(last)
  const fix = FIXES.find(([pattern]) => pattern.test(reason ?? ''))?.[1] ?? KEYS_FIX
  const isSanitized = last.hop.request.omits !== undefined
  const limit = isSanitized ? 'this copy has no cookies to show why' : "these requests don't show why"
  return {
    message: `Your server keeps asking for a handshake${reason ? ` (${shorten(reason, 80)})` : ''}, and ${limit}.`,
    fix: isSanitized ? `Export the HAR with sensitive data. ${fix}` : fix,
  }
}

export function tellLoop(loop: Loop, patterns: Pattern[]): Pattern {
  const rounds = roundsOf(loop)
  const last = rounds.at(-1)!
  const refusals = indexesOf([...rounds, ...(loop.end ? [loop.end] : [])])
  // The first redirect may have any harmless reason. The cause is what the handshake did not cure.
  const repeated = new Set(refusals.slice(1))
  const pattern = patterns.find((each) => each.refusals.some((index) => repeated.has(index)))
  const { message, headline = message, about, compared, fix } = pattern ?? ownCause(loop, last)
  const page = shorten(loop.page.replace(/^\w+:\/\//, ''), 80)
  const shown = indexesOf([rounds[0]!, loop.handshakes[0] ?? last, rounds[1]!, loop.end ?? last])
  return {
    code: 'story-redirect-loop',
    message: `Redirect loop: ${page} went through Clerk's handshake ${rounds.length} times. ${message}`,
    headline,
    about,
    compared,
    fix,
    requests: [...shown, ...(pattern?.requests.slice(0, 2) ?? [])],
    refusals,
    loop: { page, rounds: rounds.length, ...arrowsOf(loop.redirects.at(-1), loop.handshakes.at(-1), loop.end) },
  }
}
