import type { ErrorText } from '../../jwt/error-text.ts'
import { ALLOWED_ROLES, DEFAULT_ROLE } from '../hasura.ts'

export const HASURA_ERRORS: ErrorText[] = [
  {
    text: "claims key: '{}' not found",
    cause: 'The token has no Hasura claims under that name.',
    fix: 'Add them at the issuer, and get a new token.',
  },
  {
    text: ['x-hasura-* claims: expected Text', 'x-hasura-* claims: parsing Text failed'],
    cause: 'An x-hasura claim is not a string. Only the allowed roles may be an array.',
  },
  {
    text: ['Your requested role is not in allowed roles', 'JWT claim does not contain x-hasura-'],
    cause: `The x-hasura-role header, or else ${DEFAULT_ROLE}, must be among the token's ${ALLOWED_ROLES}.`,
  },
  {
    text: [
      'expecting a json object when claims_format is json',
      'expecting a string when claims_format is stringified_json',
    ],
    cause: "Hasura's claims_format doesn't match the form of the claims in the token.",
  },
]
