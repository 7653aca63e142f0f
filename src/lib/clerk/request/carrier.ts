import { error, info, warning, type Finding } from '../../finding.ts'
import type { Credentials } from '../../jwt/types.ts'
import { duration, utc } from '../../text/time.ts'
import { listOf, show } from '../../text/wording.ts'
import { bearerOf, claimsIn, CLIENT_UAT, isAmbiguous, SESSION, type ClerkCookies } from './cookies.ts'

export const ignoredCookie = (cause: string) =>
  warning('request-token-ignored', `Clerk never looks at this cookie: ${cause}.`)

export const severalInstances = ({ families }: ClerkCookies) =>
  info(
    'request-several-instances',
    `The request has cookies from ${families} Clerk instances, and we can't tell which one is yours.`,
    'Add your publishable key to Key.',
  )

const SEND_FRESH_TOKEN =
  'Clerk redirects a page load to a handshake, and treats a fetch as signed out. Send a fresh token in the Authorization header.'

export function issuedBeforeSignIn(iat: number, signedInAt: number, cookie: string): Finding {
  const message = `The token was issued ${duration((signedInAt - iat) * 1000)} before the last sign-in (${cookie}, ${utc(signedInAt * 1000)}).`
  return error('session-token-iat-before-client-uat', message, SEND_FRESH_TOKEN)
}

function signInProblem(token: string, cookies: ClerkCookies['all'], suffix: string): Finding[] {
  const name = CLIENT_UAT + suffix
  const uat = cookies.get(name)
  if (uat === undefined) {
    return [
      warning(
        'client-uat-missing',
        `The paste has no ${name} cookie. If the request really had none, Clerk's JavaScript SDK ignores this token.`,
        SEND_FRESH_TOKEN,
      ),
    ]
  }
  if (Number(uat) === 0)
    return [
      error('session-token-but-no-client-uat', `${name} is 0, which means that the user signed out.`, SEND_FRESH_TOKEN),
    ]
  const iat = claimsIn(token)?.iat
  return typeof iat === 'number' && iat < Number(uat) ? [issuedBeforeSignIn(iat, Number(uat), name)] : []
}

function headerFindings(token: string, authorization: string, sessionCookies: string[]): Finding[] {
  const read = bearerOf(authorization)
  // The paste may have wrapped the token, or put text after it.
  if (read && read.length > 'Bearer'.length && (token.startsWith(read) || read.startsWith(token))) {
    const message = `Clerk reads this Authorization header, and ignores ${listOf(sessionCookies)}.`
    return sessionCookies.length > 0 ? [info('request-header-wins', message)] : []
  }
  const before = authorization.slice(0, authorization.indexOf(token.slice(0, 12)))
  const effect = read ? 'fails with token-invalid' : 'ignores the header'
  const message = `The Authorization header has ${show(before)} before the token. If it was really sent like this, Clerk ${effect}.`
  return [warning('authorization-malformed', message, 'Send exactly "Bearer", one space and the token.')]
}

/** Whether Clerk reads this token from among a request's header and cookies, and what they then say against it. */
export function carrierFindings(
  token: string,
  { authorization, cookies: sent }: Credentials,
  clerkCookies: ClerkCookies,
  suffix: string,
): Finding[] {
  const { all: cookies, instance, suffix: own } = clerkCookies
  const isSession = (name: string) => /^__session(_[\w-]{8})?$/.test(name)
  const sessionCookies = [...cookies.keys()].filter(isSession).reverse()
  const holders = sent.filter(([, value]) => value === token).map(([name]) => name)
  const read = bearerOf(authorization)
  const isInHeader =
    authorization?.includes(token.slice(0, 12)) && (holders.length === 0 || authorization.includes(token.slice(-20)))
  if (isInHeader && (read || holders.length === 0)) return headerFindings(token, authorization!, sessionCookies)

  const ignored = (cause: string) => [ignoredCookie(cause)]
  if (!holders.some(isSession))
    return holders.length > 0 && sessionCookies.length === 0 && !read ? ignored(`it reads only ${SESSION}`) : []
  if (read) return ignored('the Authorization header wins, whatever it holds')

  if (isAmbiguous(clerkCookies)) return [severalInstances(clerkCookies)]
  const assumption =
    own && !instance ? ` (if ${own} is your instance's suffix; add your publishable key to Key to be sure)` : ''
  if (cookies.get(SESSION + suffix) !== token) {
    return ignored(`it reads ${holders.includes(SESSION + suffix) ? 'the first ' : ''}${SESSION + suffix}${assumption}`)
  }
  const choice =
    own && sessionCookies.length > 1
      ? [info('request-cookie-used', `Clerk reads ${SESSION + suffix}${assumption}.`)]
      : []
  return [...signInProblem(token, cookies, suffix), ...choice]
}
