import { info } from '../finding.ts'
import { asList, check, ofClaims } from '../jwt/checks/check.ts'
import type { Subject } from '../jwt/verify/types.ts'
import { numberOf } from '../text/json.ts'

/** Whether only the default skew lets the token pass. */
function needsSkew({ claims: { exp, nbf }, nowMs, skewMs, expected }: Subject): boolean {
  const outsideByMs = Math.max(nowMs - numberOf(exp) * 1000, numberOf(nbf ?? 0) * 1000 - nowMs)
  return expected.clockSkewInMs === undefined && outsideByMs > 0 && outsideByMs < skewMs
}

function differenceFor(subject: Subject): string | undefined {
  const { claims, expected } = subject
  if (!claims.azp && asList(expected.authorizedParties).length > 0)
    return 'Java, C#, Go and Ruby SDKs would accept a token with no azp'
  if (claims.aud !== undefined && asList(expected.audience).length === 0)
    return 'Python SDK refuses a token that has an aud, unless you give it an audience'
  return needsSkew(subject) ? 'Go SDK allows no clock skew by default, so it would refuse this token' : undefined
}

/** Where the paste shows no SDK, says if another than the JavaScript one would decide differently. */
export const checkOtherSdks = ofClaims((subject) => {
  const difference = differenceFor(subject)
  if (!difference) return undefined
  return check('SDK', 'JavaScript', 'any', [info('clerk-sdk-differs', `Clerk's ${difference}.`)], 'skipped')
})
