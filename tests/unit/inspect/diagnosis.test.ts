import { createHash, createHmac } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { inspectInput } from '../../../src/lib/inspect/inspect.ts'
import { markdownReports } from '../../../src/lib/inspect/markdown.ts'
import { inspectNow } from '../../support/inspect.js'
import {
  encode,
  ISSUER,
  NOW,
  now,
  ORIGIN,
  rsa,
  rsaKeys,
  session,
  sessionClaims,
  signHmac,
  signRsa,
} from '../../support/tokens.js'

const signed = (claims, header) => signRsa(claims, { kid: 'k1', ...header })
const diagnosisOf = async (text, options) => (await inspectNow(text, options)).diagnosis
const claims = { iss: 'https://id.test/', aud: 'orders', sub: 'u1', iat: NOW - 60, exp: NOW + 60 }
const token = signed(claims)
const stale = session(sessionClaims(NOW - 103))
const SECRET = 's'.repeat(32)
const answered = (status, sent = token, headers = '') =>
  `GET /orders HTTP/1.1\nHost: api.test\nAuthorization: Bearer ${sent}\n\nHTTP/1.1 ${status}\n${headers}`
const saying = (pattern) => expect.stringMatching(pattern)

test('there is none without a token or a refusal', async () => {
  for (const text of ['', 'hello']) expect(await diagnosisOf(text)).toBeNull()
})

test('an accepted token says what was not checked', async () => {
  expect(await diagnosisOf(token)).toMatchObject({
    outcome: 'accepted',
    cause: "The token is valid. We haven't checked its iss and aud.",
    suspects: [],
  })
})

test('without a key it is unverified, and asks for one', async () => {
  expect(await diagnosisOf(token, { keys: '' })).toMatchObject({ outcome: 'unverified', next: { into: 'key' } })
  expect(await diagnosisOf(token, { keys: rsa.pem.slice(0, 200) })).toMatchObject({
    outcome: 'unverified',
    about: 'key',
  })
})

describe('a cause outranks its symptoms', () => {
  test('a trailing slash comes before an expiry since the copy', async () => {
    expect(await diagnosisOf(stale, { authorizedParties: [`${ORIGIN}/`] })).toMatchObject({
      label: 'Rejected',
      about: 'azp',
      cause: "Your allowed origin has a trailing slash, and the token's doesn't.",
      actual: ORIGIN,
      expected: `${ORIGIN}/`,
      action: { label: 'Remove the slash' },
      others: [{ message: 'It also expired 43 s ago.', action: { type: 'pin-clock' } }],
    })
  })

  test('an expiry alone is the answer', async () => {
    expect(await diagnosisOf(stale)).toMatchObject({ about: 'exp', cause: 'The token expired 43 s ago.', others: [] })
  })

  test('a fast server clock comes before the expiry that it causes', async () => {
    const date = new Date((NOW + 180) * 1000).toUTCString()
    const log = `JWT is expired. Expiry date: ${new Date((NOW + 60) * 1000).toUTCString()}, Current date: ${date}.`
    expect(await diagnosisOf(`${session()}\n${log}`)).toMatchObject({
      about: 'exp',
      cause: saying(/3 min fast/),
      others: [],
    })
  })

  test('a secret that was read differently comes before the invalid signature', async () => {
    const symmetric = signHmac(claims, Buffer.from(SECRET, 'base64'))
    expect(await diagnosisOf(symmetric, { keys: SECRET })).toMatchObject({
      about: 'signature',
      cause: saying(/read as base64/),
      action: { type: 'secret-encoding' },
    })
  })

  test('so does a secret that lost its last characters to a base64 decoder', async () => {
    const input = `${encode({ alg: 'HS256' })}.${encode(claims)}`
    const signature = createHmac('sha256', Buffer.from(SECRET, 'base64')).update(input).digest('base64url')
    expect((await diagnosisOf(`${input}.${signature}`, { keys: `${SECRET}-ab` })).cause).toMatch(
      /base64, and dropped 3/,
    )
  })

  test('a vendor’s rule comes before the mismatches that it explains', async () => {
    const graph = signed({ ...claims, iss: 'https://sts.windows.net/t1/', aud: 'https://graph.microsoft.com' })
    expect(await diagnosisOf(graph, { audience: 'orders', keys: rsaKeys().pem })).toMatchObject({
      cause: saying(/for Microsoft Graph/),
      others: [],
    })
  })

  test('an exp that is a lifetime comes before the expiry', async () => {
    expect((await diagnosisOf(signed({ exp: 600 }))).cause).toMatch(/^exp is 600, which looks like a lifetime/)
  })

  test('a broken part comes before mere padding', async () => {
    const diagnosis = await diagnosisOf(`${token.slice(0, -9)}+aaaaaaaa==\njwt malformed`)
    expect(diagnosis.cause).toMatch(/base64, not base64url/)
  })

  test('an empty issuer explains a refusal', async () => {
    const { cause } = await diagnosisOf(answered('401 Unauthorized', signed({ ...claims, iss: '' })))
    expect(cause).toBe("The token's iss is an empty string.")
  })

  test('a claim under its long name comes before the absent one', async () => {
    const { cause } = await diagnosisOf(signed({ Audience: 'orders' }), { audience: 'orders' })
    expect(cause).toBe('The token has a claim named "Audience", but verifiers read only aud.')
  })
})

