import type { ErrorText } from '../../jwt/error-text.ts'
import { show } from '../../text/wording.ts'
import { kindOf } from '../firebase.ts'
import type { Rules } from '../issuer.ts'
import { missesAudience, secondsBetween, unmetAudiences, unmetIssuers } from '../signs.ts'

const EXCHANGE = 'Pass it to signInWithCustomToken(), then send user.getIdToken().'
const SAME_PROJECT = 'Use one project ID in the app and on the server. Allowing another lets in its users.'

export const FIREBASE_RULES: Rules = {
  // https://github.com/firebase/firebase-admin-node/blob/master/src/auth/token-verifier.ts
  'firebase-custom-token': (subject) => {
    const { sort, found, signature } = subject
    const isMisused =
      missesAudience(subject) ||
      unmetIssuers(subject).length > 0 ||
      found.credentials?.authorization?.includes(found.token)
    if (sort !== 'custom' || !(isMisused || signature.status === 'invalid')) return undefined
    return {
      about: ['aud', 'iss', 'signature', 'kid'],
      message:
        'A custom token, signed by your service account, only signs a client in. It does not verify as an ID token.',
      fix: EXCHANGE,
      corrects: ['token-invalid-audience', 'token-invalid-issuer', 'token-invalid-signature'],
    }
  },
  // https://firebase.google.com/docs/auth/admin/create-custom-tokens
  'firebase-custom-token-limits': ({ sort, claims: { iat, exp, uid } }) => {
    if (sort !== 'custom') return undefined
    const life = secondsBetween(iat, exp)
    if (life > 3600)
      return {
        about: ['exp'],
        message: `exp is ${life} s after iat. Firebase takes at most 3600 (one hour).`,
        isRefused: true,
      }
    if (typeof uid === 'string' && uid.length > 0 && uid.length <= 128) return undefined
    return { about: ['uid'], message: `uid is ${show(uid)}. Firebase documents a string of 1 to 128 characters.` }
  },
  // https://github.com/firebase/firebase-admin-node/blob/master/src/auth/token-verifier.ts
  'firebase-project': (subject) => {
    const [wanted] = unmetAudiences(subject)
    if (subject.sort === 'custom' || !wanted) return undefined
    return {
      about: ['aud', 'iss'],
      message: `The token is for the Firebase project ${show(subject.claims.aud)}, not ${show(wanted)}.`,
      fix: SAME_PROJECT,
      corrects: ['token-invalid-audience', 'token-invalid-issuer'],
    }
  },
  // https://github.com/firebase/firebase-admin-node/issues/711
  'firebase-session-cookie': (subject) => {
    const own = kindOf(subject.claims.iss)
    const wanted = unmetIssuers(subject).map(kindOf).filter(Boolean)
    if (!own || wanted.length === 0 || wanted.includes(own)) return undefined
    return {
      about: ['iss', 'kid'],
      message: 'Session cookies and ID tokens have different issuers and keys, and your backend expects the other one.',
      fix: `Verify this one with ${subject.sort === 'ID' ? 'verifyIdToken' : 'verifySessionCookie'}().`,
      corrects: ['token-invalid-issuer'],
    }
  },
  // https://github.com/firebase/firebase-tools/issues/2813
  'firebase-emulator': ({ header }) => {
    if (header.alg !== 'none') return undefined
    return {
      about: ['alg', 'kid', 'signature'],
      message: "It is unsigned, like the Auth emulator's tokens.",
      fix: 'Set FIREBASE_AUTH_EMULATOR_HOST on a development server only: it lets in forged tokens.',
    }
  },
}

export const FIREBASE_ERRORS: ErrorText[] = [
  { text: 'but was given a custom token', cause: 'The server got a custom token, not an ID token.', fix: EXCHANGE },
  {
    text: 'has no "kid" claim',
    near: ['firebase', 'idToken'],
    cause: "The token is from the Auth emulator, or is not Firebase's.",
    fix: 'Send user.getIdToken() from the real project.',
  },
  {
    text: [
      'has incorrect "aud" (audience) claim. Expected "{audience}" but got "{aud}"',
      'has incorrect "aud" (audience) claim',
    ],
    check: 'aud',
    cause: "The token is for another project, or is Google's own ID token.",
    fix: SAME_PROJECT,
  },
  {
    text: 'has incorrect "iss" (issuer) claim',
    check: 'iss',
    cause: 'A session cookie was verified as an ID token, or the reverse, or the project differs.',
    fix: 'Use verifySessionCookie() for cookies and verifyIdToken() for ID tokens.',
  },
  {
    text: 'claim which does not correspond to a known public key',
    check: 'key',
    cause: 'The token is so old that its key was rotated out, or it is another kind of token.',
    fix: 'Get a fresh one with user.getIdToken().',
  },
  {
    text: ['The custom token corresponds to a different audience', 'auth/custom-token-mismatch'],
    cause: 'The service account that signed the custom token belongs to a different project than the app.',
  },
]
