import type { ErrorText } from '../../jwt/error-text.ts'

export const AUTHJS_ERRORS: ErrorText[] = [
  {
    text: 'no matching decryption secret',
    cause: 'The cookie was made with another AUTH_SECRET, or under another name, which is its salt.',
    fix: 'Use one secret and cookie name everywhere, then sign in again.',
  },
  {
    text: ['JWT_SESSION_ERROR', 'JWTSessionError'],
    cause: 'The session cookie could not be read. Most often the secret changed, or another app on this host set it.',
    fix: 'Set a fixed AUTH_SECRET or NEXTAUTH_SECRET, and delete the cookie.',
  },
]
