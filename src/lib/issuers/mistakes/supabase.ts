import type { ErrorText } from '../../jwt/error-text.ts'

export const SUPABASE_ERRORS: ErrorText[] = [
  {
    text: 'invalid claim: missing sub',
    cause: 'Supabase got a token without a user, most often an API key.',
    fix: "Send the session's access_token.",
  },
  {
    text: 'invalid input syntax for type uuid: "user_',
    about: 'sub',
    cause: "A user id such as Clerk's isn't a UUID, so Supabase's auth.uid() and uuid columns fail on it.",
    fix: "Compare auth.jwt()->>'sub' with a text column.",
  },
  {
    text: 'new row violates row-level security policy',
    // Any Postgres says this. PostgREST adds an empty hint.
    near: ['supabase', 'hint":null', 'hint": null', 'hint: null'],
    cause: "Row-level security refused the write: no policy allows this row for the request's role and claims.",
    fix: "Check that the request carries the user's token, and compare its role and sub with the table's policies.",
  },
  {
    text: 'No suitable key or wrong key type',
    check: 'key',
    cause: "Supabase's API (PostgREST) has no key that verifies the token.",
    fix: 'Check the project and its JWT secret. Adding an issuer under Third-Party Auth lets in all its users.',
  },
]
