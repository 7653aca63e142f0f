import { createHash, generateKeyPairSync, sign } from 'node:crypto'
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { har } from '../../support/har.js'
import { codesOf, findingOf, first, inspectNow } from '../../support/inspect.js'
import { encode, NOW, rsa, sessionClaims } from '../../support/tokens.js'

const holder = generateKeyPairSync('ec', { namedCurve: 'P-256' })
const stranger = generateKeyPairSync('ec', { namedCurve: 'P-256' })
const jwkOf = ({ publicKey }) => publicKey.export({ format: 'jwk' })
const sha256 = (text) => createHash('sha256').update(text).digest('base64url')
const life = { iat: NOW, exp: NOW + 60 }

function signed(payload, header = {}, keys = rsa) {
  const body = Buffer.isBuffer(payload) ? payload.toString('base64url') : encode(payload)
  const input = `${encode({ alg: keys === rsa ? 'RS256' : 'ES256', ...header })}.${body}`
  return `${input}.${sign('sha256', Buffer.from(input), { key: keys.privateKey, dsaEncoding: 'ieee-p1363' }).toString('base64url')}`
}

describe('a cookie in chunks', () => {
  const token = signed({ sub: 'a', bio: 'x'.repeat(900), ...life })
  const json = JSON.stringify({ access_token: token })
  const VALUES = [token, `base64-${encode(json)}`, encodeURIComponent(json)]
  const cut = (value, size) =>
    value.match(new RegExp(`.{1,${size}}`, 'g')).map((chunk, i) => [`app-session.${i}`, chunk])
  const header = (chunks) => chunks.map((chunk) => chunk.join('=')).join('; ')
  const listed = (chunks) => chunks.map(([name, value]) => ({ name, value }))
  const FORMS = [
    (chunks) => `Cookie: a=1; ${header(chunks)}`,
    (chunks) => `curl https://a.test -b '${header(chunks)}'`,
    (chunks) => chunks.map((chunk) => `${chunk.join('\t')}\ta.test\t/`).join('\n'),
    (chunks) => JSON.stringify(listed(chunks)),
    (chunks) => JSON.stringify(Object.fromEntries(chunks)),
    (chunks) =>
      har([
        {
          request: {
            url: 'https://a.test',
            headers: [{ name: 'cookie', value: header(chunks) }],
            cookies: listed(chunks),
          },
        },
      ]),
  ]

  test('is joined, wherever it is cut and in any order', async () => {
    const pastes = fc.tuple(fc.constantFrom(...VALUES), fc.integer({ min: 200, max: 1500 })).chain(([value, size]) => {
      const chunks = cut(value, size)
      return fc.tuple(fc.shuffledSubarray(chunks, { minLength: chunks.length }), fc.constantFrom(...FORMS))
    })
    const joins = fc.asyncProperty(pastes, async ([chunks, form]) => {
      const { tokens, findings } = await inspectNow(form(chunks))
      expect(tokens).toMatchObject([{ token, verdict: 'accepted' }])
      expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([])
    })
    await fc.assert(joins, { seed: 1, numRuns: 150 })
  })

  test.each(VALUES.map((value, i) => [i, value]))('has its missing chunk named: %i', async (_, value) => {
    const chunks = cut(value, 700)
    for (const [name] of chunks) {
      const finding = await findingOf('cookie-chunk-missing', header(chunks.filter((chunk) => chunk[0] !== name)))
      expect(finding.message).toContain(name)
    }
  })

  test('is not made of a numbered list of tokens', async () => {
    const tokens = [signed({ sub: 'a' }), signed({ sub: 'b' })]
    const found = await inspectNow(tokens.map((each, i) => `token.${i}=${each}`).join('\n'))
    expect(found.tokens.map((each) => each.token).sort()).toEqual(tokens.sort())
  })
})

describe('a compressed payload', () => {
  test.each([
    ['DEF', deflateRawSync],
    ['DEF', deflateSync],
    ['GZIP', gzipSync],
  ])('has its claims checked: %s %#', async (zip, compress) => {
    const withExpiry = (exp) => first(signed(compress(JSON.stringify({ exp })), { zip, typ: 'JWT' }))
    expect(await withExpiry(NOW + 9)).toMatchObject({ verdict: 'accepted', payloadText: `{"exp":${NOW + 9}}` })
    expect(await withExpiry(NOW - 9)).toMatchObject({ verdict: 'rejected', reason: 'token-expired' })
  })

  test.each([
    ['DEF', deflateRawSync(`{"a":"${'x'.repeat(50_000_000)}"}`)],
    ['GZIP', Buffer.from([1, 2, 3])],
    ['LZ4', Buffer.from([1, 2, 3])],
  ])('that cannot be inflated is never accepted: %s', async (zip, bytes) => {
    expect(await first(signed(bytes, { zip }))).toMatchObject({
      verdict: 'unverified',
      findings: [{ code: 'payload-not-inflated' }],
    })
  })

  test('is refused by Clerk', async () => {
    const token = signed(deflateRawSync(JSON.stringify(sessionClaims())), { zip: 'DEF', kid: 'ins_1' })
    expect((await first(token)).reason).toBe('token-invalid')
  })
})

test.each([{}, { cty: 'JWT' }])('a payload with no claims says that none were checked: %j', async (header) => {
  expect(await findingOf('payload-not-json', signed('some text', header))).toMatchObject({
    severity: 'warning',
    message: expect.stringContaining('no claim was checked'),
  })
})

test('a sub that is no string is warned of', async () => {
  expect(await codesOf(signed({ sub: 42, ...life }))).toEqual(['sub-not-a-string'])
  expect(await codesOf(signed({ sub: '42', ...life }))).toEqual([])
})

