import { error, warning, type Finding } from '../../finding.ts'
import { asList } from '../../jwt/checks/check.ts'
import type { Judgement } from '../../jwt/verify/types.ts'
import { numberOf, parseObject } from '../../text/json.ts'
import { anyOf, show } from '../../text/wording.ts'
import { issuedBeforeSignIn, severalInstances } from './carrier.ts'
import { CLIENT_UAT, DEV_BROWSER, isAmbiguous, SESSION } from './cookies.ts'
import { crossOriginSync, primaryAnswersSatellite, satelliteHasDomain, satelliteSync, signInTime } from './domains.ts'
import { handshakeReturn } from './handshake-rule.ts'
import { answerWithoutHandshake, otherSdksDiffer } from './other-sdk.ts'
import {
  causesIn,
  failureOf,
  needsHandshake,
  omittedCredentials,
  placeholder,
  refused,
  SIGNATURE_ASSUMED,
  signedIn,
  signedOut,
  unknown,
} from './outcomes.ts'
import type { Answer, Rule, Situation } from './types.ts'

const USE_HEADER =
  'From curl, a script or another origin, send "Authorization: Bearer" and a fresh token from getToken().'

function byToken(situation: Situation, judgement: Judgement, place: string, notes: Finding[]): Answer {
  const failure = failureOf(judgement)
  if (!failure) return signedIn(judgement, place)
  if (failure.reason === 'token-invalid' && !/^ey|\./.test(judgement.token)) {
    const value = /^(?:undefined|null|\[object|Bearer)$/.test(judgement.token) ? show(judgement.token) : 'a value'
    return signedOut(
      error(
        'token-invalid',
        `Clerk reads ${value} from ${place}, and that isn't a JWT.`,
        'Send what getToken() resolves to, once the user is signed in.',
      ),
    )
  }
  const signature = judgement.checks.findIndex(({ name, status }) => name === 'Signature' && status === 'unknown')
  if (signature !== -1 && signature < judgement.checks.indexOf(failure)) notes.push(SIGNATURE_ASSUMED)
  return refused(situation, judgement, failure)
}

/** The header wins over all cookies, whatever it holds. */
const headerToken: Rule = (situation, notes) => {
  const { bearer, judge, http } = situation
  const place = 'the Authorization header'
  if (bearer) return placeholder(bearer, place) ?? byToken(situation, judge(bearer), place, notes)
  if (http.headers.get('authorization')) {
    const message = `Clerk ignores the Authorization header, because it doesn't start with "Bearer ".`
    notes.push(warning('authorization-malformed', message, 'Send exactly "Bearer", one space and the token.'))
  }
  return undefined
}

const takesSessions: Rule = ({ settings: { acceptsToken = 'any' } }) => {
  const accepted = asList(acceptsToken)
  if (acceptsToken === 'any' || accepted.includes('session_token')) return undefined
  const message = `The request has no bearer token. Cookies carry only session tokens, and your backend accepts ${accepted.length > 0 ? `only ${anyOf(accepted)}` : 'no type at all'}.`
  const cause = error('token-type-mismatch', message, 'Send the token in the Authorization header.')
  return signedOut(cause, Array.isArray(acceptsToken) ? cause.code : 'No token in header')
}

const credentialsAreRecorded: Rule = ({ http }) => http.omits && omittedCredentials(http)

/** An app that sends the token in a place of its own, as a WebSocket must, also verifies it by itself. */
function answerForMisplaced({ misplaced, bearer, handshake, cookies, recorded }: Situation): Answer | undefined {
  const hasSessionCookie = [...cookies.all.keys()].some((name) => name.startsWith(SESSION))
  if (!misplaced || bearer || handshake || hasSessionCookie || recorded) return undefined
  const message = `Clerk's middleware doesn't look in ${misplaced.place}, so the answer depends on your own code.`
  return { ...unknown(message, 'Read the token there, and pass it to verifyToken().'), token: misplaced.token }
}

const oneInstance: Rule = ({ cookies }) =>
  isAmbiguous(cookies) ? { status: 'unknown', reason: null, findings: [severalInstances(cookies)] } : undefined

/** A development instance is on another site than the app, so an id stands in for its cookies. */
const developmentBrowser: Rule = (situation) => {
  const { isDevelopment, url, cookies, suffix } = situation
  if (!isDevelopment) return undefined
  if (url.searchParams.has(DEV_BROWSER)) {
    const message = `The URL has a ${DEV_BROWSER} parameter, so Clerk redirects to move it into a cookie.`
    return needsHandshake(
      situation,
      error('dev-browser-sync', message, 'Leave that parameter out of links and API calls.'),
    )
  }
  if (cookies.all.get(DEV_BROWSER + suffix)) return undefined
  const message = `A development instance needs the ${DEV_BROWSER + suffix} cookie, and the request doesn't have it.`
  return needsHandshake(situation, error('dev-browser-missing', message, USE_HEADER))
}

/** The token and the time of the last sign-in must both be there. */
const bothCookies: Rule = (situation) => {
  const { cookies, suffix } = situation
  const [session, uat] = [SESSION + suffix, CLIENT_UAT + suffix]
  const hasToken = Boolean(cookies.all.get(session))
  if (signInTime(situation) !== 0) {
    if (hasToken) return undefined
    const message = `${uat} says that a user is signed in, but the request has no ${session} cookie.`
    const fix = `Browsers send ${session} only to the host that set it, and drop it if it's over 4 KB. ${USE_HEADER}`
    return needsHandshake(situation, error('client-uat-but-no-session-token', message, fix))
  }
  const uatState =
    cookies.all.get(uat) === '0' ? `${uat} is 0, which means that the user signed out` : `no ${uat} cookie`
  if (hasToken)
    return needsHandshake(
      situation,
      error('session-token-but-no-client-uat', `The request has ${session}, but ${uatState}.`, USE_HEADER),
    )
  const message = `The request has no bearer token, no ${session} cookie, and ${uatState}.`
  const fix = `If the user is signed in, the cookies didn't reach this host. From another origin, send "Authorization: Bearer" and the token from getToken().`
  return signedOut(error('session-token-and-uat-missing', message, fix))
}

function cookieToken(situation: Situation, notes: Finding[]): Answer {
  const { cookies, suffix, judge } = situation
  const place = `cookie ${SESSION + suffix}`
  const token = cookies.all.get(SESSION + suffix)!
  const shortened = placeholder(token, place)
  if (shortened) return shortened
  const judgement = judge(token, { acceptsToken: 'session_token' })
  const claims = parseObject(judgement.payloadText)
  const unreadable = failureOf(judgement, (name) => name === 'Format')
  if (unreadable || !claims) {
    const findings = unreadable
      ? causesIn(unreadable)
      : [error('token-invalid', `The value of ${place} is not a JWT.`, USE_HEADER)]
    return { status: 'signed-out', reason: 'token-invalid', findings, token }
  }
  if (judgement.reason !== 'token-type-mismatch' && numberOf(claims.iat) < signInTime(situation)) {
    const cause = issuedBeforeSignIn(numberOf(claims.iat), signInTime(situation), CLIENT_UAT + suffix)
    return { ...needsHandshake(situation, cause), token }
  }
  const sync = failureOf(judgement) ? undefined : crossOriginSync(situation)
  if (!sync) return byToken(situation, judgement, place, notes)
  if (judgement.signature !== 'valid') notes.push(SIGNATURE_ASSUMED)
  return { ...sync, token }
}

/** In the order in which they decide. */
const RULES: Rule[] = [
  satelliteHasDomain,
  headerToken,
  takesSessions,
  handshakeReturn,
  credentialsAreRecorded,
  oneInstance,
  satelliteSync,
  primaryAnswersSatellite,
  developmentBrowser,
  bothCookies,
]

/** The patterns of organizationSyncOptions are unknown here, so only the response can show that one matched. */
function organizationSync({ recorded }: Situation, { status, token }: Answer): Answer | undefined {
  if (recorded?.reason !== 'active-organization-mismatch' || (status !== 'signed-in' && status !== 'unknown'))
    return undefined
  const message = "The URL names a different organization from the session's active one, so Clerk redirects to switch."
  const fix =
    "That's normal with organizationSyncOptions. If it repeats, check that the user is a member of that organization."
  return {
    status: 'handshake',
    reason: recorded.reason,
    findings: [warning('active-organization-mismatch', message, fix)],
    token,
  }
}

/** What authenticateRequest() of @clerk/backend 3.27 gives. It knows nothing of what Clerk's API would say. */
function answerWithHandshake(situation: Situation): Answer {
  const notes: Finding[] = []
  let answer: Answer | undefined
  for (const rule of RULES) answer ??= rule(situation, notes)
  answer ??= cookieToken(situation, notes)
  answer = organizationSync(situation, answer) ?? answer
  // A header's token is judged alike by every instance.
  if (situation.assumption && !situation.bearer && answer.status !== 'unknown') notes.push(situation.assumption)
  return { ...answer, findings: [...answer.findings, ...notes, ...otherSdksDiffer(situation, answer)] }
}

/** The answer of the SDK that the paste shows, or else of the JavaScript one. */
export function answerRequest(situation: Situation): Answer {
  const { sdk } = situation
  return (
    answerForMisplaced(situation) ??
    (sdk?.reads ? answerWithoutHandshake(situation, sdk) : answerWithHandshake(situation))
  )
}
