import type { ErrorText } from '../../jwt/error-text.ts'

export const CONVEX_ERRORS: ErrorText[] = [
  {
    text: 'No auth provider found matching the given token',
    cause: "No provider in Convex's auth.config.ts has the token's iss as its domain and its aud as applicationID.",
    fix: 'With Clerk, turn on its Convex integration, or use the JWT template named "convex". After you change the file, run npx convex dev or npx convex deploy.',
  },
  {
    text: ['Could not verify OIDC token claim', 'Could not verify token claim'],
    cause: 'Convex found the provider, but the token has expired or does not verify with its keys.',
    fix: 'Get a fresh token for each call, above all in long jobs.',
  },
  {
    text: 'Could not parse JWT payload. Check that the token',
    check: 'form',
    cause: "The value that Convex got isn't a signed JWT.",
    fix: 'Send the ID token, not an opaque or encrypted one.',
  },
]
