import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { LOGGED_FORMS, readErrors } from '../../../support/evidence.js'
import { inspectNow } from '../../../support/inspect.js'
import { NOW, signRsa } from '../../../support/tokens.js'

const claims = { iss: 'https://id.test', aud: 'orders', sub: 'u1', iat: NOW - 600, nbf: NOW - 600, exp: NOW + 600 }
const token = signRsa(claims, { kid: 'k1' })
const diagnosisOf = async (log, text = token) => (await inspectNow(`${text}\n\n${log}`)).diagnosis
const iso = (seconds) => new Date((NOW + seconds) * 1000).toISOString()

const ERRORS = {
  aud: [
    'Error: InvalidAudience',
    'JWTNotInAudience',
    'Audiences in Jwt are not allowed',
    '"aud" not satisfied',
    '- The token is not allowed to be used by this audience',
    "IncorrectClaimException: The Claim 'aud' value doesn't contain the required audience.",
    'square/go-jose/jwt: validation failed, invalid audience claim (aud)',
    'JWT: aud claim scalar check failed',
    '{:error, [message: "Invalid token", claim: "aud", claim_val: "orders"]}',
    'An error occurred while attempting to decode the Jwt: The aud claim is not valid',
  ],
  iss: [
    'Jwt issuer is not configured',
    `{"message":"No credentials found for given 'iss'"}`,
    '- The token was not issued by the given issuers',
    "Claim 'iss' ('https://id.test') returned failure",
    'invalid_claim: Invalid claim "iss"',
  ],
  exp: [
    'BadJWTException: Expired JWT',
    'Error: EXPIRED',
    '{"exp":"token expired"}',
    'Firebase\\JWT\\ExpiredException: Expired token',
    '"exp" not satisfied',
    'The JWT is no longer valid',
    'Token is expired',
  ],
  nbf: [
    'JWT before use time',
    'Error: NOT_YET_VALID',
    'ImmatureSignature',
    'Jwt not active',
    '- The token cannot be used yet',
    'BeforeValidException: Cannot handle token with nbf prior to then',
    "JwtTokenNotBefore: token is being used before it's valid",
  ],
  iat: ['JWTIssuedAtFuture', 'Token used before issued', 'TokenExpiredError: maxAge exceeded'],
  signature: [
    'Signed JWT rejected: Invalid signature',
    "The Token's Signature resulted invalid when verified using the Algorithm: SHA256withRSA",
    'JwtParseError: Signature verification failed',
    'square/go-jose: error in cryptographic primitive',
    'could not verify message using any of the signatures or keys',
    'Jwt verification fails',
    'Failed RS validation at app.pl line 4.',
    'could not decode token: failed to verify with any of the keys',
    '{:error, :signature_error}',
    'JSON::JWS::VerificationFailed',
    '2026-01-02 03:04:05 ERROR 7 --- [exec-1] c.e.web.Filter : Invalid signature',
    'orders worker stopped: bad signature',
  ],
  kid: [
    'KidNotFoundInJwksError: JWK for kid k1 not found in the JWKS',
    'JWTMissingKey: Key ID k1 not in key set',
    '"kid" invalid, unable to lookup correct key',
    "Jwks doesn't have key to match kid or alg from Jwt",
    "SigningKeyNotFoundError: Unable to find a signing key that matches 'k1'",
    'Unable to find a suitable verification key for JWS w/ header {"alg":"RS256","kid":"k1"}',
    'jwt: no matching key found, it may have been rotated',
    'JWS: kid_keys lookup failed',
  ],
  key: [
    'InvalidKeyError: Could not parse the provided public key.',
    'Error(InvalidRsaKey)',
    'error:0909006C:PEM routines:get_name:no start line',
    'Jwks remote fetch is failed',
    "Couldn't retrieve remote JWK set: Read timed out",
    'Unable to resolve the Configuration with the provided Issuer of "https://id.test"',
    'secretOrPublicKey must be an asymmetric key when using RS256',
    "WeakKeyException: The signing key's size is 80 bits which is not secure enough for the HS256 algorithm.",
  ],
  alg: [
    "AlgorithmMismatchException: The provided Algorithm doesn't match the one defined in the JWT's Header.",
    'Incorrect key for this algorithm',
    "'RS256' is not a permitted algorithm.",
    '- Token signer mismatch',
    "JWS: alg 'RS256' not in accepted_alg",
    `InvalidJWSSignature: Verification failed for all signatures["Failed: [InvalidJWSOperation('Algorithm not allowed')]"]`,
    'JSON::JWS::UnexpectedAlgorithm: Unexpected alg header',
  ],
  format: [
    'illegal base64 data at input byte 6',
    'UnexpectedValueException: Wrong number of segments',
    'DomainException: Malformed UTF-8 characters',
    'The token was expected to have 3 parts, but got 2.',
    'The JWT string must have two dots',
    'Invalid unsecured/JWS/JWE header: Invalid JSON',
    'Jwt cannot be parsed',
    'DomainException: Unexpected control character found',
    'Compact JWT strings may not contain whitespace.',
    'malformed JSON string, neither tag nor array, at /usr/share/perl5/Mojo/JWT.pm line 36.',
    "oidc: failed to unmarshal claims: invalid character 'A' looking for beginning of value",
    'JWS: invalid header part',
    'Bad token; invalid JSON',
    'ValueError: Token format unrecognized',
    `SyntaxError: Unexpected token '\u0005', "\u0005\ufffdz"... is not valid JSON`,
  ],
  transport: ['Jwt is missing', 'No authorization token was found', '{"msg":"Missing Authorization Header"}'],
  jti: [
    'JWT missing required claims: [jti]',
    'The token does not have the claim "jti"',
    'missing required key "jti" among claims',
    'The JWT ID (jti) claim is not present.',
    '"jti" not satisfied: required claim not found',
  ],
  at_hash: ['No access_token provided to compare against at_hash claim.'],
  org_id: [
    'token lacks the org_id claim',
    "The Claim 'org_id' is not present in the JWT.",
    'Json(Error("missing field `org_id`", line: 1, column: 9))',
  ],
}

