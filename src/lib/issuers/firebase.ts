import { textOf } from '../text/json.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { missesAudience, secondsBetween, unmetAudiences, unmetIssuers } from './signs.ts'

const ISSUER = /^https:\/\/(securetoken|session\.firebase)\.google\.com\/[\w:.-]+$/
const CUSTOM_AUDIENCE = 'https://identitytoolkit.googleapis.com/google.identity.identitytoolkit.v1.IdentityToolkit'
const ID_KEYS = 'https://www.googleapis.com/service_accounts/v1/jwk/securetoken@system.gserviceaccount.com'
const SESSION_KEYS = 'https://www.googleapis.com/identitytoolkit/v3/relyingparty/publicKeys'
export const EXCHANGE = 'Pass it to signInWithCustomToken(), then send user.getIdToken().'
export const SAME_PROJECT = 'Use one project ID in the app and on the server. Allowing another lets in its users.'

const kindOf = (iss: unknown) => ISSUER.exec(textOf(iss) ?? '')?.[1]

export const firebase: Issuer = {
  name: 'Firebase',
  recognize({ claims }) {
    if (claims.aud === CUSTOM_AUDIENCE) return { sort: 'custom', evidence: 'aud is Google’s Identity Toolkit' }
    const kind = kindOf(claims.iss)
    if (!kind) return undefined
    const evidence = `iss is on ${kind}.google.com`
    if (kind === 'securetoken') return { sort: 'ID', evidence, jwksUrl: ID_KEYS }
    return { sort: 'session', label: 'Firebase session cookie', evidence, jwksUrl: SESSION_KEYS }
  },
  claims: {
    uid: 'The user to sign in',
    firebase: 'Sign-in provider, identities and tenant',
  },
  rules: {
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
        message: `aud is the Firebase project ID: ${show(subject.claims.aud)}, not ${show(wanted)}.`,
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
        message:
          'Session cookies and ID tokens have different issuers and keys, and your backend expects the other one.',
        fix: `Verify this one with ${subject.sort === 'ID' ? 'verifyIdToken' : 'verifySessionCookie'}().`,
        corrects: ['token-invalid-issuer'],
      }
    },
    // https://github.com/firebase/firebase-tools/issues/2813
    'firebase-emulator': ({ header }) => {
      if (header.alg !== 'none') return undefined
      return {
        about: ['alg', 'kid', 'signature'],
        message: 'It is unsigned, like the Auth emulator’s tokens.',
        fix: 'Set FIREBASE_AUTH_EMULATOR_HOST on a development server only: it lets in forged tokens.',
      }
    },
  },
}
