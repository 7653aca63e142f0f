import { error, info, isError, warning, type Finding } from '../finding.ts'
import { sizeInBits } from '../jwt/keys/choose.ts'
import { anyOf, show } from '../text/wording.ts'
import { assumeClerkToken, CLERK_CATEGORY, KIND_LABELS, OAUTH_TYPES } from './recognize.ts'
import { asList, check, ofClaims } from '../jwt/checks/check.ts'
import { audiencesOf, checkAudience, checkAuthorizedParty, checkIssuer, mismatch } from '../jwt/checks/parties.ts'
import { checkTime } from '../jwt/checks/time.ts'
import { checkAcceptedType, checkFormat, checkSignature, OPAQUE_CHECKS } from '../jwt/checks/token.ts'
import { isIgnored } from './request/ignored.ts'
import { checkHandshake } from './handshake.ts'
import { checkOtherSdks } from './other-sdks.ts'
import { checkInstance } from './instance.ts'
import type { Checker, ProfileRules } from '../jwt/verify/types.ts'

const FAILED = 'token-verification-failed'
const MAX_COOKIE_BYTES = 4096
const ALGORITHMS = ['RS256', 'RS384', 'RS512']

/** The SDK's reason for each of our codes. A code that is not here is reported as `token-verification-failed`. */
const SESSION_REASONS = new Map<string, string>([
  ['token-malformed', 'token-invalid'],
  ['token-truncated', 'token-invalid-signature'],
  ['kid-not-found', 'jwk-kid-mismatch'],
  ...[
    'token-invalid',
    'token-invalid-algorithm',
    'token-invalid-signature',
    'token-invalid-authorized-parties',
    'token-invalid-issuer',
    'token-expired',
    'token-not-active-yet',
    'token-iat-in-the-future',
  ].map((reason): [string, string] => [reason, reason]),
])

/** What authenticateRequest() logs where verifyToken() gives the key. People search for both. */
const REQUEST_NAMES = new Map([
  ['token-expired', 'session-token-expired-…'],
  ['token-not-active-yet', 'session-token-nbf'],
  ['token-iat-in-the-future', 'session-token-iat-in-the-future'],
])

const reportedAs =
  (reasonFor: (code: string) => string) =>
  (checker: Checker): Checker =>
  (subject) => {
    const result = checker(subject)
    if (!result?.reason) return result
    const reason = reasonFor(result.reason)
    const logged = REQUEST_NAMES.get(reason)
    const notes: Finding[] = []
    if (reason !== result.reason) notes.push(info(reason, `Clerk's SDK reports this as ${reason}.`))
    if (logged)
      notes.push(info('clerk-log-name', `verifyToken() says ${reason}; authenticateRequest() logs ${logged}.`))
    return { ...result, reason, findings: [...result.findings, ...notes] }
  }

/** Unused bits in the last character must be zero, or the SDK's decoder throws. */
function isCanonical(part: string): boolean {
  const { length } = part.endsWith('=') ? part.replace(/=+$/, '') : part
  const allowedLast = [undefined, '', 'AQgw', 'AEIMQUYcgkosw048'][length % 4]
  return allowedLast?.includes(part[length - 1] ?? '') ?? true
}

const checkClerkFormat: Checker = (subject) => {
  const { token } = subject
  if (token.problems.some(isError)) return checkFormat(subject)
  const expected = 'a compact, signed JWT'
  if (
    token.format !== 'jws' ||
    !token.compact ||
    token.isCompressed ||
    token.presented ||
    !(token.claims || checkFormat(subject)?.status === 'unknown')
  ) {
    const message = 'Clerk takes only a compact JWT whose payload is a JSON object.'
    return check('Format', 'another form', expected, [
      error('token-invalid', message, 'Send the token that getToken() returns.'),
    ])
  }
  if (token.text.split('.').every(isCanonical)) return checkFormat(subject)
  const message = "Part of the token isn't valid base64url, so it was cut short or edited."
  return check('Format', 'broken', expected, [
    error('token-invalid', message, 'Copy the whole token again.'),
    ...token.problems,
  ])
}

/** The SDK takes a JWT that it cannot decode for a session token, whatever its readable parts say. */
const checkType: Checker = (subject) => {
  const isUndecodable = subject.kind !== 'session_token' && checkClerkFormat(subject)?.status === 'failed'
  return checkAcceptedType(
    isUndecodable ? { ...subject, kind: 'session_token', label: KIND_LABELS.session_token } : subject,
  )
}

