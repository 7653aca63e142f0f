import type { ErrorText } from '../../jwt/error-text.ts'
import { CAUSES } from './causes.ts'

const AUDIENCE =
  "IDX10214: Audience validation failed. Audiences: '{aud}'. Did not match: validationParameters.ValidAudience: '{audience}' or validationParameters.ValidAudiences: '{audience}'"
const ISSUER =
  "IDX10205: Issuer validation failed. Issuer: '{iss}'. Did not match: validationParameters.ValidIssuer: '{issuer}' or validationParameters.ValidIssuers: '{issuer}'"

export const DOTNET_ERRORS: ErrorText[] = [
  {
    ...CAUSES.expired,
    text: "IDX10223: Lifetime validation failed. The token is expired. ValidTo (UTC): '{exp}', Current time (UTC): '{now}'",
    hasUtcTimes: true,
  },
  {
    ...CAUSES.early,
    text: "IDX10222: Lifetime validation failed. The token is not yet valid. ValidFrom (UTC): '{nbf}', Current time (UTC): '{now}'",
    hasUtcTimes: true,
  },
  {
    ...CAUSES.expired,
    text: ["IDX10223: {}ValidTo: '{exp}'{}Current time: '{now}'", 'IDX10223'],
  },
  {
    ...CAUSES.early,
    text: ["IDX10222: {}ValidFrom: '{nbf}'{}Current time: '{now}'", 'IDX10222'],
  },
  {
    text: ['IDX10225', 'The token has no expiration'],
    about: 'exp',
    cause: 'The token has no exp, and the server requires one.',
    fix: 'Sign it with exp.',
  },
  {
    text: ['IDX10224', 'The token lifetime is invalid; NotBefore'],
    about: 'nbf',
    cause: "The token's nbf is after its exp.",
    fix: 'Compute both from UTC, in Unix seconds.',
  },
  { ...CAUSES.aud, text: [AUDIENCE, 'IDX10214', 'IDX10231'] },
  {
    ...CAUSES.iss,
    text: [
      ISSUER,
      `${ISSUER} or validationParameters.ConfigurationManager.CurrentConfiguration.Issuer: '{issuer}'`,
      'IDX10205',
    ],
  },
  {
    text: ['IDX10206', 'IDX10207'],
    check: 'aud',
    cause: 'The server checks the audience, and found no aud in the token.',
    fix: 'Have the issuer add aud. Turning ValidateAudience off lets in tokens made for other services.',
  },
  {
    text: 'IDX10208',
    about: 'aud',
    cause: 'The server checks the audience, but none is configured.',
    fix: "Set ValidAudience to your API's own identifier.",
  },
  {
    text: 'IDX10204',
    about: 'iss',
    cause: 'The server checks the issuer, but none is configured or discovered.',
    fix: 'Set Authority or ValidIssuer.',
  },
  {
    text: 'IDX10211',
    about: 'iss',
    cause: 'The server checks the issuer, and found no iss in the token.',
    fix: 'Have the issuer add iss.',
  },
  { ...CAUSES.keySet, text: ['IDX10500', 'IDX20803', 'IDX20804'] },
  {
    ...CAUSES.kid,
    text: ["IDX10503: Signature validation failed. The token's kid is: '{kid}'", 'IDX10501'],
  },
  {
    // ASP.NET also says that no key was found when a token with no kid has a wrong signature.
    text: ['IDX10503', 'IDX10517', 'The signature key was not found'],
    check: 'signature',
    cause: "None of the server's keys verifies the token or has its kid.",
    fix: "Check that Authority is the token's issuer, or that IssuerSigningKey is the key that signed it.",
  },
  { ...CAUSES.signature, text: 'IDX10511' },
  { ...CAUSES.unsigned, text: 'IDX10504' },
  {
    ...CAUSES.form,
    text: ['IDX12709', 'IDX12741', 'IDX12729', 'IDX14102', 'IDX14120', 'IDX14121', 'IDX14122', 'IDX10508'],
  },
  {
    text: 'IDX14100',
    about: 'format',
    cause:
      'The server could not read the token. Some versions say "no dots" for any such failure, even for an iat that is not a number.',
    fix: `${CAUSES.form.fix} If it is whole, read the inner exception.`,
  },
  {
    text: 'IDX14101',
    about: 'format',
    cause: "The server could not decode the token's payload.",
    fix: 'Paste the token here, and read the inner exception.',
  },
  {
    text: ['IDX10256', 'IDX10257'],
    about: 'typ',
    cause: "The token's typ is not among ValidTypes.",
    fix: 'Check that you send an access token, not an ID token.',
  },
  {
    text: [
      'IDX10653',
      'IDX10720',
      'IDX10603: The algorithm',
      'IDX10603: Decryption failed. Keys tried: {}Parameter name: KeySize',
    ],
    ...CAUSES.keyTooShort,
  },
]
