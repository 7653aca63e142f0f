import type { ErrorText } from '../../jwt/error-text.ts'
import { ASK_WITH_AUDIENCE } from '../auth0.ts'

export const AUTH0_ERRORS: ErrorText[] = [
  {
    text: 'Service not found:',
    near: ['access_denied', 'auth0'],
    cause: 'No API of this tenant has the requested audience as its identifier.',
    fix: ASK_WITH_AUDIENCE,
  },
  {
    text: 'Bad audience:',
    check: 'aud',
    cause: 'The Management API got a token for another audience.',
    fix: 'Request https://<tenant>.auth0.com/api/v2/, even with a custom domain.',
  },
  {
    text: 'Issuer (iss) claim mismatch in the ID token',
    check: 'iss',
    cause: "The SDK's domain is not the token's iss.",
    fix: 'Compare the custom domain and the closing slash.',
  },
]