const checkCategory =
  (category: string, code: string): Checker =>
  ({ header: { cat } }) => {
    if (cat === undefined) return undefined
    const message = `Clerk issued this token for another use, such as a JWT template: its header's cat is ${show(cat)}.`
    const fix = category === CLERK_CATEGORY.session ? 'Call getToken() without a template.' : 'Send an M2M token.'
    return check('cat', show(cat), show(category), cat === category ? [] : [error(code, message, fix)])
  }

const checkHeaderType: Checker = ({ header: { typ }, kind }) => {
  const allowed = kind === 'oauth_token' ? OAUTH_TYPES : ['JWT']
  const isAllowed = typ === undefined || allowed.some((type) => type === typ)
  const message = `typ is ${show(typ)}; Clerk wants exactly ${anyOf(allowed)}.`
  return check(
    'typ',
    show(typ),
    anyOf(allowed),
    isAllowed ? [] : [error('token-invalid', message, 'Send a token that Clerk issued.')],
  )
}

const checkAlgorithm: Checker = ({ header: { alg }, token }) => {
  if (Object.keys(token.header).length === 0 && token.problems.some(isError)) return undefined
  const message = `alg is ${show(alg)}; Clerk verifies only RS256, RS384 and RS512.`
  const fix = 'Send the session token, not one from a JWT template with its own signing key.'
  const findings = ALGORITHMS.some((name) => name === alg) ? [] : [error('token-invalid-algorithm', message, fix)]
  return check('alg', show(alg), 'RS256, RS384 or RS512', findings)
}

/** The SDK does not parse a `jwtKey`: it assumes a 2048-bit key for RS256. */
const checkPemUse: Checker = ({ header: { alg }, signature, keyring: { keys } }) => {
  const key = signature.key ?? (keys.length === 1 ? keys[0] : undefined)
  if (key?.jwk.kty !== 'RSA' || key.form.startsWith('JWK')) return undefined
  if (key.form !== 'SPKI') {
    const message = `Clerk's SDK needs a "BEGIN PUBLIC KEY" PEM as its jwtKey. With this ${key.form} key, it reports an invalid signature.`
    return check('jwtKey', key.form, 'SPKI', [
      warning('key-form', message, 'Copy it in that form from the Keys panel.'),
    ])
  }
  const fix = 'Leave jwtKey unset, so that the SDK loads the JWKS.'
  if (alg === 'RS384' || alg === 'RS512') {
    return check('jwtKey', alg, 'RS256', [
      error(FAILED, `Clerk's SDK uses a PEM jwtKey for RS256 only, and this token is ${alg}.`, fix),
    ])
  }
  if (key.jwk.n?.length === 342) return undefined
  const size = `${sizeInBits(key.jwk)} bits`
  return check('jwtKey', size, '2048 bits', [warning('key-size', `Clerk's SDK misreads a PEM jwtKey of ${size}.`, fix)])
}

const checkSubject = ofClaims(({ claims: { sub } }) => {
  const problem = error(FAILED, `sub is ${show(sub)}; Clerk needs a string.`, 'Send a token that Clerk issued.')
  return check('sub', show(sub), 'a string', typeof sub === 'string' ? [] : [problem])
})

const checkRequest: Checker = ({ requestFindings, kind, token, credentials }) => {
  const isInCookie = credentials?.cookies.some(([name, value]) => name.startsWith('__session') && value === token.text)
  const isMisplaced =
    kind !== 'session_token' && isInCookie && !isIgnored(requestFindings) && !credentials?.authorization
  const misplaced = error(
    'token-type-mismatch',
    'Clerk takes only session tokens from a cookie.',
    'Send it in the Authorization header.',
  )
  const findings = isMisplaced ? [misplaced] : requestFindings
  const place = isInCookie ? 'in a cookie' : 'in the header'
  const actual = isIgnored(findings) ? 'not read' : place
  return findings.length > 0 ? check('Request', actual, 'the token that Clerk reads', findings) : undefined
}

const checkSize: Checker = ({ token: { text } }) => {
  const bytes = '__session_12345678='.length + text.length
  if (bytes <= MAX_COOKIE_BYTES) return undefined
  const message = `As a cookie this token takes ${bytes} bytes. Browsers drop a cookie of over ${MAX_COOKIE_BYTES}, and the user is signed out.`
  const finding = warning('cookie-too-large', message, 'Keep custom claims under about 1.2 KB.')
  return check('Size', `${bytes} bytes`, `at most ${MAX_COOKIE_BYTES} bytes`, [finding])
}

