import { info } from '../finding.ts'
import { check, ofClaims } from '../jwt/checks/check.ts'
import { itemsOf, printed, type JsonObject } from '../text/json.ts'

/** The session tokens among the cookies that a handshake token sets, in order. An empty one signs the user out. */
export function sessionsIn({ handshake }: JsonObject = {}): string[] {
  return itemsOf(handshake).flatMap((directive) => /^__session[^=;]*=([^=;]*)/.exec(printed(directive))?.[1] ?? [])
}

/** The last session cookie is the one that counts. */
export const signsIn = (claims: JsonObject | undefined) => Boolean(sessionsIn(claims).at(-1))

const SIGNS_IN = info('handshake-signs-in', 'This handshake signs the user in: it sets a new session token.')
const SIGNS_OUT = info(
  'handshake-signs-out',
  'This handshake signs the user out: Clerk found no session in this browser, so it sets no session token.',
  "If the user had signed in, check that the browser sends Clerk's __client cookie, or __clerk_db_jwt in development.",
)

export const checkHandshake = ofClaims(({ claims }) => {
  const [effect, finding] = signsIn(claims) ? ['signs in', SIGNS_IN] : ['signs out', SIGNS_OUT]
  return check('handshake', effect, 'cookies to set', [finding])
})
