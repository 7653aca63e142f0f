import { info, inTransport, warning, type Finding } from '../../finding.ts'
import { closest, count, shorten, show } from '../../text/wording.ts'

const SEND_BEARER = 'Send "Bearer", one space and the token.'
/** Django REST framework, Passport and others can be set up to take these. */
const OTHER_SCHEMES = /^(?:token|jwt|bearer) $/i
/** `$TOKEN`, `${token}` or `{{token}}` */
const VARIABLE = /^(?:\$\{?\w|\{\{)/
const OPAQUE = /^[\w.~+/|-]{12,}=*$/
const THREE_PARTS = /^[\w-]+\.[\w-]+\.[\w-]+$/

const malformed = (message: string) => inTransport(warning('authorization-malformed', message, SEND_BEARER))

function prefixProblem(prefix: string): Finding | undefined {
  if (prefix === 'Bearer ' || prefix === 'DPoP ' || prefix === 'Basic ') return undefined
  if (prefix === '') {
    const message = 'The Authorization header has no "Bearer" before the token, and most servers need it.'
    return inTransport(warning('authorization-no-scheme', message, SEND_BEARER))
  }
  if (OTHER_SCHEMES.test(prefix)) {
    const message = `The Authorization header starts with ${show(prefix.trim())}, which only some servers accept.`
    return inTransport(info('authorization-malformed', message, SEND_BEARER))
  }
  if (/^bearer +bearer/i.test(prefix)) return malformed('The Authorization header says "Bearer" twice.')
  if (/["']$/.test(prefix)) return malformed('The token in the Authorization header is wrapped in quotes.')
  const isMisspelled = /bearer/i.test(prefix) || closest(prefix.trim(), ['Bearer'])
  return isMisspelled ? malformed(`The Authorization header has ${show(prefix)} before the token.`) : undefined
}

/** Compares what stands before the token with `Bearer `. */
export function checkScheme(authorization: string, token: string): Finding[] {
  const start = authorization.indexOf(token.slice(0, 12))
  const problem = start === -1 ? undefined : prefixProblem(authorization.slice(0, start))
  if (!problem) return []
  const opening = `${token.slice(0, 6)}…`
  const compared = {
    actual: shorten(authorization.slice(0, start), 40) + opening,
    actualLabel: 'Header sent',
    expected: `Bearer ${opening}`,
    expectedLabel: 'Should be',
  }
  return [{ ...problem, compared }]
}

/** For an Authorization header in which no token was found. It never quotes a value that may be a secret. */
export function checkBearerValue(authorization: string, isRefused: boolean, needsJwt: boolean): Finding[] {
  const value = /^bearer(?: +|$)(.*)/is.exec(authorization)?.[1]
  if (value === undefined) return []
  if (value === '') {
    const message = 'The Authorization header has "Bearer" and no token after it.'
    return [inTransport(warning('authorization-empty', message, 'Wait for the token before you send the request.'))]
  }
  if (isRefused && VARIABLE.test(value)) {
    const message = 'The Authorization header holds the name of a variable, where the token should be.'
    return [
      inTransport(
        info('authorization-empty', message, 'If it was really sent like this, check that the variable is filled in.'),
      ),
    ]
  }
  if (THREE_PARTS.test(value) && !OPAQUE.test(value)) {
    const message = "The bearer token has three parts like a JWT, but it's far too short to be one."
    const fix = "Send a real token. If this one gets a 500, catch the verifier's error and answer 401."
    return [inTransport(info('bearer-opaque', message, fix))]
  }
  if (!OPAQUE.test(value) || value.includes('...')) return []
  const message = `The bearer token isn't a JWT. It's an opaque string of ${count(value.length, 'character')}, which only its issuer can check.`
  const fix = 'If your server verifies JWTs, ask the issuer for one. With Auth0, that takes an audience.'
  return [inTransport(needsJwt ? warning('bearer-opaque', message, fix) : info('bearer-opaque', message, fix))]
}
