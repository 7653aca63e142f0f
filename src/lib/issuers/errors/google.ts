import type { ErrorText } from '../../jwt/error-text.ts'
import { OWN_CLIENT, SET_AUDIENCE } from '../google.ts'

export const GOOGLE_ERRORS: ErrorText[] = [
  {
    text: 'Wrong recipient, payload audience != requiredAudience',
    check: 'aud',
    cause: 'The token is for another OAuth client ID.',
    fix: OWN_CLIENT,
  },
  {
    text: 'Invalid JWT: Token must be a short-lived token',
    cause: 'The signer’s clock is wrong, or exp is over an hour after iat.',
    fix: 'Sync the clock, and write both in Unix seconds, not local time.',
  },
  { text: 'Invalid JWT: Failed audience check', cause: 'aud is not Google’s token endpoint.', fix: SET_AUDIENCE },
  {
    text: 'Invalid JWT Signature.',
    near: ['invalid_grant'],
    cause: 'The key is not a live key of the service account in iss.',
  },
]
