import { describe, expect, test } from 'vitest'
import { readBareToken } from '../../../src/lib/inspect/paste/bare.ts'
import { readPaste } from '../../../src/lib/inspect/paste/read.ts'
import { isSecretFor } from '../../../src/lib/jwt/find/vocabulary.ts'
import { har, harEntry } from '../../support/har.js'
import { codesOf, inspectNow } from '../../support/inspect.js'
import { encode, NOW, rsa, rsaKeys, session, signHmac, signRsa } from '../../support/tokens.js'

const tokenOf = (claims) =>
  signRsa({ iss: 'https://id.example.test', sub: 'u1', exp: NOW + 60, ...claims }, { kid: 'k1' })
const token = tokenOf({})
const bearer = `Authorization: Bearer ${token}`
const exchange = (headers, { target = '/me', method = 'GET', status = 401 } = {}) =>
  `${method} ${target} HTTP/1.1\nHost: api.example.test\n${headers}\n\nHTTP/1.1 ${status} X\n`
const noticed = async (text) =>
  (await inspectNow(text)).requests[0].findings.map(({ severity, code }) => `${severity} ${code}`)

describe('any request', () => {
  test.each([
    [bearer, []],
    [`${bearer}\nCookie: theme=a; theme=b; session=${token}`, []],
    [`Authorization: ${token}`, ['warning authorization-no-scheme']],
    [`Authorization: Bearer Bearer ${token}`, ['warning authorization-malformed']],
    [`Authorization: Bearer "${token}"`, ['warning authorization-malformed']],
    [`Authorization: Bearer: ${token}`, ['warning authorization-malformed']],
    [`Authorization: Barer ${token}`, ['warning authorization-malformed']],
    [`Authorization: Token ${token}`, ['info authorization-malformed']],
    [`Authorisation: Bearer ${token}`, ['warning authorization-misnamed']],
    ['Authorization: Bearer', ['warning authorization-empty']],
    ['Authorization: Bearer {{token}}', ['info authorization-empty']],
    ['Authorization: Bearer 2YotnFZFEjr1zCsicMWpAA', ['info bearer-opaque']],
    [`${bearer}\n${bearer}`, ['warning credentials-conflict']],
    [`${bearer}\nCookie: auth=${tokenOf({ sub: 'u2' })}`, ['warning credentials-conflict']],
    [`${bearer}\nCookie: auth=${tokenOf({ jti: 'older' })}`, ['info credentials-several']],
  ])('%s', async (headers, expected) => expect(await noticed(exchange(headers))).toEqual(expected))

  test.each([
    ['Cookie: sid=1; a=b; sid=2', ['cookie-repeated']],
    ['Accept: */*', ['credential-missing']],
    ['X-Api-Key: 1', []],
  ])('with only %s it is diagnosed, but not listed', async (headers, codes) => {
    const { requests, findings, diagnosis } = await inspectNow(exchange(headers))
    expect([requests, findings.filter(({ about }) => about === 'transport').map(({ code }) => code)]).toEqual([
      [],
      codes,
    ])
    expect(diagnosis).toMatchObject({ outcome: 'refused', requestIndex: undefined })
    expect(diagnosis.finding?.code).toBe(codes[0])
  })

  test("the diagnosis gives its request's place among those that are listed", async () => {
    const { requests, diagnosis } = await inspectNow(
      `${exchange('Accept: */*')}\n${exchange(bearer, { target: '/b' })}`,
    )
    expect([requests.length, diagnosis.requestIndex]).toEqual([1, 0])
  })

  test('code that hides its method is listed without a guess at it', async () => {
    const code = `fetch('https://api.example.test/', { method: verb, headers: { Authorization: '${token}' } })`
    const { requests } = await inspectNow(code)
    expect(requests).toMatchObject([{ method: '?', findings: [{ code: 'authorization-no-scheme' }] }])
  })

  test('a made-up bearer that gets a 500 is named', async () => {
    const { diagnosis } = await inspectNow(exchange('Authorization: Bearer abc.def.ghi', { status: 500 }))
    expect(diagnosis.cause).toMatch(/too short/)
  })

  test.each([
    ['api.tinybird.co', /^Tinybird doesn't take/],
    ['api.clerk.com', /^Clerk's Backend API doesn't take/],
    ['api.example.test', /passes every check/],
  ])('a Clerk session token that %s refuses', async (host, cause) => {
    const text = exchange(`Authorization: Bearer ${session()}`).replace('api.example.test', host)
    expect((await inspectNow(text)).diagnosis.cause).toMatch(cause)
  })

  test('a token in the URL is a cause only of a refusal, and never in a WebSocket', async () => {
    const target = `/me?access_token=${token}`
    expect(await noticed(exchange('Accept: */*', { target }))).toEqual(['warning token-in-url'])
    expect(await noticed(exchange('Accept: */*', { target, status: 200 }))).toEqual(['info token-in-url'])
    expect(await noticed(exchange('Upgrade: websocket', { target }))).toEqual(['info token-in-websocket'])
    expect(await noticed(exchange(bearer, { target }))).toEqual(['warning credentials-conflict'])
  })

  test('a missing Bearer is the diagnosis of a 401, and only a note after a 200', async () => {
    const { diagnosis } = await inspectNow(exchange(`Authorization: ${token}`))
    expect(diagnosis).toMatchObject({ about: 'transport', actual: 'eyJhbG…', expected: 'Bearer eyJhbG…' })
    expect(await noticed(exchange(`Authorization: ${token}`, { status: 200 }))).toEqual([
      'info authorization-no-scheme',
    ])
  })

  test('an opaque bearer is the cause where the server wanted a JWT', async () => {
    const { diagnosis } = await inspectNow(`${exchange('Authorization: Bearer 2YotnFZFEjr1zCsicMWpAA')}\njwt malformed`)
    expect(diagnosis.finding.code).toBe('bearer-opaque')
  })

  test('may have lines that end in CR alone', async () =>
    expect(await noticed(exchange(`Authorization: ${token}`).replaceAll('\n', '\r'))).toEqual([
      'warning authorization-no-scheme',
    ]))

  test('a refused preflight', async () => {
    const { diagnosis } = await inspectNow(exchange('Origin: https://a.test', { method: 'OPTIONS' }))
    expect(diagnosis.cause).toContain('CORS preflight')
  })

  test('no value that may be a secret is quoted', async () => {
    const result = await inspectNow(exchange('Authorization: Bearer 2YotnFZFEjr1zCs\nCookie: sid=s3cret1; sid=s3cret2'))
    expect(JSON.stringify(result)).not.toMatch(/2Yotn|s3cret/)
  })

  test('a row never looks good after an error status', async () => {
    const entries = [200, 403, 500].map((status) => harEntry(token, { at: NOW, status }))
    expect((await inspectNow(har(entries))).requests.map(({ summary }) => summary)).toEqual([
      { mark: 'ok', text: 'accepted' },
      { mark: 'error', text: 'refused' },
      { mark: 'error', text: 'failed' },
    ])
  })
})

describe("a token's host", () => {
  const staticToken = (host) => `p.${encode({ u: 'w', id: 'i', host })}.${'s'.repeat(43)}`
  const call = (host, sent) => `curl https://${host}/v0/pipes/a.json -H 'Authorization: Bearer ${sent}'`

  test.each([
    ['eu_shared', 'api.tinybird.co'],
    ['us-east-aws', 'api.us-east.aws.tinybird.co'],
    ['gcp-europe-west2', 'api.europe-west2.gcp.tinybird.co'],
  ])('%s is at %s', async (region, host) => {
    expect(await noticed(call(host, staticToken(region)))).toEqual([])
    const { requests } = await inspectNow(call('api.us-east.tinybird.co', staticToken(region)))
    expect(requests[0].findings).toMatchObject([{ compared: { actual: 'api.us-east.tinybird.co', expected: host } }])
  })

  test('a proxy or an unknown region says nothing', async () => {
    expect(await noticed(call('stats.example.test', staticToken('eu_shared')))).toEqual([])
    expect(await noticed(call('api.tinybird.co', staticToken('dedicated_1')))).toEqual([])
  })

  test('is compared with pasted settings too', async () =>
    expect(await codesOf(`TB_URL=https://api.tinybird.co\nTB_TOKEN=${staticToken('us_east')}`)).toContain(
      'token-host-mismatch',
    ))

  test("another Supabase project's", async () => {
    const sent = tokenOf({ iss: 'https://aaa.supabase.co/auth/v1', role: 'authenticated' })
    expect(await noticed(`curl https://bbb.supabase.co/rest/v1/a -H 'Authorization: Bearer ${sent}'`)).toEqual([
      'warning token-host-mismatch',
    ])
  })
})

test("expectations apply to the user's token, and not to a key beside it", async () => {
  const key = tokenOf({ iss: 'supabase', role: 'anon', sub: undefined })
  const verdicts = async (audience) =>
    (
      await inspectNow(exchange(`Authorization: Bearer ${tokenOf({ aud: 'a' })}\napikey: ${key}`), { audience })
    ).tokens.map(({ verdict }) => verdict)
  expect(await verdicts('a')).toEqual(['accepted', 'accepted'])
  expect(await verdicts('b')).toEqual(['rejected', 'accepted'])
})

describe("Clerk's requests", () => {
  test('a repeated cookie comes before the reason that it causes', async () => {
    const text = exchange(`Cookie: __client_uat=0; __client_uat=${NOW}; __session=${session()}`)
    expect((await inspectNow(text)).diagnosis).toMatchObject({ finding: { code: 'cookie-repeated' }, actual: '0' })
  })

  test("a WebSocket's token is for the app's own code", async () => {
    const { requests, diagnosis } = await inspectNow(
      `GET /ws?token=${session()} HTTP/1.1\nHost: a.test\nUpgrade: websocket`,
    )
    expect([requests[0].clerk.status, diagnosis.outcome]).toEqual(['unknown', 'accepted'])
  })
})

test.each([token, `Bearer ${token}`, `"${token}"`, `'bearer ${token}'`])(
  'the light path reads %# as the search does',
  (text) => {
    const { found, findings } = readBareToken(text)
    expect(readPaste(text)).toMatchObject({ tokens: [found], findings })
  },
)

test('a secret is told from what else may follow an HS256 token', () => {
  const signed = `Bearer ${encode({ alg: 'HS256' })}.${encode({ sub: 'a' })}.c2ln`
  for (const secret of ['your-256-bit-secret', 'c2VjcmV0+/==\n', 'JWT_SECRET="a b c"', `p.${encode({ u: 'w' })}.c2ln`])
    expect([isSecretFor(signed, secret), isSecretFor(token, secret)], secret).toEqual([true, false])
  for (const other of [
    token,
    'jwt expired',
    'InvalidSignatureError',
    'Unauthorized',
    'https://a.test',
    '{"a":1}',
    '401',
    '',
  ])
    expect(isSecretFor(signed, other), other).toBe(false)
})

describe('a secret in the same paste', () => {
  const secret = 'a-secret-of-more-than-thirty-two-bytes'
  const signed = signHmac({ exp: NOW + 9 }, secret)

  test.each([
    [secret, /paste verifies/],
    [`DB_SECRET=other\nSIGNING_KEY="${secret}"`, /paste verifies/],
    [`jwt.verify(token, '${secret}')`, /paste verifies/],
    [`JWT_SECRET=${secret}2`, /paste doesn't verify/],
    [`DB_SECRET=${secret}2`, /there's no key/],
    ['jwtSecret = process.env.SECRET', /there's no key/],
    [`# JWT_SECRET=${secret}2`, /there's no key/],
  ])('is tried, and never trusted or quoted: %s', async (text, cause) => {
    const { diagnosis, findings, tokens } = await inspectNow(`${signed}\n${text}`, { keys: [] })
    expect(diagnosis.cause).toMatch(cause)
    expect([diagnosis.outcome, tokens[0].verdict]).toEqual(['unverified', 'unverified'])
    expect(JSON.stringify([diagnosis, findings])).not.toContain(secret)
  })

  test('may hold //, as base64 does', async () => {
    const text = `${signHmac({ exp: NOW + 9 }, `+//${secret}`)}\nJWT_SECRET=+//${secret}`
    expect((await inspectNow(text, { keys: [] })).diagnosis.cause).toMatch(/paste verifies/)
  })

  test('is no suspect where it verifies', async () => {
    const text = `${exchange(`Authorization: Bearer ${signed}`)}\nJWT_SECRET=${secret}`
    const { diagnosis, findings } = await inspectNow(text, { keys: [] })
    expect(findings.map(({ code }) => code)).toContain('secret-in-paste')
    expect(diagnosis.suspects.map(({ code }) => code)).not.toContain('secret-in-paste')
  })

  test.each([
    [secret, /^Your server has a different secret/],
    [`${secret}2`, /paste doesn't verify/],
  ])('explains a signature that the server refused: %s', async (pasted, cause) => {
    const text = `${signed}\nJWT_SECRET=${pasted}\nJsonWebTokenError: invalid signature`
    const { diagnosis } = await inspectNow(text, { keys: [] })
    expect([diagnosis.about, diagnosis.cause]).toEqual(['signature', expect.stringMatching(cause)])
  })
})

describe('a key in the same paste', () => {
  const other = rsaKeys('k1')
  const diagnosisWith = async (text) => (await inspectNow(`${token}\n\n${text}`, { keys: [] })).diagnosis

  test.each([
    ['its PEM', rsa.pem, /paste verifies/],
    ['its PEM in a .env line', `KEY="${rsa.pem.replaceAll('\n', '\\n')}"`, /paste verifies/],
    ['its JWKS', JSON.stringify({ keys: [rsaKeys('k0').jwk, { ...rsa.jwk, kid: 'k1' }] }, null, 2), /paste verifies/],
    ['another PEM', other.pem, /paste doesn't verify/],
    ['another JWKS', JSON.stringify({ keys: [other.jwk] }), /paste doesn't verify/],
    ['a lone JWK, which may be for something else', JSON.stringify({ cnf: { jwk: other.jwk } }), /there's no key/],
  ])('is tried and never trusted: %s', async (_, text, cause) => {
    expect(await diagnosisWith(text)).toMatchObject({ outcome: 'unverified', cause: expect.stringMatching(cause) })
  })

  test('explains a signature that the server refused', async () => {
    const { cause } = await diagnosisWith(`JsonWebTokenError: invalid signature\n${rsa.pem}`)
    expect(cause).toMatch(/^Your server has a different key/)
  })

  test('is offered for Key only if it is public', async () => {
    expect((await diagnosisWith(rsa.pem)).action).toMatchObject({ type: 'add-key', text: rsa.pem.trim() })
    for (const text of [
      rsa.privateKey.export({ type: 'pkcs8', format: 'pem' }),
      JSON.stringify(rsa.privateKey.export({ format: 'jwk' })),
    ]) {
      expect(await diagnosisWith(text)).toMatchObject({
        cause: expect.stringMatching(/paste verifies/),
        action: undefined,
      })
    }
  })
})
