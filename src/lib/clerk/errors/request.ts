// Why authenticateRequest() signs a request out or redirects it.
import type { ErrorText } from '../../jwt/error-text.ts'

const SEND_HEADER = 'From fetch, curl or another origin, send Authorization: Bearer with a token from getToken().'
const DEV_BROWSER =
  "A dvb_ value (__clerk_db_jwt) is the id of Clerk's development browser. Despite its name, it isn't a JWT and signs nobody in."
const REAL_TOKEN = 'The session token is in the __session cookie, or comes from getToken().'

const refreshFailed = (...codes: string[]) => codes.map((code) => `session-token-expired-refresh-${code}`)

export const REQUEST_ERRORS: ErrorText[] = [
  {
    text: 'dev-browser-missing',
    about: 'transport',
    cause: "A development instance needs the __clerk_db_jwt cookie, and the request didn't have it.",
    fix: `A page load gets it through one redirect. ${SEND_HEADER}`,
  },
  {
    text: 'dev-browser-sync',
    isRoutine: true,
    cause:
      'The URL carried __clerk_db_jwt, so the SDK redirects to move it into a cookie. Once is normal in development.',
    fix: 'If it repeats, look for a redirect or rewrite that puts the parameter back.',
  },
  {
    text: 'client-uat-but-no-session-token',
    about: 'transport',
    cause:
      '__client_uat says that the user is signed in, but there was no __session cookie. On a page load, a handshake fixes that.',
    fix: `If it repeats, the cookie is being dropped: check its size (4 KB), its domain, and any proxy. ${SEND_HEADER}`,
  },
  {
    text: 'session-token-but-no-client-uat',
    about: 'transport',
    cause: 'The request had a __session cookie, but __client_uat was missing or 0, as it is after signing out.',
    fix: `Forward all of Clerk's cookies. ${SEND_HEADER}`,
  },
  {
    text: 'session-token-and-uat-missing',
    isRoutine: true,
    cause: 'The request had no token and no sign of a session, which is normal for a signed-out visitor.',
    fix: `If the user is signed in, the cookies did not reach this host. ${SEND_HEADER}`,
  },
  {
    text: ['session-token-missing', 'No token in header', 'Missing token in header'],
    about: 'transport',
    near: ['reason', 'clerk'],
    cause: 'The SDK found no token where it looked for one.',
    fix: 'Send Authorization: Bearer with the token. After a handshake, it means that Clerk found no session in this browser.',
  },
  {
    text: 'Could not retrieve session token. Please make sure that the __session cookie',
    about: 'transport',
    cause: "Clerk's SDK found no Authorization header and no __session cookie.",
    fix: SEND_HEADER,
  },
  {
    text: 'session-token-iat-before-client-uat',
    about: 'transport',
    cause: 'The token is older than the last sign-in or change of session (__client_uat), so it is stale.',
    fix: 'On a page load, a handshake fixes that. If it repeats, clear the cookies: another app on this host may be writing them.',
  },
  {
    text: 'satellite-needs-syncing',
    isRoutine: true,
    cause: 'This satellite domain is asking the primary domain for the session.',
    fix: "If it repeats, check isSatellite, domain and signInUrl, and that the satellite is added in Clerk's dashboard.",
  },
  {
    text: 'primary-responds-to-syncing',
    isRoutine: true,
    cause: 'The primary domain is sending the browser back to the satellite that asked for the session.',
  },
  {
    text: 'primary-domain-cross-origin-sync',
    isRoutine: true,
    cause: 'The page was reached from another site, so the SDK checks the session with Clerk by one redirect.',
  },
  {
    text: 'active-organization-mismatch',
    cause:
      "The URL names a different organization from the session's active one (organizationSyncOptions), so the SDK redirects to switch.",
    fix: 'If it repeats, check that the organization exists and that the user is a member.',
  },
  {
    text: 'Organization activation handshake loop detected',
    cause: 'The organization in the URL could not be activated, so the session keeps the one that it had.',
    fix: "Check the id or slug and the user's membership. The page must compare the URL with auth().orgId itself.",
  },
  {
    text: refreshFailed('non-eligible-no-refresh-cookie', 'missing-refresh-token'),
    check: 'expired',
    cause:
      'The token had expired, and there was no __refresh cookie to renew it with. A page load gets a new one through a handshake, but a fetch is signed out.',
    fix: 'Call getToken() for each request. A tab in the background stops renewing its cookie.',
  },
  {
    text: refreshFailed('non-eligible-non-get'),
    check: 'expired',
    cause: 'The token had expired, and the SDK renews one only for a GET.',
    fix: 'Await getToken() just before a POST or a server action.',
  },
  {
    text: refreshFailed('missing-api-client', 'fetch-error'),
    cause: "The token had expired, and the server could not call Clerk's API to renew it.",
    fix: 'Check that the server has its secret key and can reach api.clerk.com.',
  },
  {
    text: [
      ...refreshFailed(
        'invalid-session-token',
        'missing-session-token',
        'expired-session-token-decode-failed',
        'expired-session-token-missing-sid-claim',
      ),
      'Clerk: unable to verify refreshed session token',
    ],
    cause:
      "The token had expired, and renewing it failed. Either the old one wasn't a session token, or the new one didn't verify.",
    fix: "Check the server's clock and keys, then clear the site's cookies.",
  },
  {
    // Whatever follows is the code that Clerk's API gave, or unexpected-sdk-error or unexpected-bapi-error.
    text: refreshFailed(''),
    check: 'expired',
    cause: "The token had expired, and the attempt to renew it with Clerk's API failed.",
    fix: 'A page load recovers by a handshake. Before a fetch, call getToken().',
  },
  {
    text: 'Refreshing the session token resulted in an infinite redirect loop',
    cause:
      'Clerk tried three handshakes, and the server refused every new token. The message blames the keys, but a wrong clock or a dropped cookie does the same.',
    fix: "Check that both keys come from the same instance, and the server's clock. Paste a HAR of the loop to see which it is.",
  },
  {
    text: 'Satellite-domain authentication resulted in an infinite redirect loop',
    cause: 'The handshake between the satellite and the primary domain never ended in a session.',
    fix: 'Serve the app from a domain that the production instance lists. For previews, use a development instance.',
  },
  {
    text: ['Infinite redirect loop detected', 'redirect-loop'],
    near: ['Clerk:', 'auth-reason'],
    cause: 'The SDK kept redirecting without getting a token that it accepts.',
    fix: "Check that both keys come from the same instance, and the server's clock.",
  },
  {
    text: 'Clerk: Clock skew detected',
    cause:
      "The server's clock is wrong: by that clock, a new token from Clerk was already out of date. The SDK overlooks this only in development.",
    fix: 'Turn on automatic time on the machine that runs the server; restart Docker or WSL after sleep.',
  },
  {
    text: ['Handshake token verification failed due to an invalid signature', 'Handshake signature is invalid'],
    check: 'signature',
    cause: "The handshake token was not signed with the server's key, so the two come from different instances.",
    fix: "Take the publishable key, secret key and jwtKey from the same instance, then clear the site's cookies.",
  },
  {
    text: 'HandshakeService: error getting handshake payload',
    cause: "The server could not exchange __clerk_handshake_nonce for cookies at Clerk's API.",
    fix: 'Check that the secret key comes from the same instance, and that the server can reach api.clerk.com.',
  },
  {
    text: [
      'Handshake token verification failed',
      'Clerk: unable to resolve handshake',
      'Clerk: Handshake failed',
      'Clerk: Handshake retry failed',
    ],
    isVague: true,
    cause: "The server refused what came back from Clerk's handshake.",
    fix: "Check that the keys come from the same instance, and the server's clock. Paste the URL with __clerk_handshake to see.",
  },
  {
    text: [
      'uat-missing',
      'cookie-missing',
      'cookie-outdated',
      'cookie-and-uat-missing',
      'cross-origin-referrer',
      'header-missing-cors',
      'header-missing-non-browser',
    ],
    near: ['auth-reason', 'authReason', 'interstitial', 'signed-out'],
    cause:
      'The request had no Authorization header, and its cookies were missing, stale or from another origin. Only SDKs from before the handshake (@clerk/backend 0.x) give this reason.',
    fix: `${SEND_HEADER} Upgrade the SDK, too. Our answers follow the current one.`,
  },
  { text: ['Bearer dvb_', 'session=dvb_'], cause: DEV_BROWSER, fix: REAL_TOKEN },
  { text: 'dvb_', isHint: true, cause: DEV_BROWSER, fix: REAL_TOKEN },
]
