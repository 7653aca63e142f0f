// A library has a row only where it means more than its words say. The general reader takes the rest.
import type { ErrorText } from '../../jwt/error-text.ts'
import { CAUSES } from './causes.ts'
import { DOTNET_ERRORS } from './dotnet.ts'
import { WWW_AUTHENTICATE_ERRORS } from './www-authenticate.ts'

const JOSE: ErrorText[] = [
  {
    text: ['multiple matching keys found in the JSON Web Key Set', 'ERR_JWKS_MULTIPLE_MATCHING_KEYS'],
    about: 'kid',
    cause: "Several keys of the set fit the token, and jose doesn't choose among them.",
    fix: "Give each key its own kid, and put it in the token's header.",
  },
  {
    text: 'Unsupported "alg" value for a JSON Web Key Set',
    check: 'algorithm',
    cause: "The token isn't signed with a private key (it may be HS256), so no key set can verify it.",
    fix: 'Verify it with the shared secret, or have the issuer sign with a published key.',
  },
]

const JSONWEBTOKEN: ErrorText[] = [
  // Node prints expiredAt below the stack trace.
  { ...CAUSES.expired, text: 'jwt expired {}expiredAt: {exp}' },
  // Elsewhere these words mean any failure. Here, and in Rust's crate, they mean that it can't be decoded.
  { ...CAUSES.form, text: ['JsonWebTokenError: invalid token', 'Error: InvalidToken', 'Error(InvalidToken)'] },
]

const PYJWT: ErrorText[] = [
  {
    text: 'InvalidAudienceError: Invalid audience',
    check: 'aud',
    cause: 'The token has an aud, and decode() was given no audience. Older versions say the same of a wrong audience.',
    fix: "Pass audience= with your API's own identifier. Turning verify_aud off lets in tokens made for other services.",
  },
  {
    text: 'Subject must be a string',
    about: 'sub',
    cause: "The token's sub is not a string, and PyJWT has refused that since 2.10.",
    fix: 'Sign it with str(user_id).',
  },
  {
    text: ['InvalidAlgorithmError: Algorithm not supported', 'Do you have cryptography installed'],
    about: 'alg',
    cause: "PyJWT lacks the token's algorithm. Without the cryptography package it has only the HS ones.",
    fix: 'Install pyjwt[crypto].',
  },
  {
    text: 'It is required that you pass in a value for the "algorithms" argument',
    about: 'alg',
    cause: 'decode() was called without algorithms.',
    fix: 'Pass the one that your issuer signs with. Never take it from the token, which lets a forger choose it.',
  },
]

const JJWT: ErrorText[] = [
  // Older versions print the server's local time, and put a Z after it.
  { ...CAUSES.expired, text: 'JWT expired at {exp}. Current time: {now}', hasLocalTimes: true },
  { ...CAUSES.early, text: 'JWT must not be accepted before {nbf}. Current time: {now}', hasLocalTimes: true },
  {
    ...CAUSES.signature,
    text: 'JWT signature does not match locally computed signature',
    fix: 'Use the same bytes on both sides: jjwt reads a secret given as a String as base64.',
  },
]

const NIMBUS: ErrorText[] = [
  {
    text: 'Another algorithm expected, or no matching key',
    check: 'key',
    cause: "Your server has no key for the token's kid and algorithm.",
    fix: "Check that the JWKS is that of the token's issuer. Spring allows only RS256 unless you set jws-algorithms.",
  },
]

/** Errors of JWT libraries and standards, which belong to no issuer. */
export const LIBRARIES = [
  { source: 'jose', rows: JOSE },
  { source: 'jsonwebtoken', rows: JSONWEBTOKEN },
  { source: 'PyJWT', rows: PYJWT },
  { source: 'jjwt', rows: JJWT },
  { source: 'Nimbus', rows: NIMBUS },
  { source: '.NET', rows: DOTNET_ERRORS },
  { source: 'WWW-Authenticate', rows: WWW_AUTHENTICATE_ERRORS },
]
