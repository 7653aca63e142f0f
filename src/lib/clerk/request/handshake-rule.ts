import { error, warning } from '../../finding.ts'
import type { Judgement } from '../../jwt/verify/types.ts'
import { parseObject } from '../../text/json.ts'
import { DAY_MS } from '../../text/time.ts'
import { sessionsIn } from '../handshake.ts'
import { CLERK_CATEGORY } from '../recognize.ts'
import {
  causesIn,
  failureOf,
  handshakeSkipped,
  isTimeFailure,
  placeholder,
  SIGNATURE_ASSUMED,
  signedIn,
  signedOut,
  throws,
  unknown,
} from './outcomes.ts'
import type { Rule } from './types.ts'

const NONCE = '__clerk_handshake_nonce'
const PLACE = 'the handshake'
const DEVELOPMENT_SKEW_MS = DAY_MS
/** A handshake token's claims are not checked. */
const ENVELOPE_CHECKS = ['Format', 'cat', 'typ', 'alg', 'jwtKey', 'Signature']

/** In a handshake, the SDK lets every category through but a machine's. */
function sessionFailure(judgement: Judgement) {
  const isMachine = parseObject(judgement.headerText)?.cat === CLERK_CATEGORY.m2m
  return failureOf(judgement, (name) => name !== 'cat' || isMachine)
}

/** On the way back from Clerk, the cookies that the handshake sets count in place of the request's own. */
export const handshakeReturn: Rule = ({ url, cookies, handshake, isDevelopment, judge }, notes) => {
  if (url.searchParams.get(NONCE) || cookies.all.get(NONCE)) {
    return unknown(
      `The request comes back from a handshake with ${NONCE}. Only Clerk's API can turn that into a session.`,
      'Look at X-Clerk-Auth-Reason and Set-Cookie in the response for the result.',
    )
  }
  if (!handshake) return undefined
  const shortened = placeholder(handshake, PLACE)
  if (shortened) return shortened

  const envelope = judge(handshake, { acceptsToken: 'any' })
  const broken = failureOf(envelope, (name) => ENVELOPE_CHECKS.includes(name))
  if (broken && isDevelopment) {
    const message = `The handshake token does not verify, and in development the SDK throws. ${causesIn(broken)[0]?.message}`
    return {
      ...throws(
        message,
        "Give the server the publishable and secret keys of the same instance, then clear the browser's cookies.",
      ),
      token: handshake,
    }
  }
  if (broken) {
    notes.push(handshakeSkipped('The handshake token does not verify', broken))
    return undefined
  }

  const session = sessionsIn(parseObject(envelope.payloadText)).at(-1)
  if (!session) {
    if (envelope.signature !== 'valid') notes.push(SIGNATURE_ASSUMED)
    const message = 'The handshake signs the user out, because Clerk found no session in this browser.'
    return { ...signedOut(error('session-token-missing', message, 'Send the user to sign in.')), token: handshake }
  }
  const judgement = judge(session, { acceptsToken: 'any' })
  const failure = sessionFailure(judgement)
  const isForgiven =
    isDevelopment &&
    isTimeFailure(failure) &&
    !sessionFailure(judge(session, { acceptsToken: 'any', clockSkewInMs: DEVELOPMENT_SKEW_MS }))
  if (failure && !isForgiven) {
    notes.push(handshakeSkipped('The session token in the handshake is refused', failure))
    return undefined
  }
  if (failure) {
    const message = `${causesIn(failure)[0]?.message} A development instance overlooks that during a handshake, but the next request will fail.`
    notes.push(warning('handshake-clock-forgiven', message, "If that is the server's time, its clock is wrong."))
  }
  const answer = signedIn(judgement, PLACE)
  return answer.status === 'signed-in' && envelope.signature !== 'valid' ? signedIn(envelope, PLACE) : answer
}