describe('the server’s word', () => {
  test('comes before another failure here, which is still listed', async () => {
    expect(await diagnosisOf(`${token}\nInvalid audience`, { issuer: 'other' })).toMatchObject({
      about: 'aud',
      actual: 'orders',
      serverSaid: 'Invalid audience',
      others: [{ code: 'token-invalid-issuer' }],
      next: { label: saying(/settings/) },
    })
  })

  test('gives way to the same failure here, which has the values', async () => {
    const diagnosis = await diagnosisOf(`${token}\nInvalid audience`, { audience: 'billing' })
    expect(diagnosis).toMatchObject({ finding: { code: 'token-invalid-audience' }, expected: 'billing', others: [] })
  })

  test.each([
    ['invalid signature', /has a different key/],
    ['jwt expired', /60 s left.*clock is fast, or it got an older token/],
    ['jwt malformed', /well formed, but your server couldn't parse/],
  ])('is held against a token that passes here: %s', async (error, cause) => {
    const { diagnosis, tokens } = await inspectNow(`${token}\n${error}`)
    expect([diagnosis.cause, tokens[0].verdict]).toEqual([saying(cause), 'accepted'])
  })

  test('never rejects a token', async () => {
    const log = 'A JSON web token could not be decoded'
    const { diagnosis, tokens } = await inspectNow(`${log}\n${signHmac({ iss: 'app' }, SECRET)}`, { keys: SECRET })
    expect([diagnosis.cause, tokens[0].verdict]).toEqual([saying(/GitHub takes only RS256/), 'accepted'])
  })

  test.each([
    ['an opaque value', 'Xy12'.repeat(8), /isn't a JWT.*32 characters/],
    ['a vendor’s opaque token', `ya29.${'a1'.repeat(20)}`, /this Google access token is not one/],
    [
      'an encrypted token',
      `${encode({ alg: 'dir', enc: 'A256GCM' })}..aaaaaaaaaaaaaaaa.bbbbbbbb.${'c'.repeat(22)}`,
      /encrypted/,
    ],
  ])('on a malformed token is explained by %s', async (_, value, cause) => {
    expect((await diagnosisOf(`${value}\n\nError: jwt malformed`)).cause).toMatch(cause)
  })

  test('on a missing key leads to the token’s issuer', async () => {
    const { suspects } = await diagnosisOf(`${token}\nno matching key found`, { keys: '' })
    expect(suspects).toMatchObject([{ about: 'iss', detail: saying(/from "https:\/\/id.test\/"/) }])
  })

  test('alone, asks for the token', async () => {
    expect(await diagnosisOf('Error: InvalidIssuer')).toMatchObject({ about: 'iss', next: { label: 'Add the token' } })
  })

  test('leads to a thumbprint of the wrong hash', async () => {
    const assertion = signed(claims, { x5t: createHash('sha256').digest('base64url') })
    expect((await diagnosisOf(`${assertion}\nAADSTS700027: not registered`)).cause).toMatch(/x5t holds a SHA-256 hash/)
  })
})

describe('a refusal of a token that passes here', () => {
  test('says so, with what we repaired and then what we could not check', async () => {
    const keys = `JWT_PUBLIC_KEY=${rsa.pem.replaceAll('\n', '\\n')}`
    expect(await diagnosisOf(answered('401 Unauthorized'), { keys })).toMatchObject({
      outcome: 'refused',
      about: null,
      cause: 'Your server answered 401, but the token passes every check we can run.',
      suspects: [
        {
          headline: 'Your server may not be able to read its key.',
          detail: saying(/^JWT_PUBLIC_KEY has a literal \\n/),
        },
        { about: 'aud', detail: saying(/"orders"/) },
        { about: 'iss', detail: saying(/trailing slash/) },
      ],
      next: { label: "Add your server's log line or settings" },
    })
  })

  test('suspects permissions first after a 403, and nothing that was checked', async () => {
    const sent = signed({ ...claims, scope: 'read' })
    const { suspects } = await diagnosisOf(answered('403 Forbidden', sent), { audience: 'orders', issuer: claims.iss })
    expect(suspects.map(({ about }) => about)).toEqual(['scope', 'exp', 'transport'])
  })

  test('suspects a secret that may be meant as base64', async () => {
    const keys = Buffer.alloc(32, 1).toString('base64')
    const { suspects } = await diagnosisOf(answered('401 Unauthorized', signHmac(claims, keys)), { keys })
    expect(suspects[0].message).toMatch(/may decode its secret.*looks like base64/)
  })

  test('suspects what was taken off the token', async () => {
    const { suspects } = await diagnosisOf(`"${token}"\n401 Unauthorized`)
    expect(suspects[0].detail).toMatch(/We removed quotes/)
  })

  test.each([
    [/backslash at the end of each line/, rsa.pem.trim().replaceAll('\n', '\\\n')],
    [/spaces where line breaks belong/, rsa.pem.replaceAll('\n', ' ')],
    [/no line breaks/, rsa.pem.replaceAll('\n', '')],
    [/indented lines/, rsa.pem.replaceAll('\n', '\n  ')],
    [/no BEGIN and END lines/, rsa.pem.replace(/-----.*\n/g, '')],
    [/no END line/, rsa.pem.replace(/-----END.*/, '')],
    [/damaged BEGIN or END/, rsa.pem.replaceAll('-----', '----')],
    [/"RSA PUBLIC KEY" on what is really SPKI/, rsa.pem.replaceAll('PUBLIC', 'RSA PUBLIC')],
    [/layer of base64/, btoa(rsa.pem)],
    [/invisible characters/, rsa.pem.replace('MII', 'M\u200bII')],
  ])('names a key with %s', async (repair, keys) => {
    const diagnosis = await diagnosisOf(`${token}\nCould not parse the provided public key.`, { keys })
    expect(diagnosis).toMatchObject({ about: 'key', cause: saying(repair) })
    expect(await diagnosisOf(token, { keys })).toMatchObject({ outcome: 'accepted', suspects: [] })
  })

  test.each([
    [/quotes around it/, `JWT_SECRET="${SECRET}"`],
    [/line break at its end/, `${SECRET}\n`],
  ])('suspects a secret with %s', async (repair, keys) => {
    const { suspects } = await diagnosisOf(`${signHmac(claims, SECRET)}\ninvalid signature`, { keys })
    expect(suspects[0].detail).toMatch(repair)
  })
})

test('of several requests, it is about the refused one', async () => {
  const paste = [answered('200 OK'), answered('401 Unauthorized', signed({ aud: 'b' })), answered('200 OK')].join('\n')
  expect(await diagnosisOf(paste)).toMatchObject({ outcome: 'refused', requestIndex: 1, tokenIndex: 1 })
})

test('an expiry at the time of the request is not said to be "ago"', async () => {
  const date = `Date: ${new Date((NOW + 100) * 1000).toUTCString()}\n`
  expect(await diagnosisOf(answered('401 Unauthorized', token, date))).toMatchObject({
    cause: 'The token had expired 40 s before it was used.',
    expectedLabel: 'Used at',
    action: undefined,
  })
})

test('a clock that the user set is not blamed on NTP', async () => {
  const early = session(sessionClaims(NOW + 60))
  expect((await inspectInput(early, { now }, false)).diagnosis.fix).toMatch(/NTP/)
  expect((await inspectInput(early, { now }, true)).diagnosis).toMatchObject({
    fix: saying(/^You set the clock/),
    action: undefined,
  })
})

test('the Markdown report leads with it, without the signature or the secret', async () => {
  const symmetric = signHmac(claims, SECRET)
  const report = markdownReports(
    await inspectNow(`${symmetric}\ninvalid signature: ${symmetric}`, { keys: `"${SECRET}"` }),
  )
  expect(report).toMatch(/^## Refused: Your server has a different key/)
  for (const secret of [SECRET, symmetric.split('.')[2]]) expect(report).not.toContain(secret)
})

test("the line break that ends a .env file is no fault of the file's secret", async () => {
  const { suspects } = await diagnosisOf(answered('401', signHmac(claims, SECRET)), { keys: `JWT_SECRET=${SECRET}\n` })
  expect(suspects.map(({ about }) => about)).toEqual(['aud', 'iss', 'exp'])
})

test('times in milliseconds are blamed on the refused claim, and not on a clock', async () => {
  const inMs = signed({ iat: NOW * 1000, nbf: NOW * 1000, exp: NOW * 1000 + 60 })
  const { diagnosis, findings } = await inspectNow(`${inMs}\nNotBeforeError: jwt not active`)
  expect(diagnosis.cause).toMatch(/^nbf looks like milliseconds/)
  expect(findings.map(({ code }) => code)).not.toContain('server-clock-behind')
})

test('a lifetime of seconds is the cause of an expiry', async () => {
  const brief = await diagnosisOf(signed({ iat: NOW - 60, exp: NOW - 57 }))
  expect(brief).toMatchObject({ about: 'exp', cause: saying(/expired only 3 s after/), fix: saying(/expiresIn/) })
})

test("an earlier clock isn't offered against the server's word that the token expired", async () => {
  const expired = signed({ iat: NOW - 600, exp: NOW - 60 })
  expect((await diagnosisOf(expired)).action.type).toBe('pin-clock')
  expect((await diagnosisOf(`${expired}\nTokenExpiredError: jwt expired`)).action).toBeUndefined()
})

describe("a request beside its line in the server's log", () => {
  const curl = `curl 'http://localhost:3000/api/orders?page=2' -H 'Authorization: Bearer ${token}'`
  const error = 'JsonWebTokenError: jwt audience invalid. expected: billing'

  test.each([
    [curl, ' GET /api/orders 401 in 12ms', error],
    [curl, '[auth] GET /api/orders 401 3.1 ms - 24', 'HTTP/1.1 401 Unauthorized', '', error],
    [curl, 'HTTP/1.1 401 Unauthorized', '', 'GET /api/orders 401', error],
    ['GET /api/orders?page=2 401', error, curl],
  ])('is one request: %#', async (...lines) => {
    const { diagnosis, requests } = await inspectNow(lines.join('\n'))
    expect(diagnosis).toMatchObject({ about: 'aud', actual: 'orders', expected: 'billing', tokenIndex: 0 })
    expect(requests).toMatchObject([{ status: 401 }])
  })

  test.each(['POST /api/orders 401', 'GET /api/users 401', 'GET https://other.test/api/orders 401'])(
    'is not answered by %s',
    async (line) => expect((await inspectNow(`${curl}\n${line}`)).requests[0].status).toBeUndefined(),
  )
})

test("a template's token is a suspect at the app's own backend, and not at another service", async () => {
  const ofTemplate = signRsa(
    { ...claims, iss: ISSUER, azp: 'https://app.test' },
    { kid: 'ins_1', cat: 'cl_B7d4PD222AAA' },
  )
  const firstSuspectAt = async (host) =>
    (await diagnosisOf(answered('401', ofTemplate).replace('api.test', host))).suspects[0]
  expect((await firstSuspectAt('app.test')).detail).toMatch(/from a JWT template/)
  expect((await firstSuspectAt('db.test')).about).toBe('aud')
})

test('the fix for a near miss warns of shutting out an origin that may be in use', async () => {
  const fixWith = async (origin) => (await diagnosisOf(session(), { authorizedParties: [origin] })).fix
  expect(await fixWith('http://localhost:5173')).toContain('Keep http://localhost:5173 too')
  expect(await fixWith(`${ORIGIN}/`)).not.toContain('Keep')
})
