import { error, info, type Finding } from '../../finding.ts'
import { sdkNote } from '../sdks/rules.ts'
import type { ShownSdk } from '../sdks/sdks.ts'
import { SESSION } from './cookies.ts'
import { causesIn, failureOf, omittedCredentials, placeholder, signedIn, signedOut } from './outcomes.ts'
import type { Answer, Situation } from './types.ts'

const SEND_HEADER = 'Send "Authorization: Bearer" and the token from getToken().'
/** The reasons that come only from the JavaScript SDK's handshake. */
const HANDSHAKE_REASON = /^(?:dev-browser-|session-token-(?:but-no|iat-before)-client-uat)/

const sessionCookieOf = ({ cookies }: Situation) =>
  cookies.all.get(SESSION) || cookies.all.get(SESSION + cookies.suffix)

function withoutToken(situation: Situation, { name, reads }: ShownSdk): Answer {
  if (situation.http.omits) return omittedCredentials(situation.http)
  const message =
    reads === 'header'
      ? `Clerk's ${name} SDK reads only the Authorization header, and the request has none.`
      : `The request has no bearer token and no ${SESSION} cookie.`
  return signedOut(error('session-token-missing', message, SEND_HEADER))
}

function byToken(situation: Situation, token: string): Answer {
  const place = situation.bearer ? 'the Authorization header' : `cookie ${SESSION}`
  const judgement = situation.judge(token)
  const failure = failureOf(judgement)
  if (!failure) return signedIn(judgement, place)
  return (
    placeholder(token, place) ?? { status: 'signed-out', reason: failure.reason!, findings: causesIn(failure), token }
  )
}

/** The answer of an SDK that has no handshake: it verifies the token that it finds, and looks at nothing else. */
export function answerWithoutHandshake(situation: Situation, sdk: ShownSdk): Answer {
  const token = situation.bearer ?? (sdk.reads === 'header' ? undefined : sessionCookieOf(situation))
  const answer = token ? byToken(situation, token) : withoutToken(situation, sdk)
  return { ...answer, findings: [...answer.findings, sdkNote(sdk)] }
}

/** Where the paste shows no SDK, says if those without a handshake would sign the request in. */
export function otherSdksDiffer(situation: Situation, { reason }: Answer): Finding[] {
  const token = !situation.sdk && HANDSHAKE_REASON.test(reason ?? '') && sessionCookieOf(situation)
  if (!token || situation.bearer || failureOf(situation.judge(token))) return []
  const message = `This is the JavaScript SDK's answer. Clerk's Python, Java and C# SDKs need only the ${SESSION} cookie.`
  return [info('clerk-sdk-differs', message)]
}
