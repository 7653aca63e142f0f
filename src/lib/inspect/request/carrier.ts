import { carrierFindings, ignoredCookie } from '../../clerk/request/carrier.ts'
import { readClerkCookies, SESSION, suffixAt } from '../../clerk/request/cookies.ts'
import { isIgnored } from '../../clerk/request/ignored.ts'
import type { Answer } from '../../clerk/request/types.ts'
import type { Sdk } from '../../clerk/sdks/sdks.ts'
import { isError, type Finding } from '../../finding.ts'
import type { OpenedToken, Opening } from '../open-token.ts'
import type { Judging } from '../types.ts'

type CarrierReader = (opened: OpenedToken, judging: Judging, answer: Answer | undefined) => Finding[]

const isSymptom = (finding: Finding, { findings }: Answer) => isError(finding) || finding.code === findings[0]?.code

/** A token can be sound in a request that still fails, and then it must not look as if all were well. */
function inLightOf(answer: Answer, { found, classification }: OpenedToken, own: Finding[]): Finding[] {
  const isSessionCookie =
    classification.recognition.kind === 'session_token' && found.source.startsWith(`cookie ${SESSION}`)
  if (!isSessionCookie || isIgnored(own) || own.some(isError) || answer.status === 'unknown') return own
  if (answer.status === 'signed-in') {
    const isReplaced = answer.token !== found.token && own.length === 0
    return isReplaced ? [ignoredCookie('the handshake replaces it')] : own
  }
  const [cause] = answer.findings
  const isAboutToken = cause?.code !== 'primary-domain-cross-origin-sync' && answer.token === found.token
  return cause && !isAboutToken ? [{ ...cause, severity: 'warning' }, ...own] : own
}

/** Makes a function that says what Clerk makes of a token, given the header and cookies that it came with. */
export async function carrierReader(
  tokens: OpenedToken[],
  sdk: Sdk | undefined,
  { keyring }: Opening,
): Promise<CarrierReader> {
  const sent = tokens[0]?.found.credentials?.cookies
  // Only the SDKs with a handshake look at the other cookies.
  if (!sent || sdk?.reads) return () => []
  // Of two cookies with one name, the first counts.
  const cookies = await readClerkCookies(new Map(sent.toReversed()), keyring.instances)
  return (opened, { expected, nowMs }, answer) => {
    const { token, credentials, isReceived } = opened.found
    if (!credentials || isReceived || opened.classification.profile !== 'clerk') return []
    const own = carrierFindings(token, credentials, cookies, suffixAt(cookies, nowMs, expected))
    if (!answer) return own
    // The request's own findings say what causes these, such as a repeated cookie.
    return inLightOf(answer, opened, own).map((finding) =>
      isSymptom(finding, answer) ? { ...finding, explains: [] } : finding,
    )
  }
}
