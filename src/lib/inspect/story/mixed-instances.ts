import { isClerkIssuer, isDevelopmentIssuer } from '../../clerk/recognize.ts'
import type { DecodedToken } from '../../jwt/types.ts'
import { shorten, show } from '../../text/wording.ts'
import { append, indexesOf, isHandshakeUrl, isSuccess, type Visit } from './hop.ts'
import type { Pattern } from './types.ts'

const FIX =
  'Give the frontend and the backend the publishable and secret keys of the same instance, then clear the cookies.'

/** What shows the instance that a server is set up for. */
interface Home {
  issuer: string
  kid?: unknown
  index: number
}

const issuerOf = (token: DecodedToken) => String(token.claims?.iss)
const nameOf = (issuer: string) => shorten(issuer.replace('https://', ''), 80)

/** The session token that counts. On localhost other instances' cookies often come along, and then it is unknown. */
function tokenOf({ hop, step }: Visit): DecodedToken | undefined {
  const authorization = hop.request.headers.get('authorization')
  let found: DecodedToken | undefined
  for (const { token, isSent } of step.tokens) {
    if (!isSent || !isClerkIssuer(token.claims?.iss)) continue
    if (authorization && !authorization.includes(token.text)) continue
    if (found && issuerOf(found) !== issuerOf(token)) return undefined
    found = token
  }
  return found
}

function homeOf(visits: Visit[]): Home | undefined {
  const redirect = visits.find(({ hop }) => isHandshakeUrl(hop.location) && isClerkIssuer(hop.location?.origin))
  if (redirect) return { issuer: redirect.hop.location!.origin, index: redirect.index }
  // A page may be public, so only a token in the header shows what the server takes.
  for (const visit of visits) {
    const token = isSuccess(visit.hop) && visit.hop.request.headers.has('authorization') && tokenOf(visit)
    if (token) return { issuer: issuerOf(token), kid: token.header.kid, index: visit.index }
  }
  return undefined
}

/** A production instance has a host for each satellite domain, so there only the kid tells two apart. */
function isForeign(token: DecodedToken, home: Home): boolean {
  const issuer = issuerOf(token)
  if (issuer === home.issuer) return false
  if (isDevelopmentIssuer(issuer) || isDevelopmentIssuer(home.issuer)) return true
  return home.kid !== undefined && home.kid !== token.header.kid
}

function foreignTokens(visits: Visit[], refused: Visit[]): Pattern | undefined {
  const home = homeOf(visits)
  const foreign = refused.filter((visit) => home && isForeign(tokenOf(visit)!, home))
  const [first] = foreign
  // One handshake replaces a cookie that another project left behind.
  if (!home || !first || (foreign.length === 1 && first.hop.startsHandshake)) return undefined
  const [actual, expected] = [nameOf(issuerOf(tokenOf(first)!)), nameOf(home.issuer)]
  return {
    code: 'story-instances-mixed',
    message: `Two Clerk instances are mixed up: ${first.hop.host} uses ${expected}, but got a token from ${actual}.`,
    headline: 'Your frontend and your server use different Clerk instances.',
    about: 'iss',
    compared: { actual, actualLabel: 'Token is from', expected, expectedLabel: 'Your server uses' },
    fix: FIX,
    requests: [home.index, ...indexesOf(foreign.slice(0, 2))],
    refusals: indexesOf(foreign),
  }
}

function unknownKids(refused: Visit[]): Pattern | undefined {
  const missed = refused.filter(({ hop }) => hop.reason === 'jwk-kid-mismatch')
  const [first] = missed
  const token = first && tokenOf(first)
  if (!token) return undefined
  return {
    code: 'story-instances-mixed',
    message: `Two Clerk instances seem to be mixed up: ${first.hop.host} finds no key ${show(token.header.kid)} for the tokens from ${nameOf(issuerOf(token))}.`,
    headline: "Your server's secret key seems to be from a different Clerk instance than the token.",
    about: 'kid',
    fix: FIX,
    requests: indexesOf(missed.slice(0, 2)),
    refusals: indexesOf(missed),
  }
}

export function mixedInstances(visits: Visit[]): Pattern[] {
  const byHost = new Map<string, Visit[]>()
  for (const visit of visits) if (!visit.hop.isFrontendApi) append(byHost, visit.hop.host, visit)
  return [...byHost.values()].flatMap((ofHost) => {
    const refused = ofHost.filter((visit) => visit.hop.isRefused && tokenOf(visit))
    return refused.length > 0 ? (foreignTokens(ofHost, refused) ?? unknownKids(refused) ?? []) : []
  })
}
