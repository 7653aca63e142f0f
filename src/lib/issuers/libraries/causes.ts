import type { ErrorText } from '../../jwt/error-text.ts'

/** The failures that every library has. The general reader finds them by their vocabulary, and a row may spread one. */
export const CAUSES = {
  expired: {
    check: 'expired',
    cause: "The token had expired by your server's clock.",
    fix: "Get a new token before the request, and don't keep one past its exp.",
  },
  tooOld: {
    about: 'iat',
    cause: 'The token is older than the maximum age that your server allows, whatever its exp says.',
    fix: 'Get a new token.',
  },
  early: {
    check: 'early',
    cause: "The token wasn't valid yet by your server's clock, which usually means that the clock is behind.",
    fix: "Sync the server's clock. A clock tolerance hides the problem, and also lets in tokens that expired that long ago.",
  },
  signature: {
    check: 'signature',
    cause: "The signature doesn't match your server's key. Either another key signed the token, or it was changed.",
    fix: "Look for another environment's key, stray white space in a secret, or a base64 secret that is read as text.",
  },
  decryption: {
    about: 'key',
    cause: "Your server's key can't decrypt the token.",
    fix: 'Use the secret that encrypted it. After you change the secret, clear the old cookies.',
  },
  kid: {
    check: 'key',
    cause: "Your server has no key for the token's kid.",
    fix: "Use the key set of the token's own issuer and environment, and fetch it again if the keys were rotated.",
  },
  keySet: {
    about: 'key',
    cause: "Your server couldn't load the issuer's keys, so it couldn't check the token.",
    fix: 'Request the JWKS URL from the server itself. It must answer 200, with JSON that has "keys".',
  },
  keyEmpty: {
    about: 'key',
    cause: "Your server's key is empty.",
    fix: 'Check that its environment variable is set, and loaded before the code reads it.',
  },
  keyTooShort: {
    about: 'key',
    cause: 'The key is too short for the algorithm. HS256 needs 32 bytes, HS384 48, HS512 64, and RSA 2,048 bits.',
    fix: 'Use a longer random key on both sides.',
  },
  keyType: {
    about: 'key',
    cause: "Your server's key isn't of the kind that the token's algorithm needs.",
    fix: 'HS256 takes the shared secret as bytes. RS, PS and ES take a parsed PEM or JWK: the public key to verify, the private key to sign.',
  },
  keyUnreadable: {
    about: 'key',
    cause: "Your server can't read its key.",
    fix: 'RS, PS and ES algorithms need a whole PEM or JWK, not a secret. Check the value exactly as the running server gets it.',
  },
  algorithm: {
    check: 'algorithm',
    cause: "The token is signed with an algorithm that your server doesn't allow.",
    fix: 'Allow the algorithm that your issuer signs with, and only that one. HS256 beside a public key lets anyone forge tokens.',
  },
  form: {
    check: 'form',
    cause: 'What your server tried to verify is not a whole JWT.',
    fix: 'Log the value where it is verified. Look for "Bearer " left on, quotes, "undefined", a cut, or an opaque token.',
  },
  bearerLeftOn: {
    about: 'format',
    cause: 'Your server found a stray character in the token. Most likely, "Bearer " was left in front of it.',
    fix: 'Take "Bearer" and the space off the header before you verify the token.',
  },
  payload: {
    check: 'form',
    cause:
      "The token's payload isn't JSON claims. Most often the issuer encrypts its tokens (JWE), and your server reads only signed ones.",
    fix: 'Paste the token here to see. If it has five parts, turn token encryption off at the issuer.',
  },
  accessTokenHash: {
    cause: "The ID token's at_hash claim ties it to an access token, and your server wasn't given that one.",
    fix: 'Pass the access token of the same response to the verifier.',
  },
  header: {
    about: 'transport',
    cause: "Your server can't read the Authorization header.",
    fix: 'Send "Bearer", one space and the token.',
  },
  noToken: {
    about: 'transport',
    cause: 'Your server found no token in the request.',
    fix: 'Check that the request has the header or cookie that the server reads, and that no proxy or redirect drops it.',
  },
  aud: {
    check: 'aud',
    cause: "The token's audience isn't the one that your server expects.",
    fix: "Ask the issuer for a token for this API. Adding the token's aud to the server lets in every token made for that audience.",
  },
  iss: {
    check: 'iss',
    cause: "The token's issuer isn't the one that your server expects.",
    fix: 'Use the same issuer in the app and on the server: they must match exactly. Adding an issuer lets in its users too.',
  },
  azp: {
    check: 'azp',
    cause: "The token's authorized party (azp) isn't one that your server allows.",
    fix: 'List the exact origin or client ID that asks for the token. Anyone on that list can act as your users.',
  },
  scope: {
    about: 'scope',
    cause: 'The token lacks a scope that the request needs.',
    fix: 'Ask for that scope when you get the token.',
  },
  claim: {
    cause: "Your server doesn't accept the token's {claim}.",
    fix: "Compare it with the verifier's settings, and check that this is the right kind of token.",
  },
  missingClaim: {
    cause: 'The token has no {claim} claim, and your server requires one.',
    fix: 'Have the issuer add it, or check that this is the right kind of token.',
  },
  claimType: {
    cause: "A claim in the token doesn't have the type that your server needs.",
    fix: 'exp, nbf and iat must be numbers of seconds, without quotes. sub, iss and jti must be strings.',
  },
  unsigned: {
    about: 'alg',
    cause: 'The token has no signature.',
    fix: "Sign it, or check that its third part wasn't cut off. Allowing unsigned tokens lets anyone in as anyone.",
  },
  revoked: {
    cause: 'Your server says that the token was revoked, which nothing in the token can show.',
    fix: 'Sign in again to get a new one.',
  },
  unexplained: {
    isVague: true,
    cause: "Your server refused the request, and its error doesn't say why.",
  },
} satisfies Record<string, Omit<ErrorText, 'text'>>
