// How any request carries its credentials, whoever's backend it goes to.
import { info, inTransport, warning, type Finding } from '../../finding.ts'
import { CREDENTIAL_NAME, describePlace, hasAnyCredential, isWebSocket } from '../../http/credentials.ts'
import { cookieListOf, urlOf, type HttpRequest } from '../../http/exchange.ts'
import { cached } from '../../memo.ts'
import { textOf } from '../../text/json.ts'
import { closest, shorten } from '../../text/wording.ts'
import type { OpenedToken } from '../open-token.ts'
import { checkBearerValue, checkScheme } from './authorization.ts'
import { checkHost, checkSessionTokenHost } from './host.ts'
import { isIn, type SentToken } from './sent.ts'

export interface RequestSubject {
  http: HttpRequest
  sent: SentToken[]
  /** The paste has tokens, if only in the request's body or broken across lines. */
  hasTokens: boolean
  /** The server answered 401 or 403, or said that the user is signed out. */
  isRefused: boolean
  /** The server said that what it got isn't a JWT. */
  needsJwt: boolean
}

type RequestCheck = (subject: RequestSubject) => Finding[]

/** A second scheme or token after a comma, as a server sees two headers of one name. */
const SECOND_CREDENTIAL = /^(?:bearer|basic) \S+, *(?:bearer|basic) /i
const MAX_REPEATED_COOKIES = 3

export const asNote = (finding: Finding): Finding => ({ ...finding, severity: 'info' })

const credentialsIn = (sent: SentToken[]) =>
  sent.filter(({ opened }) => !opened.found.isBystander && opened.classification.recognition.kind !== 'handshake_token')

const authorization: RequestCheck = ({ http, sent, hasTokens, isRefused, needsJwt }) => {
  const value = http.headers.get('authorization')
  if (value === undefined) return []
  if (SECOND_CREDENTIAL.test(value)) {
    const message = 'The request has two Authorization headers. Servers read only the first, or refuse both.'
    return [
      inTransport(
        warning(
          'credentials-conflict',
          message,
          'Set the header in one place. A proxy or an interceptor may be adding one.',
        ),
      ),
    ]
  }
  const bearer = sent.find((each) => isIn('authorization', each))
  if (bearer) return checkScheme(value, bearer.opened.found.token)
  return hasTokens && value.includes('eyJ') ? [] : checkBearerValue(value, isRefused, needsJwt)
}

const misnamedHeader: RequestCheck = ({ http }) => {
  if (http.headers.has('authorization')) return []
  const isMeant = (name: string) => ['bearer', 'authentication'].includes(name) || closest(name, ['authorization'])
  const name = [...http.headers.keys()].find((each) => !each.startsWith('x-') && isMeant(each))
  if (!name) return []
  const message = `The request has a header named ${name}, and none named Authorization.`
  const compared = { actual: name, actualLabel: 'Header sent', expected: 'authorization', expectedLabel: 'Should be' }
  return [
    {
      ...inTransport(warning('authorization-misnamed', message, 'Send "Authorization: Bearer" and the token.')),
      compared,
    },
  ]
}

function repeatedCookie(name: string, [first = '', second = '']: Set<string>): Finding {
  const message = `The request has two ${shorten(name, 60)} cookies with different values, and most servers read only the first.`
  const fix = "One was set for another domain or path. Clear the site's cookies, and set it in one place."
  const finding = inTransport(warning('cookie-repeated', message, fix))
  // Any other value may be a secret.
  if (!/^\d{1,12}$/.test(first) || !/^\d{1,12}$/.test(second)) return finding
  return { ...finding, compared: { actual: first, actualLabel: 'First', expected: second, expectedLabel: 'Second' } }
}

const repeatedCookies: RequestCheck = ({ http }) => {
  const byName = new Map<string, Set<string>>()
  for (const [name, value] of cookieListOf(http)) {
    if (CREDENTIAL_NAME.test(name) || value.startsWith('eyJ')) cached(byName, name, () => new Set()).add(value)
  }
  const repeated = [...byName].filter(([, values]) => values.size > 1).slice(0, MAX_REPEATED_COOKIES)
  return repeated.map(([name, values]) => repeatedCookie(name, values))
}

