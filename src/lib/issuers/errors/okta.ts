import type { ErrorText } from '../../jwt/error-text.ts'

export const OKTA_ERRORS: ErrorText[] = [
  {
    text: 'Error while resolving signing key for kid "{kid}"',
    check: 'key',
    cause: "The issuer's keys lack the token's kid. With Okta, it is often from the org server or another custom one.",
    fix: "Compare iss with the verifier's issuer. Only a custom server's access tokens can be verified.",
  },
  {
    text: 'Your Okta domain should not contain -admin',
    cause: "The issuer is on the admin console's domain.",
    fix: 'Remove -admin from it.',
  },
]
