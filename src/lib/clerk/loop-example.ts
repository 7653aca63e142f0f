import { exportSPKI, generateKeyPair, SignJWT, type CryptoKey, type JWTPayload } from 'jose'
import type { Header } from '../http/request.ts'

const APP = 'https://app.example.com'
const PAGE = `${APP}/dashboard`
const FRONTEND_API = 'clerk.example.com'
const SERVER_AHEAD_MS = 180_000
const HOP_MS = 120
const ROUNDS = 3
const REASON = 'session-token-expired-refresh-non-eligible-no-refresh-cookie'

interface Hop {
  url: string
  at: number
  cookies: Record<string, string>
  status: 307 | 401
  headers: Header[]
}

const httpDate = (ms: number) => new Date(ms).toUTCString()
const pairs = (list: Iterable<Header>) => [...list].map(([name, value]) => ({ name, value }))

function entryOf({ url, at, cookies, status, headers }: Hop) {
  const cookie = Object.entries(cookies).map((pair) => pair.join('='))
  const sizes = { httpVersion: 'HTTP/2', cookies: [], headersSize: -1, bodySize: 0 }
  return {
    startedDateTime: new Date(at).toISOString(),
    time: HOP_MS - 10,
    request: {
      method: 'GET',
      url,
      headers: pairs([
        ['accept', 'text/html'],
        ['cookie', cookie.join('; ')],
        ['sec-fetch-dest', 'document'],
        ['sec-fetch-mode', 'navigate'],
        ['sec-fetch-site', 'none'],
      ]),
      queryString: [],
      ...sizes,
    },
    response: {
      status,
      statusText: status === 307 ? 'Temporary Redirect' : 'Unauthorized',
      headers: pairs(headers),
      content: { size: 0, mimeType: 'text/plain' },
      redirectURL: headers.find(([name]) => name === 'location')?.[1] ?? '',
      ...sizes,
    },
    cache: {},
    timings: { send: 0, wait: HOP_MS - 10, receive: 0 },
  }
}

const sign = (claims: JWTPayload, key: CryptoKey) =>
  new SignJWT(claims).setProtectedHeader({ alg: 'RS256', kid: 'ins_2example', typ: 'JWT' }).sign(key)

const sessionClaims = (iat: number): JWTPayload => ({
  azp: APP,
  exp: iat + 60,
  iat,
  iss: `https://${FRONTEND_API}`,
  nbf: iat - 5,
  sid: 'sess_2example',
  sub: 'user_2example',
  v: 2,
})

function handshakeUrl(session: string): string {
  const query = new URLSearchParams({
    redirect_url: PAGE,
    __clerk_api_version: '2026-05-12',
    suffixed_cookies: 'false',
    __clerk_hs_reason: REASON,
    format: 'nonce',
    __session: session,
  })
  return `https://${FRONTEND_API}/v1/client/handshake?${query}`
}

function refusalHeaders(status: string, exp: number, serverMs: number): Header[] {
  const message = `JWT is expired. Expiry date: ${httpDate(exp * 1000)}, Current date: ${httpDate(serverMs)}.`
  return [
    ['date', httpDate(serverMs)],
    ['x-clerk-auth-message', `${message} (reason=token-expired, token-carrier=cookie)`],
    ['x-clerk-auth-reason', REASON],
    ['x-clerk-auth-status', status],
  ]
}

/**
 * A production server whose clock runs ahead, so that even a new token has expired for it.
 * Signed on the spot with a throwaway key. `key` holds its PEM and the publishable key.
 */
export async function loopExample(nowMs: number): Promise<{ har: string; key: string }> {
  const { privateKey, publicKey } = await generateKeyPair('RS256')
  const start = Math.floor(nowMs / 1000) - 2
  const claims = sessionClaims(start - 20)
  const session = await sign(claims, privateKey)
  const signedInAt = String(start - 3600)
  const directives = [
    `__client_uat=${signedInAt}; Path=/; Domain=example.com; Max-Age=31536000; Secure; SameSite=Lax`,
    `__session=${await sign(sessionClaims(start), privateKey)}; Path=/; Max-Age=31536000; Secure; SameSite=Lax`,
  ]
  const handshake = await sign({ handshake: directives }, privateKey)
  const location = handshakeUrl(session)

  const hops: Hop[] = []
  const nextTime = () => start * 1000 + hops.length * HOP_MS
  let cookies: Hop['cookies'] = { __client_uat: signedInAt, __session: session }
  const visitPage = (status: Hop['status'], headers: Header[]) => {
    const at = nextTime()
    const refusal = refusalHeaders(status === 307 ? 'handshake' : 'signed-out', claims.exp!, at + SERVER_AHEAD_MS)
    hops.push({ url: PAGE, at, cookies, status, headers: [...headers, ...refusal] })
  }
  for (let round = 1; round <= ROUNDS; round++) {
    visitPage(307, [
      ['cache-control', 'no-store'],
      ['location', location],
      ['set-cookie', `__clerk_redirect_count=${round}; SameSite=Lax; HttpOnly; Max-Age=2`],
    ])
    hops.push({
      url: location,
      at: nextTime(),
      cookies: { __client_uat: signedInAt },
      status: 307,
      headers: [
        ['date', httpDate(nextTime())],
        ['location', PAGE],
        ['set-cookie', `__clerk_handshake=${handshake}; Path=/; Domain=example.com; HttpOnly; Secure; SameSite=Lax`],
      ],
    })
    cookies = { ...cookies, __clerk_redirect_count: String(round), __clerk_handshake: handshake }
  }
  visitPage(401, [])

  const log = { version: '1.2', creator: { name: 'Tokenscope example', version: '1' }, entries: hops.map(entryOf) }
  const publishableKey = `pk_live_${btoa(`${FRONTEND_API}$`).replace(/=+$/, '')}`
  return {
    har: JSON.stringify({ log }, null, 2),
    key: `${await exportSPKI(publicKey)}\n${publishableKey}`,
  }
}
