import { generateKeyPairSync, sign } from 'node:crypto'
import { CompactEncrypt, CompactSign, exportJWK, FlattenedSign, GeneralEncrypt, generateKeyPair } from 'jose'
import { describe, expect, test } from 'vitest'
import { compare } from '../../../src/lib/inspect/compare.ts'
import { explain } from '../../../src/lib/inspect/explain.ts'
import { markdownReport, markdownReports } from '../../../src/lib/inspect/markdown.ts'
import { codesOf, findingOf, first, inspectNow } from '../../support/inspect.js'
import {
  adminToken,
  encode,
  ISSUER,
  NOW,
  ORIGIN,
  publishableKey,
  rsa,
  session,
  signHmac,
  tinybirdJwt,
} from '../../support/tokens.js'

describe('near misses', () => {
  test.each([
    [ORIGIN, `${ORIGIN}/`, 'a trailing slash'],
    [ORIGIN, 'https://localhost:3000', 'the scheme'],
    [ORIGIN, 'localhost:3000', 'the scheme'],
    [ORIGIN, 'http://localhost:3001', 'the port'],
    [ORIGIN, 'http://127.0.0.1:3000', 'loopback'],
    [ORIGIN, 'http://LocalHost:3000', 'letter case'],
    [ORIGIN, ` ${ORIGIN}`, 'white space'],
    [ORIGIN, `${ORIGIN}/dashboard`, 'a path'],
    [ORIGIN, `https://a.test,${ORIGIN}`, 'never split'],
    [ORIGIN, `["https://a.test", "${ORIGIN}"]`, 'never split'],
    ['https://example.test', 'https://www.example.test', 'how the host is spelled'],
    ['https://example.test', 'https://exmaple.test', 'spelling of the host'],
    ['https://example.test', 'https://example.test:443/', 'the port and a trailing slash'],
    ['https://a.example.test', 'https://*.example.test', 'wildcard'],
  ])('%s against %s', async (actual, allowed, cause) => {
    for (const [claim, option] of Object.entries({ azp: 'authorizedParties', aud: 'audience', iss: 'issuer' })) {
      const token = session({ [claim]: actual })
      const { message, action } = await findingOf(`${claim}-near-miss`, token, { [option]: [allowed] })
      expect(message).toContain(cause)
      expect((await first(token, action.values)).verdict).toBe('accepted')
    }
  })

  test('another site is no near miss', async () => {
    expect(await codesOf(session(), { authorizedParties: ['https://example.test'] })).toEqual([
      'token-invalid-authorized-parties',
    ])
  })
})

test("says how far the server's clock is off, and the offered skew is enough", async () => {
  const token = session({ iat: NOW + 27, nbf: NOW + 22, exp: NOW + 87 })
  const { fix, action } = await findingOf('token-not-active-yet', token)
  expect(fix).toContain('27 s behind')
  expect((await first(token, action.values)).verdict).toBe('accepted')
})

test('development against production', async () => {
  const live = publishableKey('clerk.example.test', 'live')
  expect(await codesOf(session(), { keys: [rsa.pem, live] })).toEqual(['instance-mismatch', 'environment-mismatch'])
  expect(await codesOf(`${session()} ${live}`)).toContain('instance-mismatch')
  expect(await codesOf(session(), { keys: [rsa.pem, publishableKey()], issuer: ISSUER })).toEqual([])
})

test.each([
  ['claim-duplicate', signHmac('{"a":{"b":1,"b":2}}', 's')],
  ['integer-unsafe', signHmac('{"id":9007199254740993}', 's')],
  ['time-in-milliseconds', signHmac({ iat: NOW * 1000 }, 's')],
  ['session-pending', session({ sts: 'pending' })],
  ['header-key-ignored', session({}, { jku: 'https://keys.example.test' })],
  ['token-opaque', `oat_${'A1'.repeat(16)}`],
  ['token-padded', `${signHmac({ sub: 'a' }, 's')}=`],
])('%s', async (code, token) => expect(await codesOf(token, { keys: [rsa.pem, 's'] })).toContain(code))

test('spells out version 2 claims and Tinybird scopes', async () => {
  const meanings = async (token) => explain(await first(token)).payload.rows.flatMap(({ meaning }) => meaning)
  const o = { id: 'org_1', slg: 'acme', rol: 'admin', per: 'manage,read', fpm: '2,3' }
  expect(
    await meanings(session({ v: 2, o, fea: 'o:a,u:b,ou:c', pla: 'o:pro', fva: [3, -1], act: { sub: 'user_9' } })),
  ).toEqual(
    expect.arrayContaining([
      'Role: org:admin',
      'Permissions: org:a:read, org:c:manage, org:c:read',
      'Of the organization: pro',
      'Second factor never verified',
      'Impersonation: "user_9" is acting as the subject',
    ]),
  )
  expect(await meanings(tinybirdJwt({ limits: { rps: 10 } }))).toEqual(
    expect.arrayContaining([
      'PIPES:READ on top: fixes org_id = "acme"',
      '429 above 10 requests a second, counted over all tokens named "web"',
    ]),
  )
})

