import { createClerkClient } from '@clerk/backend'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { loopExample } from '../../../src/lib/clerk/loop-example.ts'
import type { Exchange } from '../../../src/lib/http/exchange.ts'
import { inspect } from '../../../src/lib/inspect/inspect.ts'
import { tellStory, type Step } from '../../../src/lib/inspect/story/tell.ts'
import { decodeToken } from '../../../src/lib/jwt/decode.ts'

const T0 = Date.UTC(2026, 0, 1)
const PAGE = 'https://app.example.com/dashboard'
const API = 'https://app.example.com/api/me'
const PRODUCTION = 'https://clerk.example.com'
const DEVELOPMENT = 'https://calm-owl-1.clerk.accounts.dev'

const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url')
const jwt = (issuedAt: number, iss = PRODUCTION, kid = 'ins_1') =>
  `${encode({ alg: 'RS256', kid })}.${encode({ iss, iat: T0 / 1000 + issuedAt, nbf: T0 / 1000 + issuedAt - 5, exp: T0 / 1000 + issuedAt + 60 })}.c2ln`
const bearer = (token: string) => ({ authorization: `Bearer ${token}` })

function stepOf(exchange: Exchange): Step {
  const tokensIn = (value: unknown, isSent: boolean) =>
    (JSON.stringify(value).match(/eyJ[\w-]+\.[\w-]+\.[\w-]+/g) ?? []).map((text) => ({
      token: decodeToken(text),
      report: { clockSkewInMs: 5000, profile: 'clerk', verdict: 'unverified', findings: [] },
      isSent,
    }))
  const tokens = [...tokensIn([...exchange.request!.headers], true), ...tokensIn(exchange.response, false)]
  return { exchange, report: { findings: [] }, tokens } as unknown as Step
}

/** Times are seconds after T0. `ahead` is the answering server's lead over the browser. */
function hop(at: number, url: string, status: number, sent = {}, received = {}, more: Record<string, unknown> = {}) {
  const { ahead = 0, isCached, ...request } = more
  const startedAt = T0 + at * 1000
  const date = new Date(startedAt + Number(ahead) * 1000).toUTCString()
  return stepOf({
    request: { method: 'GET', url, headers: new Map(Object.entries(sent)), ...request },
    response: { status, headers: Object.entries({ date, ...received }), isCached: Boolean(isCached) },
    startedAt,
    endedAt: startedAt + 50,
  })
}

function handshakes(rounds: number, reason: string, { at = 0, sent = {}, received = {}, more = {}, page = PAGE } = {}) {
  const location = `${PRODUCTION}/v1/client/handshake?redirect_url=${encodeURIComponent(page)}&__clerk_hs_reason=${reason}`
  return Array.from({ length: rounds }, (_, round) => [
    hop(at + round / 4, page, 307, sent, { location }, more),
    hop(at + round / 4 + 0.1, location, 307, {}, { location: page, ...received }),
  ]).flat()
}

afterEach(() => vi.restoreAllMocks())

