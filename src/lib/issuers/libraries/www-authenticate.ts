import type { ErrorText } from '../../jwt/error-text.ts'

const near = ['authenticate', 'Bearer ', 'DPoP ']

/** RFC 6750, 9449 and 9470. A library's own words in error_description say more, and win. */
export const WWW_AUTHENTICATE_ERRORS: ErrorText[] = [
  {
    text: [
      'error="invalid_token", error_description="{description}"',
      'error="invalid_token",error_description="{description}"',
    ],
    isVague: true,
    cause: 'The server got a token and refused it: {description}',
  },
  {
    text: ['error="invalid_token"', 'error=invalid_token'],
    near,
    isVague: true,
    cause: 'The server got a token and refused it, without saying why.',
  },
  {
    text: ['error="insufficient_scope"{} scope="{scope}"', 'error="insufficient_scope",scope="{scope}"'],
    about: 'scope',
    cause: 'The token is valid, but the request needs the scope {scope}.',
    fix: 'Ask for that scope when you get the token.',
  },
  {
    text: 'error="invalid_request"',
    near,
    isVague: true,
    cause: 'The request is malformed: the token may be missing, or sent in two ways at once.',
    fix: 'Send one Authorization: Bearer header.',
  },
  {
    text: 'error="insufficient_user_authentication"',
    cause: "The user's sign-in is too old or too weak for this request.",
    fix: 'Sign in again with the acr_values or max_age that the header gives.',
  },
  {
    text: 'error="use_dpop_nonce"',
    cause: 'The server wants its nonce in the DPoP proof.',
    fix: "Send the request again with a new proof that has the DPoP-Nonce header's value.",
  },
  {
    text: 'error="invalid_dpop_proof"',
    cause: 'The server refused the DPoP proof.',
    fix: 'Make a new proof for each request, with its method (htm), URL (htu) and token hash (ath).',
  },
  {
    text: ['WWW-Authenticate: Bearer', 'www-authenticate: Bearer', 'Www-Authenticate: Bearer'],
    isVague: true,
    cause: 'The server asks for a bearer token. Where it names no error, it usually saw none.',
    fix: 'Check that Authorization: Bearer is sent, and that no redirect or proxy drops it.',
  },
]
