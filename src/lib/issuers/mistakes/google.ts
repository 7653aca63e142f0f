import type { ErrorText } from '../../jwt/error-text.ts'
import type { Subject } from '../../jwt/verify/types.ts'
import { hasPrefix, textOf } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import { ISSUERS } from '../google.ts'
import type { Rules } from '../issuer.ts'
import {
  isLoggedBy,
  isSentTo,
  logBlames,
  logSays,
  missesAudience,
  secondsBetween,
  unmetAudiences,
  unmetIssuers,
} from '../signs.ts'

const TOKEN_HOSTS = /oauth2\.googleapis\.com|www\.googleapis\.com\/oauth2\/v\d|accounts\.google\.com\/o\/oauth2/
/** https://oauth2.googleapis.com/token, or one of its older addresses. */
const TOKEN_URL = new RegExp(`^https://(?:${TOKEN_HOSTS.source})/token$`)
const SET_AUDIENCE = 'Set aud to https://oauth2.googleapis.com/token.'
const OWN_CLIENT =
  "Ask for the token with the server's client ID. Allowing an ID that isn't yours lets in that app's tokens."

const isRefusedByFirebase = (subject: Subject) =>
  (isLoggedBy(subject, 'Firebase') || logSays(subject, 'Firebase')) && logBlames(subject, 'aud', 'iss', 'key')

export const GOOGLE_RULES: Rules = {
  // https://github.com/googleapis/google-api-php-client/issues/1704
  'google-client-id': (subject) => {
    const { claims } = subject
    if (isRefusedByFirebase(subject)) return undefined
    if (subject.sort !== 'ID' || !missesAudience(subject) || !textOf(claims.aud)?.endsWith('.googleusercontent.com'))
      return undefined
    const isAppExpected = unmetAudiences(subject).some((audience) => audience === claims.azp)
    return {
      about: ['aud'],
      message: isAppExpected
        ? "You expect the app's client ID, which is in azp. aud is the server's (web) client ID."
        : 'aud is the OAuth client ID that the token was asked for. Web, iOS and Android each have their own.',
      fix: isAppExpected ? `If ${show(claims.aud)} is your web client, expect that.` : OWN_CLIENT,
      corrects: ['token-invalid-audience'],
    }
  },
  // https://github.com/googleapis/google-api-php-client/issues/698
  'google-two-issuers': (subject) => {
    if (subject.sort !== 'ID' || !unmetIssuers(subject).some((issuer) => ISSUERS.includes(issuer))) return undefined
    return {
      about: ['iss'],
      message: 'Google writes iss both with and without https://.',
      fix: 'Allow both: they are one issuer.',
    }
  },
  // https://github.com/beste/firebase-tokens-php/issues/6
  'google-not-firebase': (subject) => {
    const wantsFirebase = unmetIssuers(subject).some((issuer) => hasPrefix(issuer, 'https://securetoken.google.com/'))
    if (subject.sort !== 'ID' || !(wantsFirebase || isRefusedByFirebase(subject))) return undefined
    return {
      about: ['iss', 'aud', 'kid'],
      message: "This is Google's own ID token, not a Firebase ID token.",
      fix: 'Sign in to Firebase with it, then send user.getIdToken().',
      corrects: ['token-invalid-audience', 'token-invalid-issuer', 'kid-not-found'],
    }
  },
  // https://github.com/googleapis/google-auth-library-java/pull/516
  'google-assertion-lifetime': ({ sort, claims: { iat, exp, aud } }) => {
    const life = secondsBetween(iat, exp)
    if (
      sort !== 'custom' ||
      !(life > 3600) ||
      !/^https:\/\/(?:[\w-]+\.googleapis|accounts\.google)\.com\//.test(textOf(aud) ?? '')
    )
      return undefined
    return {
      about: ['exp'],
      message: `exp is ${life} s after iat. Google documents at most one hour (60 minutes).`,
      fix: 'Set exp to iat + 3600.',
    }
  },
  // https://developers.google.com/identity/protocols/oauth2/service-account
  'google-assertion-audience': (subject) => {
    const { aud } = subject.claims
    if (subject.sort !== 'custom' || TOKEN_URL.test(textOf(aud) ?? '')) return undefined
    if (!isSentTo(subject, TOKEN_URL) && !logSays(subject, 'Failed audience check')) return undefined
    return {
      about: ['aud'],
      message: `aud is ${show(aud)}, so it cannot be exchanged for an access token.`,
      fix: SET_AUDIENCE,
    }
  },
}

export const GOOGLE_ERRORS: ErrorText[] = [
  {
    text: 'Wrong recipient, payload audience != requiredAudience',
    check: 'aud',
    cause: 'The token is for another OAuth client ID.',
    fix: OWN_CLIENT,
  },
  {
    text: 'Invalid JWT: Token must be a short-lived token',
    about: 'exp',
    cause: "The signer's clock is wrong, or exp is over an hour after iat.",
    fix: 'Sync the clock, and write both in Unix seconds, not local time.',
  },
  { text: 'Invalid JWT: Failed audience check', cause: "aud is not Google's token endpoint.", fix: SET_AUDIENCE },
  {
    text: 'Invalid JWT Signature.',
    near: ['invalid_grant'],
    cause: "The key that signed this isn't one of the service account's current keys.",
    fix: 'Create a new key for the account in iss, and use that.',
  },
]
