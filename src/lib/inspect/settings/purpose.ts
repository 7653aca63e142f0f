// A signer's options, a token's own claims and other software's config have the same names as a verifier's settings.
import { either } from '../../text/regexp.ts'

/** A name that is given a value. */
export interface NameInText {
  /** As words, such as `jwt issuer uri`. */
  name: string
  /** The text on each side of it. */
  before: string
  after: string
}

const VERIFIERS_NAME = /\b(?:valid|expect|expected|allowed|require|verify)\b/
/** `TOTP_ISSUER`, `MAILCHIMP_AUDIENCE` or Kubernetes's `maxSkew`. */
const OTHER_SOFTWARE = /\b(?:t?otp|mfa|2fa|cert|certificate|tls|ssl|acme|saml|card|mailchimp|target)\b|^max skew$/

const SIGNER_CALL = /\b(?:sign|encode|builder|create|SignJWT|JwtSecurityToken|NewWithClaims|NewBuilder)\(/
const SIGNER_OPTIONS = /signOptions|authorizationParams|TokenDescriptor/
/** `new JwtClaims()`, `RegisteredClaims{` or `payload = {` */
const NEW_CLAIMS = /JwtClaims\(|Claims\{(?!\})|(?:payload|claims) :?= [{[]/
/** Nimbus builds the claims that its verifier expects in the same way as those that it signs. */
const CLAIMS_BUILDER = /(?<!Verifier[^;]{0,100})ClaimsSet\.Builder/
/** Where a token is made or asked for. */
const SIGNING = new RegExp(either(SIGNER_CALL, SIGNER_OPTIONS, NEW_CLAIMS, CLAIMS_BUILDER), 'g')
const VERIFYING = /verif|decode|pars|valid|require|expect|middleware/gi
/** What stands beside a claim in a token, a signer's option, or an audience that a client asks for. */
const NOT_SETTINGS = /["'\s{](?:exp|iat|sub|typ|kty|grant_type|expiresIn)["']? ?:/

const lastIndexOf = (pattern: RegExp, text: string) => [...text.matchAll(pattern)].at(-1)?.index ?? -1

/** The `{…}` that the name stands in, or nothing. */
function objectAround({ before, after }: NameInText): string {
  const start = before.lastIndexOf('{')
  return start > before.lastIndexOf('}') ? before.slice(start) + after.split('}', 1)[0]! : ''
}

export const isOtherSoftwares = ({ name }: NameInText) => OTHER_SOFTWARE.test(name)

export function isVerifiers(named: NameInText): boolean {
  const { name, before } = named
  if (VERIFIERS_NAME.test(name)) return true
  const isInSigner = lastIndexOf(SIGNING, before) > lastIndexOf(VERIFYING, before)
  return !isInSigner && !NOT_SETTINGS.test(objectAround(named)) && name !== 'alg'
}

/** `ValidateAudience = false`, `"verify_aud": False` or `SkipIssuerCheck: true`. `names` are those of the check. */
export function isSwitchedOff(names: string, text: string): boolean {
  const isNotValidated = String.raw`(?:validate|verify)[_-]?(?:${names})\W{1,6}false`
  const isSkipped = String.raw`skip(?:${names})check\W{1,6}true`
  return new RegExp(either(isNotValidated, isSkipped), 'i').test(text)
}
