// Keys and options that are missing or wrong, whatever the request.
import type { ErrorText } from '../../jwt/error-text.ts'

export const SETUP_ERRORS: ErrorText[] = [
  {
    text: [
      'Missing Clerk Secret Key',
      'Missing secretKey',
      'secret-key-missing',
      'Failed to load JWKS from Clerk Backend or Frontend API',
    ],
    check: 'key',
    about: 'key',
    cause: 'The server has no secret key.',
    fix: 'Set CLERK_SECRET_KEY where the server runs, before Clerk is imported, and restart it.',
  },
  {
    text: 'No JWT template exists with name: {template}',
    cause: 'getToken() asked for the JWT template {template}, and this Clerk instance has none of that name.',
    fix: "Create it in this instance: development and production each have their own. If you use Clerk's integration with that service, leave the template out.",
  },
  {
    text: 'The handshake request is invalid: {reason}',
    cause: "Clerk's Frontend API refused the handshake: {reason}.",
    fix: "Check the redirect_url in the handshake's address, then clear the site's cookies.",
  },
  {
    text: ['Public Key is not in the proper format', 'JWK_FAILED_TO_RESOLVE', 'jwk-local-invalid'],
    check: 'key',
    about: 'key',
    cause: "Clerk's SDK couldn't read the PEM public key that the server gave it.",
    fix: 'Copy the whole PEM into the JWT key setting, with its BEGIN and END lines and real line breaks in place of \\n.',
  },
  {
    text: 'jwk-failed-to-resolve',
    isVague: true,
    check: 'key',
    about: 'key',
    cause:
      "The server has no usable key. In JavaScript, it has no secretKey or jwtKey. In Python, Java and C#, its PEM can't be read.",
    fix: 'Pass secretKey or jwtKey, and check that the PEM is whole and has real line breaks.',
  },
  {
    text: 'Failed to resolve JWK during',
    about: 'key',
    cause: 'The server has neither a secret key nor a jwtKey to verify with.',
    fix: 'Pass secretKey or jwtKey. verifyToken() from @clerk/backend does not read the environment.',
  },
  {
    text: ['jwk-local-missing', 'Missing local JWK'],
    about: 'key',
    cause: 'The server is set to verify with a local key, but it has none.',
    fix: "Set CLERK_JWT_KEY to the instance's PEM public key.",
  },
  {
    text: ['secret-key-invalid', 'clerk_key_invalid', 'The provided Clerk Secret Key is invalid'],
    about: 'key',
    cause: "Clerk's API refused the server's secret key.",
    fix: 'Copy it again from the dashboard: it may have been rotated, cut, or swapped with the publishable key.',
  },
  {
    text: [
      'Error loading Clerk JWKS from {} with code={status}',
      'Error loading Clerk JWKS from {} with code={status} ',
    ],
    check: 'key',
    about: 'key',
    cause: "Clerk's API answered {status} when the server asked for the signing keys.",
    fix: 'For 401 or 403, check the secret key; otherwise apiUrl and any proxy. With jwtKey no request is needed.',
  },
  {
    text: [
      'jwk-remote-failed-to-load',
      'jwk-remote-invalid',
      'jwk-failed-to-load',
      'Failed to load JWKS from Clerk Backend API',
      'The JWKS endpoint did not contain any signing keys. Contact',
    ],
    check: 'key',
    about: 'key',
    cause: "The server got no usable signing keys from Clerk's API.",
    fix: 'Check the secret key, and that the server can reach api.clerk.com. With jwtKey no request is needed.',
  },
  {
    text: ['Publishable key is missing', 'Missing publishableKey'],
    cause: 'The SDK has no publishable key, which it needs on the server too.',
    fix: 'Set CLERK_PUBLISHABLE_KEY (NEXT_PUBLIC_CLERK_PUBLISHABLE_KEY in Next.js), also at build time.',
  },
  {
    text: ['Publishable key not valid', 'The publishableKey passed to Clerk is invalid'],
    cause: "The publishable key isn't valid. It may be cut short, in quotes, a placeholder, or the secret key.",
    fix: 'Copy the pk_test_ or pk_live_ value again. Paste it into Key here to see its instance.',
  },
  {
    text: 'Machine token authentication requires either a Machine secret key',
    cause: 'The route takes M2M tokens, and the server has no key to check them with.',
    fix: 'Set CLERK_MACHINE_SECRET_KEY or CLERK_SECRET_KEY.',
  },
  {
    text: 'Missing domain and proxyUrl',
    cause: 'isSatellite is set without a domain or a proxyUrl.',
    fix: "Set domain to the satellite's own host.",
  },
  {
    text: [
      'Missing signInUrl. Pass a signInUrl',
      'The signInUrl needs to have a absolute url format',
      'The signInUrl needs to be on a different origin',
    ],
    cause: 'A satellite needs a signInUrl on the primary domain.',
    fix: "Set it to the whole URL of the primary domain's sign-in page.",
  },
  {
    text: ["was called but Clerk can't detect usage of", 'Clerk: Unable to verify request, this usually means'],
    cause: "Clerk's middleware did not run for this request.",
    fix: 'Put the middleware file beside app or pages, and check that its matcher covers the path. A missing static file that renders the 404 page does this too.',
  },
  {
    text: ['"clerkMiddleware" should be registered before using', '"clerkPlugin" should be registered before using'],
    cause: "getAuth() ran before Clerk's middleware or plugin had seen the request.",
    fix: 'Register clerkMiddleware() or clerkPlugin before the routes that call getAuth().',
  },
  {
    text: 'Clerk: Unable to decrypt request data',
    cause: "The app could not read the options that Clerk's middleware passed on, so their encryption keys differ.",
    fix: 'Set the same CLERK_ENCRYPTION_KEY for the middleware and the app, and restart the server.',
  },
]