describe.each(Object.entries(ERRORS))('about %s', (about, errors) => {
  test.each(errors)('%s', async (error) =>
    expect(await diagnosisOf(error)).toMatchObject({ outcome: 'refused', about }),
  )
})

test.each(Object.entries(LOGGED_FORMS))('an unknown wording is read in %s', async (_, wrap) => {
  const diagnosis = await diagnosisOf(wrap('Audience not allowed: orders. Expected: billing'))
  expect(diagnosis).toMatchObject({ about: 'aud', actual: 'orders', expected: 'billing' })
})

test.each([
  'Invalid audience. Expected billing, received orders',
  'oidc: expected audience "billing" got ["orders"]',
  "Invalid 'aud' value. Expected 'orders' to be in 'billing'",
  "Invalid 'aud' value. Expected 'billing' in 'orders'",
  'JWT aud claim has value [orders], must be [billing]',
  "Audience (aud) claim [orders] doesn't contain an acceptable identifier. Expected billing as an aud value.",
  'JWT aud claim has value orders, must be billing',
  'Expected aud claim to be: billing, but was: orders.',
  'audience mismatch: "orders" != "billing"',
  'audience claim orders does not match expected audience: billing',
])('the two values of %s', async (error) =>
  expect(await diagnosisOf(error)).toMatchObject({ about: 'aud', actual: 'orders', expected: 'billing' }),
)

test('an expected value gets the near-miss checks, with or without the token', async () => {
  const error = 'Invalid issuer. Expected ["https://id.test/"], received https://id.test'
  for (const text of [token, '']) expect((await diagnosisOf(error, text)).cause).toMatch(/issuer has a trailing slash/)
})

test('a claim that the token lacks is shown as absent', async () => {
  expect(await diagnosisOf('Missing Audience. Expected: orders', signRsa({ sub: 'u1' }))).toMatchObject({
    cause: 'The token has no aud, and your server requires one.',
    actual: '(none)',
    expected: 'orders',
  })
})

test.each([
  `Expired at ${NOW + 600}, time: ${NOW + 900}(leeway: 60)`,
  `JWT: exp claim check failed (${NOW + 600}/0 vs. ${NOW + 900})`,
  `Token used too late, ${NOW + 900} > ${NOW + 600}`,
  `${iso(0)} token expired at ${iso(600)}, now is ${iso(900)}`,
])('a logged time that is still to come proves a fast clock: %s', async (error) =>
  expect(await diagnosisOf(error)).toMatchObject({ about: 'exp', cause: expect.stringMatching(/15 min fast/) }),
)

test.each([
  'INFO auth: signature verified, audience ok, issuer ok (2 ms)',
  'token validated, 0 errors, expired=false',
  'the token is not expired',
  'access token expired, refreshing',
  'cleanup: deleted 14 expired tokens',
  'JWKS cache expired after 10m',
  'WARN cache: entry expired, refetching prices',
  'ERROR lease expired',
  'ERROR db: connection refused to postgres:5432',
  'FATAL: password authentication failed for user "app"',
  'x509: certificate has expired or is not yet valid',
  'curl: (60) SSL certificate problem: unable to get local issuer certificate',
  'stripe webhook: invalid signature',
  'ForbiddenError: invalid csrf token',
  'password reset token expired',
  `SyntaxError: Unexpected token '<', "<html>" is not valid JSON`,
  'TypeError: Cannot read properties of undefined (reading "map")',
  'WARN config: missing key "theme", using the default',
  'mail: subject is required',
  'ERROR failed to save the order sub=u1 aud=orders',
  'GET /token-expired 200 in 14 ms',
  'listening on port 401',
  'missing field `name` at line 1',
  '✓ rejects an expired token',
  'npm WARN deprecated jsonwebtoken@8.5.1: invalid algorithm handling',
  'SignatureDoesNotMatch: The request signature we calculated does not match the signature you provided.',
  'INFO auth ok user=u1 jwtError: null',
  'Is the audience wrong here?',
  '} catch (ExpiredJwtException e) {',
  'except jwt.InvalidAudienceError:',
  `  res.status(401).json({ error: 'Invalid token' })`,
  '        detail="Token has expired",',
  'refusal = HTTPException(status_code=401, detail="Could not validate credentials")',
  '// reject an invalid signature',
  '    at verifyExpiredToken (/app/auth.js:12:7)',
  'ValidateIssuer = true, RequireExpirationTime = true',
])('harmless: %s', async (line) => {
  expect(readErrors(line)).toEqual([])
  expect((await diagnosisOf(line)).outcome).toBe('accepted')
})

