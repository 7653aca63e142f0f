import type { ErrorText } from '../../jwt/error-text.ts'
import { ONE_ADDRESS, REQUEST_OPENID } from '../keycloak.ts'

export const KEYCLOAK_ERRORS: ErrorText[] = [
  {
    text: ["Invalid token issuer. Expected '{issuer}'", 'invalid token (wrong ISS)'],
    check: 'iss',
    cause: 'The token was requested at another address or realm than the one that checks it.',
    fix: ONE_ADDRESS,
  },
  {
    text: 'Token type is incorrect. Expected',
    cause: 'The typ claim is wrong here: often an ID or refresh token in place of the access token.',
    fix: 'Send the sort that it names.',
  },
  { text: 'Missing openid scope', cause: 'userinfo needs the scope openid.', fix: REQUEST_OPENID },
]