const checkStatus = ofClaims(({ claims: { sts } }) => {
  if (sts !== 'pending') return undefined
  const message = 'The session is pending. The token verifies, but auth() and toAuth() treat the user as signed out.'
  const fix =
    'Have the user finish their task (such as choosing an organization), or set treatPendingAsSignedOut: false.'
  return check('sts', show(sts), '"active"', [warning('session-pending', message, fix)])
})

const checkScopeText = ofClaims(({ claims, kind }) => {
  const claim = kind === 'm2m_token' ? 'scopes' : 'scope'
  const value = claims[claim]
  if (value == null || typeof value === 'string' || (kind === 'oauth_token' && claims.scp != null)) return undefined
  const message = `${claim} is ${show(value)}; Clerk's SDK throws on anything but a string.`
  return check(claim, show(value), 'a string', [error('unexpected-error', message, 'Separate the scopes with spaces.')])
})

/** Clerk compares only an aud that is a string or a list of strings, and lets any other through. */
const checkGivenAudience = ofClaims((subject) => {
  const { aud } = subject.claims
  const allowed = asList(subject.expected.audience)
  if (allowed.length === 0 || audiencesOf(aud).some(Boolean)) return checkAudience(subject)
  const message = `aud is ${show(aud)}, so Clerk's JavaScript SDK skips your audience check.`
  return check('aud', show(aud), anyOf(allowed), [
    warning(
      'aud-missing',
      message,
      "Clerk's Python SDK and most other verifiers refuse a token with no aud. For those, add aud to the claims.",
    ),
  ])
})

/** One empty entry fails the whole list. */
const checkOAuthAudience = ofClaims((subject) => {
  const { aud } = subject.claims
  const allowed = asList(subject.expected.audience)
  if (allowed.length === 0 || !audiencesOf(aud).includes('')) return checkAudience(subject)
  return check('aud', show(aud), anyOf(allowed), mismatch('aud', aud, allowed))
})

const wholeSeconds = true
const ENVELOPE = [checkHeaderType, checkAlgorithm, checkPemUse, checkSignature]
const OPENING = [...ENVELOPE, checkSubject]
const asSessionReason = reportedAs((code) => SESSION_REASONS.get(code) ?? FAILED)
const TIMES = [
  checkTime('exp', { wholeSeconds, required: true }),
  checkTime('nbf', { wholeSeconds }),
  checkTime('iat', { wholeSeconds }),
]
const format = reportedAs(() => 'token-invalid')(checkClerkFormat)
const machine = (audience: Checker) => [
  ...[...OPENING, audience, ...TIMES].map(reportedAs(() => FAILED)),
  checkScopeText,
]

const SESSION = [
  checkAcceptedType,
  format,
  checkCategory(CLERK_CATEGORY.session, 'token-type-mismatch'),
  checkRequest,
  ...[...OPENING, checkGivenAudience, checkAuthorizedParty, checkIssuer, ...TIMES].map(asSessionReason),
  checkInstance,
  checkStatus,
  checkSize,
  checkOtherSdks,
]
const M2M = [
  checkType,
  format,
  checkRequest,
  checkCategory(CLERK_CATEGORY.m2m, 'token-invalid'),
  ...machine(checkGivenAudience),
  checkInstance,
]
/** It has no subject and no expiry: the session token inside it decides. */
const HANDSHAKE = [
  format,
  checkCategory(CLERK_CATEGORY.session, 'token-invalid'),
  ...ENVELOPE.map(asSessionReason),
  checkHandshake,
]
const OAUTH = [checkType, format, checkRequest, ...machine(checkOAuthAudience), checkInstance]

/** authenticateRequest() of @clerk/backend 3.27. */
export const clerkBackend: ProfileRules = {
  defaultSkewMs: 5000,
  needsKid: true,
  ignoresCrit: true,
  assume: assumeClerkToken,
  checks({ token, kind, credentials }) {
    if (token.format === 'opaque') return kind === 'tinybird_static' ? [checkAcceptedType, format] : OPAQUE_CHECKS
    if (token.format === 'jwe') return [checkAcceptedType, format]
    if (kind === 'handshake_token' && !credentials?.authorization?.includes(token.text)) return HANDSHAKE
    if (kind === 'm2m_token') return M2M
    return kind === 'oauth_token' ? OAUTH : SESSION
  },
}