describe('the rest of JOSE', () => {
  const secret = Buffer.from('k'.repeat(32))
  const keys = secret.toString()

  test.each(['RSA-OAEP-256', 'ECDH-ES', 'ECDH-ES+A128KW'])(
    'decrypts %s, but does not call that verified',
    async (alg) => {
      const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true })
      const token = await new CompactEncrypt(Buffer.from('{"sub":"a"}'))
        .setProtectedHeader({ alg, enc: 'A256GCM' })
        .encrypt(publicKey)
      const report = await first(`Bearer ${token}.`, { keys: JSON.stringify(await exportJWK(privateKey)) })
      expect(report).toMatchObject({ kind: 'jwe', payloadText: '{"sub":"a"}', verdict: 'unverified' })
      expect(await codesOf(token)).toEqual(['key-missing'])
    },
  )

  test('a nested token decides for its wrapper', async () => {
    const wrapped = (inner) =>
      new CompactEncrypt(Buffer.from(inner))
        .setProtectedHeader({ alg: 'dir', enc: 'A256GCM', cty: 'JWT' })
        .encrypt(secret)
    const verdicts = async (inner, key = keys) =>
      (await inspectNow(await wrapped(inner), { keys: [key, rsa.pem] })).tokens.map(
        ({ verdict, reason }) => reason ?? verdict,
      )
    expect(await verdicts(session())).toEqual(['accepted', 'accepted'])
    expect(await verdicts(session({ exp: NOW - 9 }))).toEqual(['token-expired', 'token-expired'])
    expect(await verdicts(session(), 'x'.repeat(32))).toEqual(['decryption-failed'])
  })

  test('JSON serializations and payloads that are not JSON', async () => {
    const signed = await new FlattenedSign(Buffer.from('héllo')).setUnprotectedHeader({ alg: 'HS256' }).sign(secret)
    expect(await first(JSON.stringify({ data: signed }), { keys })).toMatchObject({
      kind: 'jws',
      payloadText: 'héllo',
      verdict: 'accepted',
    })
    const encrypted = new GeneralEncrypt(Buffer.from('hi')).setProtectedHeader({ enc: 'A128GCM' })
    for (const key of [Buffer.alloc(32), secret]) encrypted.addRecipient(key).setUnprotectedHeader({ alg: 'A256KW' })
    expect((await first(JSON.stringify(await encrypted.encrypt()), { keys })).payloadText).toBe('hi')
    const binary = await new CompactSign(new Uint8Array([255, 0, 254]))
      .setProtectedHeader({ alg: 'HS256' })
      .sign(secret)
    expect(await first(binary, { keys })).toMatchObject({ signature: 'valid', payloadText: undefined })
  })

  test.each([
    ['payload-detached', signHmac({ sub: 'a' }, keys).replace(/\..*\./, '..')],
    ['crit-unsupported', signHmac({ sub: 'a' }, keys, { alg: 'HS256', crit: ['x'], x: 1 })],
    ['algorithm-unsupported', `${encode({ alg: 'BP256R1' })}.${encode({})}.${'A'.repeat(86)}`],
    ['algorithm-unsupported', `${encode({ alg: 'RSA1_5', enc: 'A128GCM' })}.AAAA.AAAA.AAAA.${'A'.repeat(22)}`],
    [
      'input-too-large',
      `${encode({ alg: 'PBES2-HS256+A128KW', enc: 'A128GCM', p2c: 2e9, p2s: 'AAAAAAAAAAAA' })}.AAAA.AAAA.AAAA.${'A'.repeat(22)}`,
    ],
  ])('%s is named, and is no bad signature', async (code, token) => {
    const { verdict, signature, findings } = await first(token, { keys })
    expect(findings.map((finding) => finding.code)).toContain(code)
    expect([verdict, signature === 'invalid']).toEqual(['unverified', false])
  })

  test('an ECDSA signature in DER form is named', async () => {
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
    const input = `${encode({ alg: 'ES256' })}.${encode({})}`
    const token = `${input}.${sign('sha256', Buffer.from(input), privateKey).toString('base64url')}`
    expect(await codesOf(token, { keys: publicKey.export({ type: 'spki', format: 'pem' }) })).toContain('signature-der')
  })
})

test('a report holds the cause, and no signature, secret or live markup', async () => {
  const inner = signHmac({ sub: 'b' }, 's')
  const token = session({
    azp: '![x](https://a.test)|',
    inner,
    admin: adminToken(),
    fence: '```',
    back: encodeURIComponent(`https://a.test/?t=${inner}`),
    password: 'x'.repeat(20),
  })
  const markdown = markdownReport(await first(token, { authorizedParties: [ORIGIN] }))
  expect(markdown).toContain('rejected (`token-invalid-authorized-parties`)')
  expect(markdown).toContain('| azp | failed | "!\\[x\\](https://a.test)\\|" |')
  expect(markdown).toContain('````json')
  for (const secret of [token, inner, adminToken(), 'x'.repeat(20)]) expect(markdown).not.toContain(secret.slice(-20))
})

test.each(['E', 'SE', 'SSE', 'ES', 'SES'])('a report holds nothing decrypted, wrapped as %s', async (layers) => {
  const keys = 'k'.repeat(32)
  const key = Buffer.from(keys)
  const wrap = {
    S: (bytes) => new CompactSign(bytes).setProtectedHeader({ alg: 'HS256', cty: 'JWT' }).sign(key),
    E: (bytes) => new CompactEncrypt(bytes).setProtectedHeader({ alg: 'dir', enc: 'A256GCM', cty: 'JWT' }).encrypt(key),
  }
  let token = signHmac({ aud: 'HIDDEN', exp: NOW + 60 }, keys)
  for (const layer of layers) token = await wrap[layer](Buffer.from(token))
  const inspection = await inspectNow(token, { keys, audience: ['api'] })
  expect(inspection.tokens.at(-1).payloadText).toContain('HIDDEN')
  expect(markdownReports(inspection)).not.toContain('HIDDEN')
})

test('a comparison puts the differences first', async () => {
  const rows = compare(await first(session()), await first(session({ azp: undefined, aud: 'api' })))
  expect(rows.filter(({ group }) => group === 'Claims').slice(0, 3)).toMatchObject([
    { name: 'azp', values: [`"${ORIGIN}"`, undefined], differs: true },
    { name: 'aud', values: [undefined, '"api"'], differs: true },
    { differs: false },
  ])
})