const twoCredentials: RequestCheck = ({ sent }) => {
  const bearer = sent.find((each) => isIn('authorization', each))
  if (!bearer) return []
  const inUrl = credentialsIn(sent)
    .flatMap(({ places }) => places)
    .find(({ kind }) => kind === 'url')
  if (inUrl) {
    const message = `The request has a token in both the Authorization header and ${describePlace(inUrl)}. Strict servers refuse that.`
    return [inTransport(warning('credentials-conflict', message, 'Send only the header.'))]
  }

  const other = sent.find((each) => each !== bearer && isIn('cookie', each) && each.opened.token.claims?.sub)
  if (!other) return []
  const place = describePlace(other.places.find(({ kind }) => kind === 'cookie')!)
  const [actual, expected] = [bearer, other].map(({ opened }) => textOf(opened.token.claims?.sub))
  const fix = 'Send only the one that your server should read.'
  if (other.opened.found.isBystander || !actual || !expected || actual === expected) {
    const message = `The request has two tokens, in the Authorization header and in ${place}. Your server may read the wrong one.`
    return [inTransport(info('credentials-several', message, fix))]
  }
  const message = `The request has two tokens for different users, in the Authorization header and in ${place}.`
  const compared = {
    actual: shorten(actual),
    actualLabel: "Header's sub",
    expected: shorten(expected),
    expectedLabel: "Cookie's sub",
  }
  return [{ ...inTransport(warning('credentials-conflict', message, fix)), compared }]
}

const tokenOutsideHeader: RequestCheck = ({ http, sent, isRefused }) => {
  // Tinybird documents its token parameter.
  const tokens = credentialsIn(sent).filter(({ opened }) => opened.classification.profile !== 'tinybird')
  if (tokens.some((each) => isIn('authorization', each))) return []
  const places = tokens.flatMap((each) => each.places)
  const place = places.find(
    ({ kind, name }) => (kind === 'url' && !name.startsWith('__')) || name === 'sec-websocket-protocol',
  )
  if (!place) return []
  if (isWebSocket(http) || place.kind === 'header') {
    const message = `This WebSocket sends its token in ${describePlace(place)}, so it's checked only when the socket connects.`
    return [
      inTransport(info('token-in-websocket', message, 'Get a fresh token for every connection and reconnection.')),
    ]
  }
  const report = isRefused && !places.some(({ kind }) => kind === 'cookie') ? warning : info
  const message = `The token is in ${describePlace(place)}, where most servers don't look for it.`
  return [
    inTransport(
      report(
        'token-in-url',
        message,
        "Send it in the Authorization header. That also keeps it out of logs and the browser's history.",
      ),
    ),
  ]
}

const host: RequestCheck = ({ http, sent }) => {
  const { hostname } = urlOf(http)
  const findings = [
    ...sent.flatMap(({ opened }) => checkHost(opened, hostname)),
    ...credentialsIn(sent).flatMap(({ opened }) => checkSessionTokenHost(opened, hostname)),
  ]
  return findings.slice(0, 1)
}

const noCredential: RequestCheck = ({ http, hasTokens, isRefused }) => {
  if (!isRefused || hasTokens || http.omits || hasAnyCredential(http)) return []
  if (http.method === 'OPTIONS') {
    const message = 'Your server refused a CORS preflight, which never carries a token.'
    return [inTransport(warning('credential-missing', message, 'Answer OPTIONS requests before you check the token.'))]
  }
  const fix =
    'Send "Authorization: Bearer" and the token. A redirect to another host drops that header, and cookies cross origins only with credentials: "include".'
  return [inTransport(warning('credential-missing', 'The request has no Authorization header and no cookies.', fix))]
}

const CHECKS = [repeatedCookies, host, authorization, misnamedHeader, twoCredentials, tokenOutsideHeader, noCredential]

export const checkRequest = (subject: RequestSubject): Finding[] => CHECKS.flatMap((check) => check(subject))

/** What can be said of a header or of settings that were pasted without a request. They may not have been sent like this. */
export function checkWithoutRequest(tokens: OpenedToken[], text: string): Finding[] {
  const [only, ...others] = tokens.filter(({ found }) => !found.isBystander)
  if (!only || others.length > 0) return []
  const header = only.classification.profile === 'clerk' ? undefined : only.found.credentials?.authorization
  const scheme = header === undefined ? [] : checkScheme(header, only.found.token)
  return [...checkHost(only, text), ...scheme.map(asNote)]
}
