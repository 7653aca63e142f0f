// Why verifyToken() and the machine token verifiers refuse a token.
import type { ErrorText } from '../../jwt/error-text.ts'

type Explanation = Omit<ErrorText, 'text'>

/** A reason alone could be a path or a class name, so it counts only where it is called one. */
const explained = (reasons: string[], messages: string[], explanation: Explanation): ErrorText[] => [
  { ...explanation, text: messages },
  { ...explanation, text: reasons, near: ['reason', '(code='] },
]

export const TOKEN_ERRORS: ErrorText[] = [
  ...explained(
    ['token-expired', 'session-token-expired'],
    [
      'JWT is expired. Expiry date: {exp}, Current date: {now}',
      'JWT is expired. Expiry date',
      'Token has expired and is no longer valid',
    ],
    {
      check: 'expired',
      cause: "The token had expired by the server's clock.",
      fix: 'Session tokens live 60 s: call getToken() for each request and never cache the result.',
    },
  ),
  ...explained(
    ['token-not-active-yet', 'token-iat-in-the-future', 'session-token-nbf', 'session-token-iat-in-the-future'],
    [
      'JWT cannot be used prior to not before date claim (nbf). Not before date: {nbf}; Current date: {now}',
      'JWT cannot be used prior to not before date claim',
      'JWT issued at date claim (iat) is in the future. Issued at date: {iat}; Current date: {now}',
      'JWT issued at date claim (iat) is in the future',
    ],
    {
      check: 'early',
      cause: "The token was not valid yet by the server's clock, which usually means that the clock is behind.",
      fix: "Sync the server's clock. Raising clockSkewInMs hides it, and also lets in tokens that expired that long ago.",
    },
  ),
  ...explained(
    ['token-invalid-signature'],
    ['JWT signature is invalid.', 'Token signature is invalid and could not be verified'],
    {
      check: 'signature',
      cause: "The signature does not match the server's key, or that key could not be read.",
      fix: 'Use the jwtKey of the instance that issued the token. A jwtKey with a literal \\n in it fails this way too.',
    },
  ),
  ...explained(
    ['jwk-kid-mismatch', 'jwk-remote-missing'],
    [
      "Unable to find a signing key in JWKS that matches the kid='{kid}'",
      'Unable to find a signing key in JWKS',
      'missing json web key',
    ],
    {
      check: 'key',
      cause: "The token and the server's secret key come from different Clerk instances.",
      fix: "Take the publishable and secret keys from the same instance (usually development is mixed with production), then clear the site's cookies.",
    },
  ),
  ...explained(
    ['token-invalid-authorized-parties'],
    [
      'Invalid JWT Authorized party claim (azp) {azp}. Expected "{authorizedParties}"',
      'Invalid JWT Authorized party claim',
      'Authorized party claim (azp) does not match any of the authorized parties',
      'invalid authorized party {azp}',
    ],
    {
      check: 'azp',
      cause:
        'The origin that asked for the token (azp) is not in authorizedParties. In JavaScript and Python, a token with no azp fails too.',
      fix: "List your frontend's exact origin: scheme and port, no trailing slash. Pages on any listed origin can act as your users.",
    },
  ),
  ...explained(
    ['token-invalid-issuer'],
    ['Invalid JWT issuer claim (iss) {iss}. Expected "{issuer}"', 'Invalid JWT issuer claim'],
    {
      check: 'iss',
      cause: "The token's iss is not the issuer that the server expects.",
      fix: "The issuer is your instance's Frontend API URL, with no path or trailing slash. Adding another lets in its users too.",
    },
  ),
  {
    // The general reader can't take apart a JSON list inside quotes.
    text: [
      'Invalid JWT audience claim (aud) {aud}. Is not included in "{audience}".',
      'Invalid JWT audience claim array (aud) {aud}. Is not included in "{audience}".',
      'OAuth audience mismatch. Verification expected audience {audience}, but',
    ],
    check: 'aud',
    cause: "The token's aud is not the audience that the server expects.",
    fix: "Get a token made for this API. Adding the token's aud to audience lets in every token made for that audience.",
  },
  {
    text: 'Token audience claim (aud) does not match one of the expected audience values',
    check: 'aud',
    cause: "The token's aud isn't the audience that the server gave to Clerk's SDK.",
    fix: 'Make the two match. A session token has no aud unless you add one, and the Python SDK refuses an aud when no audience is set.',
  },
  {
    text: 'Invalid OAuth audience claim (aud)',
    cause: 'The server expects an audience, and the OAuth token has no usable aud.',
    fix: 'Have the client ask for a token for this resource.',
  },
  ...explained(['token-invalid-algorithm'], ['Invalid JWT algorithm {alg}. Supported:'], {
    check: 'algorithm',
    cause: "Clerk's SDK verifies only RS256, RS384 and RS512.",
    fix: 'Send the session token from getToken(), not one from a template with its own signing key or from another service.',
  }),
  {
    text: ['Invalid JWT type {typ}. Expected "', 'Invalid JWT type: {}. Expected one of'],
    cause: "The token's typ is not the one that the server expects.",
    fix: 'A session token has the typ JWT, and an OAuth access token at+jwt. Send the kind that the route takes.',
  },
  {
    text: 'Invalid JWT form.',
    check: 'form',
    cause: 'What the server tried to verify is not a whole JWT.',
    fix: 'Log the value. Look for "Bearer " left on, a getToken() that was not awaited or gave null, or a dvb_ or sess_ id.',
  },
  {
    text: 'Subject claim (sub) is required and must be a string',
    cause: "The token has no sub, or one that isn't a string, so it can't be a session token.",
    fix: 'Send the token from getToken(). A handshake token or the __client cookie is not one.',
  },
  {
    text: [
      'Invalid JWT expiry date claim (exp)',
      'Invalid JWT not before date claim (nbf)',
      'Invalid JWT issued at date claim (iat)',
    ],
    about: 'format',
    cause: 'A time in the token is missing or not a number, so Clerk did not issue it as a session token.',
    fix: 'In a test token, write exp, nbf and iat as Unix seconds.',
  },
  {
    text: ['Invalid session token category', 'Invalid M2M JWT category', 'Invalid handshake token category'],
    cause: 'Clerk made this token for another purpose, according to the cat in its header.',
    fix: 'For a session, call getToken() with no template.',
  },
  {
    text: ['Error verifying JWT signature.', 'Error verifying handshake token.'],
    about: 'key',
    cause: 'The signature could not be checked at all, usually because the key could not be imported.',
    fix: 'Copy the whole PEM public key into jwtKey, with real line breaks.',
  },
  {
    text: 'Session token from cookie is missing the azp claim',
    check: 'azp',
    cause:
      "The cookie's token has no azp. That happens when Clerk issues it during a page load, which sends no Origin header, or when a server made it.",
    fix: "Clerk's script soon replaces a token from a page load. Send tokens made on a server in the Authorization header.",
  },
  {
    text: [
      'token-type-mismatch',
      'token-type-not-supported',
      'The provided token type is not supported. Expected one of',
    ],
    cause: 'The route does not take this kind of token. By default it takes only session tokens.',
    fix: 'Send a session token, or name the kind in acceptsToken, which lets in every valid token of that kind.',
  },
  {
    text: ['API key not found', 'OAuth token not found', 'Machine token not found'],
    near: ['clerk', 'token-invalid', 'MachineTokenVerificationError'],
    cause: "Clerk's API does not know this machine token.",
    fix: "Check that it was copied whole, and is from the instance of the server's secret key.",
  },
  {
    text: 'Unknown machine token type',
    cause: "The server tried to verify a machine token, but the value isn't one.",
    fix: 'Send an API key (ak_), an OAuth token (oat_ or at+jwt) or an M2M token (mt_ or a JWT for mch_).',
  },
  {
    text: 'token-invalid',
    near: ['reason', '(code='],
    isVague: true,
    cause:
      "The value isn't the kind of token that the server expects, or it's a machine token that Clerk doesn't know.",
    fix: 'Paste the token here, or the message that came with this reason.',
  },
  {
    text: 'token-verification-failed',
    isVague: true,
    cause:
      'A claim (sub, aud or a time) was refused, or the key was unusable. A machine JWT gets this for any failure.',
    fix: 'Paste the token here, or the message that came with this reason.',
  },
  {
    text: 'unexpected-error',
    near: ['auth-reason', 'hs_reason', 'authReason', '(reason=', '(code=', 'signed-out'],
    isVague: true,
    cause: "The SDK hit an unexpected error, such as a failed call to Clerk's API.",
    fix: 'Read X-Clerk-Auth-Message, or run the middleware with debug: true.',
  },
]
