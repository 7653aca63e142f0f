import type { ErrorText } from '../../jwt/error-text.ts'
import { ADMIN_SCOPE } from '../cognito.ts'

export const COGNITO_ERRORS: ErrorText[] = [
  {
    text: 'Token use not allowed: ',
    cause: 'The verifier got an ID token where it takes an access token, or the reverse.',
    fix: 'Send the one that its tokenUse names.',
  },
  {
    text: 'Access Token does not have required scopes',
    cause: `The access token lacks the scope ${ADMIN_SCOPE}.`,
    fix: 'Allow it on the app client and ask for it at sign-in. It also lets users change their own attributes.',
  },
  {
    text: 'Invalid login token. Missing a required claim: aud',
    cause: 'The identity pool got an access token.',
    fix: 'Put the ID token in Logins.',
  },
]
