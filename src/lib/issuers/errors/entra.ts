import type { ErrorText } from '../../jwt/error-text.ts'
import { ASK_FOR_OWN } from '../entra.ts'

export const ENTRA_ERRORS: ErrorText[] = [
  {
    text: 'Access token validation failure. Invalid audience.',
    check: 'aud',
    cause: 'Graph got a token for another API.',
    fix: 'Request a Graph scope.',
  },
  {
    text: 'AADSTS50013: Assertion failed signature validation',
    cause: "Entra could not verify the assertion. On behalf of a user, it is often Graph's token.",
    fix: ASK_FOR_OWN,
  },
  {
    text: 'AADSTS700027',
    check: 'key',
    cause: "Entra found no certificate of the app that fits the client assertion's header and signature.",
    fix: 'Upload the certificate to the app that client_id names, and sign with its private key.',
  },
  {
    text: 'IDW10201: Neither scope',
    cause: 'The token has no scp and no roles: it is an ID token, or its app has no role.',
    fix: 'Send an access token, or grant the app a role.',
  },
]