describe('the example', async () => {
  const { har, key } = await loopExample(T0)
  const headersOf = (side: { headers: { name: string; value: string }[] }) =>
    side.headers.map(({ name, value }): [string, string] => [name, value])
  const { entries } = JSON.parse(har).log

  test('records what the real SDK answers', async () => {
    const [jwtKey, publishableKey] = key.split(/\n(?=pk_)/)
    const clerk = createClerkClient({ secretKey: 'sk_live_unused', publishableKey, telemetry: { disabled: true } })
    vi.spyOn(console, 'error').mockImplementation(() => {})
    vi.spyOn(console, 'log').mockImplementation(() => {})
    const statuses = []
    for (const { request, response } of entries) {
      if (request.url !== PAGE) continue
      const { date, ...recorded } = Object.fromEntries(headersOf(response))
      vi.spyOn(Date, 'now').mockReturnValue(Date.parse(date!))
      const state = await clerk.authenticateRequest(new Request(PAGE, { headers: headersOf(request) }), { jwtKey })
      expect(recorded).toEqual(Object.fromEntries(state.headers))
      statuses.push(state.status)
    }
    expect(statuses).toEqual(['handshake', 'handshake', 'handshake', 'signed-out'])
  })

  test("is told as a loop that the server's clock causes", async () => {
    const { findings } = await inspect(har, { keys: key })
    expect(findings[0]).toMatchObject({
      message:
        "Redirect loop: app.example.com/dashboard went through Clerk's handshake 3 times. The clock of app.example.com is about 3 min ahead of Clerk's, so every new token looks expired.",
      headline: "Your server's clock is 3 min fast, so every new token looks expired.",
      about: 'exp',
      compared: { actual: '2026-01-01 00:02:58 UTC', expected: '2025-12-31 23:59:58 UTC' },
      requests: [0, 1, 2, 6],
    })
  })

  test('is drawn as one round and an end, and listed with its real statuses', async () => {
    const { findings, requests } = await inspect(har, { keys: key })
    const { rounds, round, end } = findings[0].loop
    expect(rounds).toBe(3)
    expect([...round, ...end].map(({ from, to, label }) => `${from} > ${to}: ${label}`)).toEqual([
      'browser > server: GET /dashboard',
      'server > browser: 307, token expired',
      'browser > clerk: Handshake',
      'clerk > browser: New token, good for 60 s',
      'server > browser: 401, signed out',
    ])
    expect(requests.slice(-3).map(({ status, summary }) => [summary.mark, status, summary.text])).toEqual([
      ['warning', 307, 'expired'],
      ['ok', 307, 'new token'],
      ['error', 401, 'signed out'],
    ])
  })

  test('is told the same with no key, and with its cookies taken out', async () => {
    const sanitized = JSON.parse(har, (name, value) =>
      name === 'headers' ? value.filter((header: { name: string }) => !header.name.endsWith('cookie')) : value,
    )
    for (const text of [har, JSON.stringify(sanitized)]) {
      expect((await inspect(text)).findings[0]?.message).toMatch(/^Redirect loop: .* 3 min ahead of Clerk's/)
    }
  })
})

describe('a redirect loop', () => {
  const REASON = 'client-uat-but-no-session-token'

  test('is not one handshake, nor one on each of several visits, nor tabs that open together', () => {
    const visit = (at: number) => [...handshakes(1, REASON, { at }), hop(at + 0.5, PAGE, 200)]
    expect(tellStory([...visit(0), ...visit(1), ...visit(2)])).toBeUndefined()
    expect(tellStory([0, 60, 120].flatMap((at) => handshakes(1, REASON, { at })))).toBeUndefined()
    expect(tellStory([0, 0, 0].flatMap((at) => handshakes(1, REASON, { at })))).toBeUndefined()
  })

  test('names no cause that it cannot see', () => {
    expect(tellStory(handshakes(3, REASON))?.message).toBe(
      `Redirect loop: app.example.com/dashboard went through Clerk's handshake 3 times. Your server keeps asking for a handshake (${REASON}), and these requests don't show why.`,
    )
  })

  test('is seen in the calls to the Frontend API alone', () => {
    expect(tellStory(handshakes(4, REASON).filter((_, i) => i % 2))?.message).toContain('4 times')
  })

  test('asks for the cookies of a sanitized HAR', () => {
    expect(tellStory(handshakes(3, REASON, { more: { omits: 'credentials' } }))?.fix).toContain('sensitive data')
  })

  test('is put down to a handshake cookie that is too large', () => {
    const received = { 'set-cookie': `__clerk_handshake=${'x'.repeat(5000)}; Domain=example.com; Path=/` }
    const story = tellStory(handshakes(20, REASON, { received }))
    expect(story?.message).toMatch(/The cookie __clerk_handshake never came back .* it has 5,017 bytes/)
    expect(story?.requests.length).toBeLessThanOrEqual(6)
  })

  test("is put down to a preview domain that Clerk's cookie does not cover", () => {
    const received = { 'set-cookie': '__clerk_handshake=x; Domain=example.com; Path=/' }
    expect(tellStory(handshakes(3, REASON, { received, page: 'https://pr-1.vercel.app/' }))?.message).toContain(
      'its Domain=example.com does not cover pr-1.vercel.app',
    )
  })

  test("is put down to another instance's token", () => {
    const sent = { cookie: `__session=${jwt(0, DEVELOPMENT)}` }
    expect(tellStory(handshakes(3, REASON, { sent }))?.message).toContain('3 times. Two Clerk instances are mixed')
    expect(tellStory(handshakes(1, REASON, { sent }))).toBeUndefined()
  })

  test('is put down to the clock only where the reason fits', () => {
    const more = { ahead: -30 }
    expect(tellStory(handshakes(3, 'session-token-nbf', { more }))?.message).toContain("30 s behind Clerk's")
    expect(tellStory(handshakes(3, REASON, { more }))?.message).not.toContain('clock')
    expect(tellStory(handshakes(3, 'session-token-expired', { more }))?.message).not.toContain('clock')
  })
})

test("a loop is put down to a fault in the handshake's token, but not in the old cookie", () => {
  const finding = { code: 'azp-mismatch', severity: 'error' as const, message: 'azp is "a".', fix: 'Allow it.' }
  const loopWith = (last: string) => {
    const round = (at: number, token: string) => handshakes(1, 'some-reason', { at, sent: { cookie: `a=${token}` } })
    const steps = [...round(0, jwt(0)), ...round(1, last), ...round(2, last)]
    for (const { report } of steps.flatMap(({ tokens }) => tokens)) {
      Object.assign(report, { verdict: 'rejected', findings: [finding] })
    }
    return tellStory(steps)
  }
  expect(loopWith(jwt(1))?.message).toContain('The new token from Clerk fails too. azp is "a".')
  expect(loopWith(jwt(0))?.message).toContain("don't show why")
})

describe('a cached token', () => {
  const sent = bearer(jwt(0))

  test('is first good, then refused', () => {
    expect(tellStory([1, 30, 70, 80, 90].map((at) => hop(at, API, at < 60 ? 200 : 401, sent)))).toMatchObject({
      severity: 'warning',
      message:
        'The client kept using a token after it had expired. It worked for app.example.com/api/me, then was refused 3 times, up to 30 s after its expiry at 2026-01-01 00:01:00 UTC.',
      requests: [1, 2, 4],
    })
  })

  test('is only a note where the client renews on the refusal', () => {
    const steps = [hop(1, API, 200, sent), hop(70, API, 401, sent), hop(71, API, 200, bearer(jwt(71)))]
    expect(tellStory(steps)).toMatchObject({ code: 'story-cached-token', severity: 'info' })
  })

  test('is not one that was always refused, is still taken, or rides beside a fresh one', () => {
    expect(tellStory([hop(1, API, 401, sent), hop(70, API, 401, sent)])).toBeUndefined()
    expect(tellStory([hop(1, API, 200, sent), hop(70, API, 200, sent)])).toBeUndefined()
    const cookie = `__session=${jwt(0)}`
    expect(tellStory([hop(1, API, 200, { cookie }), hop(70, API, 403, { cookie, ...bearer(jwt(69)) })])).toBeUndefined()
  })
})

describe('a lost cookie', () => {
  const login = (cookie: string) => hop(0, 'https://app.example.com/auth/done', 200, {}, { 'set-cookie': cookie })

  test('comes with its cause', () => {
    expect(tellStory([login('session=1a'), hop(1, API, 401)])).toMatchObject({
      message:
        'The cookie session never came back to app.example.com/api/me: it has no Path, so it goes only to /auth. It was set by app.example.com/auth/done.',
      fix: 'Set Path=/.',
      requests: [0, 1],
    })
    expect(tellStory([login('session=1a; Path=/'), hop(1, API, 401)])?.message).toContain("we can't see why")
  })

  const set = login('session=1a; Path=/')
  test.each([
    ['no later request', [set]],
    ['a deletion', [login('session=; Path=/'), hop(1, API, 401)]],
    ['a later deletion', [set, login('session=x; Max-Age=0'), hop(1, API, 401)]],
    ['an expired one', [login('session=1a; Max-Age=2'), hop(3, API, 401)]],
    ['a sanitized HAR', [set, hop(1, API, 401, {}, {}, { omits: 'credentials' })]],
    ['a manifest', [set, hop(1, API, 401, { 'sec-fetch-dest': 'manifest' })]],
    [
      'a fetch without credentials',
      [set, hop(1, API, 401, { 'sec-fetch-site': 'same-site', 'sec-fetch-mode': 'cors' })],
    ],
    ['a request in flight', [set, hop(0.01, API, 401)]],
    ['a request that succeeds', [set, hop(1, API, 200)]],
    ['a cached answer', [set, hop(1, API, 401, {}, {}, { isCached: true })]],
    ['another host', [set, hop(1, 'https://other.example.org/', 401)]],
    ['a newer value', [set, hop(1, API, 401, { cookie: 'session=2b' })]],
    ['one that comes back after all', [set, hop(1, API, 401), hop(2, API, 200, { cookie: 'session=1a' })]],
    ['a cookie for something else', [login('theme=dark'), hop(1, API, 401)]],
    ['a refresh cookie', [login('refresh_token=1a; Path=/auth'), hop(1, API, 401)]],
  ])('is not shown by %s', (_, steps) => expect(tellStory(steps)).toBeUndefined())
})

describe('two instances', () => {
  test('are mixed where one is taken and the other refused', () => {
    expect(tellStory([hop(1, API, 200, bearer(jwt(0))), hop(2, API, 401, bearer(jwt(0, DEVELOPMENT)))])?.message).toBe(
      'Two Clerk instances are mixed up: app.example.com uses clerk.example.com, but got a token from calm-owl-1.clerk.accounts.dev.',
    )
  })

  test('seem mixed where the server finds no key', () => {
    const steps = [hop(1, API, 401, bearer(jwt(0)), { 'x-clerk-auth-reason': 'jwk-kid-mismatch' })]
    expect(tellStory(steps)?.message).toContain('finds no key "ins_1"')
  })

  test("are not a satellite, nor another project's leftover cookie", () => {
    const good = hop(1, API, 200, bearer(jwt(0)))
    expect(tellStory([good, hop(2, API, 401, bearer(jwt(0, 'https://clerk.satellite.com')))])).toBeUndefined()
    const cookie = `__session_abcdefgh=${jwt(0, DEVELOPMENT)}; __session=${jwt(0)}`
    expect(tellStory([good, hop(2, API, 401, { cookie })])).toBeUndefined()
  })
})

describe('a skewed clock', () => {
  const clerk = (ahead: number) => hop(0, `${PRODUCTION}/v1/client`, 200, {}, {}, { ahead })
  const refused = hop(1, API, 401, bearer(jwt(0)), {}, { ahead: 90 })

  test("is the server's where Clerk agrees with the browser", () => {
    expect(tellStory([clerk(0), refused])).toMatchObject({
      severity: 'warning',
      message: "The clock of app.example.com is about 90 s ahead of Clerk's, so every new token looks expired.",
    })
  })

  test("is the server's where a fresh token agrees with the browser", () => {
    const issued = hop(0, 'https://id.example.org/token', 200, {}, { 'x-token': jwt(0) }, { method: 'POST' })
    expect(tellStory([issued, refused])?.message).toContain("ahead of the token issuer's")
  })

  test("is the browser's where Clerk agrees with the server", () => {
    expect(tellStory([clerk(90), refused])).toMatchObject({
      severity: 'info',
      message: "The browser's clock is about 90 s behind those of app.example.com and Clerk, which agree.",
    })
  })

  test("may be either's with no third clock", () => {
    expect(tellStory([refused])?.fix).toContain("We can't tell which of the two is wrong")
  })

  test('is only a note where it refuses nothing, and is not one stale Date', () => {
    const stale = hop(1, API, 200, {}, {}, { ahead: -20 })
    expect(tellStory([clerk(0), stale])?.severity).toBe('info')
    expect(tellStory([clerk(0), stale, hop(2, API, 200)])).toBeUndefined()
  })
})
