import { warning, type Finding } from '../../finding.ts'
import { textOf } from '../../text/json.ts'
import { hostOfRegion, TINYBIRD_API_HOST, usualNameOf } from '../../tinybird/token/region.ts'
import type { OpenedToken } from '../open-token.ts'

const SUPABASE_HOST = /\b[a-z\d]{1,40}\.supabase\.co\b/
const WRONG_HOST = { about: 'transport', explains: ['transport', 'format', 'signature', 'kid', 'key'] }

/** The one host of a service that takes a token. */
interface Home {
  host: string
  /** Matches every host of that service. */
  serviceHost: RegExp
  /** What the token belongs to, in words. */
  owner: string
}

function homeOf({ token: { claims = {} }, classification }: OpenedToken): Home | undefined {
  if (classification.recognition.kind === 'tinybird_static') {
    const region = textOf(claims.host) ?? ''
    const host = hostOfRegion(region)
    return host ? { host, serviceHost: TINYBIRD_API_HOST, owner: `Tinybird's region ${region}` } : undefined
  }
  if (classification.vendor?.name !== 'Supabase') return undefined
  const project = textOf(claims.ref)
  const host = SUPABASE_HOST.exec(project ? `${project}.supabase.co` : (textOf(claims.iss) ?? ''))?.[0]
  return host ? { host, serviceHost: SUPABASE_HOST, owner: `the Supabase project ${host.split('.')[0]}` } : undefined
}

/** `text` is the host of a request, or pasted settings that name one. It says nothing if any host in it fits. */
export function checkHost(opened: OpenedToken, text: string): Finding[] {
  const home = homeOf(opened)
  if (!home) return []
  const hosts = text.match(new RegExp(home.serviceHost, 'g')) ?? []
  const [called] = hosts
  if (!called || hosts.some((host) => usualNameOf(host) === home.host)) return []
  const message = `The token belongs to ${home.owner}, but it's used with ${called}.`
  return [
    {
      ...warning(
        'token-host-mismatch',
        message,
        `Call https://${home.host}, or use a token that was made for ${called}.`,
      ),
      ...WRONG_HOST,
      compared: { actual: called, actualLabel: 'Host called', expected: home.host, expectedLabel: "Token's host" },
    },
  ]
}

/** Clerk's session token is for the user's own backend. These two APIs are often sent it, and take others. */
export function checkSessionTokenHost({ classification }: OpenedToken, host: string): Finding[] {
  if (classification.recognition.kind !== 'session_token') return []
  const misplaced = (api: string, fix: string) => [
    { ...warning('token-host-mismatch', `${api} doesn't take a Clerk session token.`, fix), ...WRONG_HOST },
  ]
  if (host === 'api.clerk.com')
    return misplaced("Clerk's Backend API", 'Call it from your server, with the secret key.')
  if (!TINYBIRD_API_HOST.test(host)) return []
  return misplaced('Tinybird', 'Send a Tinybird JWT. Make one with getToken({ template }), or sign it on your server.')
}