describe('an SD-JWT', () => {
  const city = encode(['s1', 'city', 'Oslo'])
  const address = encode(['s2', 'address', { _sd: [sha256(city)] }])
  const item = encode(['s3', 'NO'])
  const lateExpiry = encode(['s4', 'exp', NOW - 9])
  const claims = {
    _sd: [address, lateExpiry].map(sha256),
    lands: ['SE', { '...': sha256(item) }],
    cnf: { jwk: jwkOf(holder) },
  }
  const present = (...disclosures) => [signed(claims, { typ: 'dc+sd-jwt' }), ...disclosures, ''].join('~')
  const binding = (text, keys = holder) =>
    signed({ sd_hash: sha256(text), aud: 'v', nonce: 'n' }, { typ: 'kb+jwt' }, keys)

  test('shows nested and listed disclosures in their places', async () => {
    const report = await first(`vp_token=${present(city, address, item)}&state=1`)
    expect(report.verdict).toBe('accepted')
    expect(JSON.parse(report.disclosedText)).toMatchObject({ address: { city: 'Oslo' }, lands: ['SE', 'NO'] })
    expect(JSON.parse((await first(present())).disclosedText).lands).toEqual(['SE'])
  })

  test.each([
    [present(encode(['s1', 'city', 'Rome']), address), 'disclosure-invalid'],
    [present(city), 'disclosure-invalid'],
    [present(item, item), 'disclosure-invalid'],
    [present('bm90IGpzb24'), 'disclosure-invalid'],
    [present(lateExpiry), 'token-expired'],
    [present(item) + binding(present(item)), null],
    [present(item) + binding(present()), 'key-binding-invalid'],
    [present(item) + binding(present(item), stranger), 'key-binding-invalid'],
  ])('is checked: %#', async (text, reason) => {
    expect((await inspectNow(text)).tokens).toMatchObject([{ reason, verdict: reason ? 'rejected' : 'accepted' }])
  })

  test.each([
    ['bound to a DPoP key', signed({ _sd: [], cnf: { jkt: 'abc' }, ...life }, { typ: 'dc+sd-jwt' })],
    [
      'that is a DPoP proof',
      signed(
        { _sd: [], jti: '1', htm: 'GET', htu: 'https://a.test', iat: NOW },
        { typ: 'dpop+jwt', jwk: jwkOf(holder) },
        holder,
      ),
    ],
  ])('%s still has its disclosures checked', async (_, token) => {
    expect(await first(`${token}~${item}~`)).toMatchObject({ verdict: 'rejected', reason: 'disclosure-invalid' })
  })

  test('is never accepted with a disclosure that the issuer did not sign', async () => {
    const forged = fc.asyncProperty(fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 4 }), async (items) => {
      expect((await first(present(encode(items)))).verdict).toBe('rejected')
    })
    await fc.assert(forged, { seed: 1, numRuns: 100 })
  })
})

describe('DPoP', () => {
  const { crv, kty, x, y } = jwkOf(holder)
  const token = signed({ sub: 'a', cnf: { jkt: sha256(JSON.stringify({ crv, kty, x, y })) }, ...life })
  const proof = (changes = {}, keys = holder, jwk = jwkOf(keys)) =>
    signed(
      { jti: '1', htm: 'GET', htu: 'https://a.test/me', iat: NOW, ath: sha256(token), ...changes },
      { typ: 'dpop+jwt', jwk },
      keys,
    )
  const request = (dpop, scheme = 'DPoP') =>
    `GET /me?a=1 HTTP/1.1\nHost: a.test\nAuthorization: ${scheme} ${token}\n${dpop ? `DPoP: ${dpop}` : ''}`

  test('a bound token and its proof pass together', async () => {
    const sound = { verdict: 'accepted', findings: [] }
    expect((await inspectNow(request(proof()))).tokens).toMatchObject([sound, sound])
  })

  test.each([
    [proof({ htm: 'POST' }), /htm/],
    [proof({ htu: 'https://b.test/me' }), /htu/],
    [proof({ ath: 'other' }), /ath/],
    [proof({ jti: undefined }), /jti/],
    [proof({}, stranger), /bound to the key/],
    [proof({}, stranger, jwkOf(holder)), /signature/],
  ])('a proof that does not fit rejects both: %#', async (dpop, cause) => {
    const { tokens } = await inspectNow(request(dpop))
    expect(tokens.map(({ verdict }) => verdict)).toEqual(['rejected', 'rejected'])
    expect(tokens[0].findings[0].message).toMatch(cause)
  })

  test.each([
    [request(), 'dpop-proof-missing'],
    [request(proof(), 'Bearer'), 'dpop-scheme'],
    [request(proof({ iat: NOW - 900 })), 'dpop-stale'],
    [request(proof({ htu: 'https://a.test/me?a=1' })), 'dpop-htu-query'],
    [proof({ htu: 'https://a.test/me#top' }), 'dpop-htu-query'],
  ])('warns: %#', async (text, code) => expect(await codesOf(text)).toContain(code))

  test('a proof alone vouches for nothing', async () => expect((await first(proof())).verdict).toBe('unverified'))
})

test.each([{ audience: 'b' }, { issuer: 'b' }, { authorizedParties: ['b'] }, { clockSkewInMs: 0 }])(
  'a fix that widens says what it lets in: %j',
  async (options) => {
    const nbf = 'clockSkewInMs' in options ? NOW + 30 : NOW
    const { findings } = await first(signed({ aud: 'aaa', iss: 'aaa', azp: 'aaa', nbf, ...life }), options)
    expect(findings).toMatchObject([{ action: { type: 'expect' }, fix: expect.stringContaining('lets in') }])
  },
)
