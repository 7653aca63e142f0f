import type { ErrorText } from '../../jwt/error-text.ts'

export const SUPABASE_ERRORS: ErrorText[] = [
  {
    text: 'invalid claim: missing sub',
    cause: 'Supabase got a token without a user, most often an API key.',
    fix: "Send the session's access_token.",
  },
  {
    text: 'invalid input syntax for type uuid: "user_',
    cause: "A user id such as Clerk's isn't a UUID, so Supabase's auth.uid() and uuid columns fail on it.",
    fix: "Compare auth.jwt()->>'sub' with a text column.",
  },
  {
    text: 'No suitable key or wrong key type',
    check: 'key',
    cause: "Supabase's API (PostgREST) has no key that verifies the token.",
    fix: 'Check the project and its JWT secret. Adding an issuer under Third-Party Auth lets in all its users.',
  },
]
