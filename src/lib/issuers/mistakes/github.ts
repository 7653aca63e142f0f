import type { ErrorText } from '../../jwt/error-text.ts'
import { TIMES } from '../github.ts'

export const GITHUB_ERRORS: ErrorText[] = [
  {
    text: "claim ('exp') is too far in the future",
    about: 'exp',
    cause: "exp is over 10 minutes ahead of GitHub's clock.",
    fix: TIMES,
  },
  {
    text: ["claim ('exp') must be a numeric value", "claim ('iat') must be an Integer"],
    cause: "By GitHub's clock the JWT has expired or isn't valid yet. Or else exp or iat isn't a whole number.",
    fix: TIMES,
  },
  {
    text: "claim ('iss') must be an Integer",
    cause: 'iss is not an ID that GitHub takes.',
    fix: 'Use the App ID, as a number.',
  },
  {
    text: 'A JSON web token could not be decoded',
    cause:
      "GitHub couldn't verify the JWT. Either it got none, or it wasn't signed with the private key of the app in iss.",
  },
  {
    text: 'Not authorized to perform sts:AssumeRoleWithWebIdentity',
    near: ['github', 'with OIDC', 'configure-aws-credentials'],
    cause: "The role's trust policy does not match the token's sub or aud, or the role's ARN is wrong.",
    fix: 'An environment or a pull request changes sub. A wildcard needs StringLike, and lets in every run that it matches.',
  },
]
