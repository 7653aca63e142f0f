import type { ErrorText } from '../../jwt/error-text.ts'

export const APPLE_ERRORS: ErrorText[] = [
  {
    text: 'invalid_client',
    near: ['appleid.apple.com'],
    cause:
      'Apple refused the client secret: it has expired, lasts over 6 months, or its kid, Team ID, sub or signature is wrong.',
    fix: 'Paste it here. Its sub must be the request’s client_id: the bundle ID for an app, the Services ID for the web.',
  },
  {
    text: 'does not match the SHA256 hash of the raw nonce',
    cause: 'The token’s nonce is not the hash of the nonce that Firebase got.',
    fix: 'Give Apple the SHA-256 in hex, and Firebase the raw nonce.',
  },
]