test.each([
  `JWT invalid signature, secret=hunter2hunter2`,
  `invalid signature for token ${token} with key 'hunter2hunter2'`,
])('a quotation leaves out secrets and signatures: %#', async (error) => {
  const diagnosis = await diagnosisOf(error)
  expect(diagnosis.serverSaid).toMatch(/invalid signature/)
  expect(JSON.stringify(diagnosis)).not.toMatch(new RegExp(`hunter2|${token.slice(-20)}`))
})

test.each([
  `signature mismatch: ${token.slice(-43)}`,
  'jwt invalid signature, tried Zk3fQ9xLm2Pw7RtY as the secret',
  'jwt: invalid signature, key: "correct horse battery"',
  'jwt: invalid signature secret=horsebattery',
])('a secret needs no label or digit to be left out: %#', async (error) => {
  const { serverSaid } = await diagnosisOf(error)
  expect(serverSaid).toContain('…')
  expect(serverSaid).not.toMatch(new RegExp(`horse|Zk3f|${token.slice(-12)}`))
})

test.each([
  ['Error(InvalidKeyFormat)', /can't read its key/],
  ['java.security.spec.InvalidKeySpecException: invalid key format', /can't read its key/],
  ['OpenSSL::PKey::RSAError (Neither PUB key nor PRIV key: nested asn1 error)', /can't read its key/],
  ['openssl_verify(): Supplied key param cannot be coerced into a public key', /can't read its key/],
  ['The type of the provided key is not "RSA", "EC" provided', /isn't of the kind/],
  ['Key bytes can only be specified for HMAC signatures.', /isn't of the kind/],
  ['KeyLengthException: The secret length must be at least 256 bits', /too short/],
  ['JWT has signature, but no key was given', /key is empty/],
  ['failed to find key with key ID "k1" in key set', /no key for the token's kid/],
  [`Unable to find a signing key in JWKS that matches the kid='*****' of`, /different Clerk instances/],
  ['called `Result::unwrap()` on an `Err` value: Error(ExpiredSignature)', /expired/],
  ['Invalid signature for this token or wrong algorithm.', /different key/],
  ['token is malformed: illegal base64 data at input byte 6', /"Bearer " was left/],
  ['Invalid authorization header format', /can't read the Authorization header/],
  ['Jwt: The required audience is missing', /this token has it/],
  ['pdi.jwt.exceptions.JwtOddException: no can do', /^Your server refused/],
  ['No JWT template exists with name: orders', /template orders/],
  ['The handshake request is invalid: invalid url scheme', /refused the handshake: invalid url scheme/],
  ['{"hint":null,"message":"new row violates row-level security policy for table"}', /has no role/],
])('%s', async (error, cause) => expect((await diagnosisOf(error)).cause).toMatch(cause))

test.each([
  ['JWT audience rejected. Is not included in "["c","d"]".', 'c, d'],
  [`JWT issuer "https://id.test" did not match the requested issuer "https://b.test"`, 'https://b.test'],
  [`The provided Algorithm doesn't match the one defined in the JWT's Header.`, undefined],
  [`JWS: alg 'RS256' does not match accepted_alg`, undefined],
])('only a value is shown as expected: %s', async (error, expected) => {
  expect(await diagnosisOf(error)).toMatchObject({ outcome: 'refused' })
  expect((await diagnosisOf(error)).expected).toBe(expected)
})

test("rows in Tinybird's quarantine are not a refusal of unknown cause", async () => {
  expect(await diagnosisOf('{"successful_rows":0,"quarantined_rows":1}', '')).toMatchObject({ label: 'Quarantined' })
})

test('no mix of vocabulary and junk throws, rejects the token or gives a long cause', async () => {
  const words = Object.values(ERRORS).flatMap((errors) => errors.flatMap((error) => error.split(' ')))
  const word = fc.oneof(fc.constantFrom(...words, 'Expected', 'got', '\n', "claim 'constructor'"), fc.string())
  const property = fc.asyncProperty(fc.array(word, { maxLength: 12 }), async (parts) => {
    const { diagnosis, tokens } = await inspectNow(`${token}\n\n: ${parts.join(' ')}`)
    expect(tokens[0].verdict).toBe('accepted')
    expect(diagnosis.cause).toMatch(/^(?!.*\{claim\}).{1,300}$/s)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})
