import type { ErrorText } from '../../jwt/error-text.ts'
import { EXCHANGE, SAME_PROJECT } from '../firebase.ts'

export const FIREBASE_ERRORS: ErrorText[] = [
  { text: 'but was given a custom token', cause: 'The server got a custom token, not an ID token.', fix: EXCHANGE },
  {
    text: 'has no "kid" claim',
    near: ['firebase', 'idToken'],
    cause: 'The token is from the Auth emulator, or is not Firebase’s.',
    fix: 'Send user.getIdToken() from the real project.',
  },
  {
    text: [
      'has incorrect "aud" (audience) claim. Expected "{audience}" but got "{aud}"',
      'has incorrect "aud" (audience) claim',
    ],
    check: 'aud',
    cause: 'The token is for another project, or is Google’s own ID token.',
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
    cause: 'The token is so old that its key was rotated out, or is of another sort.',
    fix: 'Get a fresh one with user.getIdToken().',
  },
  {
    text: ['The custom token corresponds to a different audience', 'auth/custom-token-mismatch'],
    cause: 'The service account that signed the custom token is of another project than the app.',
  },
]
