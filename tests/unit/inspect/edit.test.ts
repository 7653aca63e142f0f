import { createHmac } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { changesBetween, withTimesMoved } from '../../../src/lib/inspect/edit-json.ts'
import { editToken } from '../../../src/lib/inspect/edit.ts'
import { tokenExample } from '../../../src/lib/inspect/examples.ts'
import { inspect } from '../../../src/lib/inspect/inspect.ts'
import { publicKeysIn } from '../../../src/lib/inspect/key-cards.ts'

const SECRET = 'a-secret-of-more-than-thirty-two-bytes'
const HEADER = '{"alg":"HS256"}'
function hmac(payload, { secret = SECRET, header = HEADER, hash = 'sha256' } = {}) {
  const parts = [header, payload].map((part) => Buffer.from(part).toString('base64url')).join('.')
  return `${parts}.${createHmac(hash, secret).update(parts).digest('base64url')}`
}
const edit = (changes) =>
  editToken({
    original: hmac('{"a":1}'),
    source: '',
    header: HEADER,
    payload: '{"a":2}',
    keys: SECRET,
    secretEncoding: 'text',
    allowsThrowaway: false,
    expected: {},
    nowMs: 0,
    ...changes,
  })
const codes = ({ findings }) => findings.map(({ code }) => code)

test.each([
  [`other-secret\n${SECRET}`, 'text', SECRET],
  [`"${SECRET}"`, 'text', SECRET],
  [`"${SECRET}"`, 'text', `"${SECRET}"`],
  ['00ff'.repeat(16), 'hex', Buffer.from('00ff'.repeat(16), 'hex')],
])('the bytes that verified sign: %s', async (keys, secretEncoding, secret) => {
  const { report } = await edit({ original: hmac('{"a":1}', { secret }), keys, secretEncoding })
  expect(report.token).toBe(hmac('{"a":2}', { secret }))
})

test('a part that only changed its layout keeps its bytes', async () => {
  const original = hmac('{ "a":\r\n1.0 }')
  expect(await edit({ original, payload: '{\n  "a": 1.0\n}' })).toMatchObject({
    changes: [],
    report: { token: original },
  })
})

test('a changed alg is honoured or explained', async () => {
  const header = '{"alg":"HS512"}'
  expect((await edit({ header })).report.token).toBe(hmac('{"a":2}', { header, hash: 'sha512' }))
  expect((await edit({ header: '{"alg":"none"}' })).report.verdict).toBe('rejected')
  expect((await edit({ header: '{"alg":"ES256"}' })).problems[0].message).toContain('needs a P-256 private key')
  expect((await edit({ header: '{"alg":"HS1"}' })).problems[0].message).toContain("we don't know the alg")
})

test.each(['', 'wrong'])('the key "%s" does not sign', async (keys) => {
  expect(await edit({ keys })).toMatchObject({ report: undefined, offersThrowaway: true })
})

test.each(['HS512', 'ES256', 'ES256K'])('a throwaway %s key is labelled, also once copied', async (alg) => {
  const { report, throwawayKey } = await edit({ keys: '', header: `{"alg":"${alg}"}`, allowsThrowaway: true })
  expect(codes(report)).toContain('key-throwaway')
  expect(codes((await inspect(report.token, { keys: `${SECRET}\n\n${throwawayKey}` })).tokens[0])).toContain(
    'key-throwaway',
  )
})

test.each(['valid', 'loop', 'tinybird'])('the key of the example %s is labelled', async (name) => {
  const { token, key } = await tokenExample(name, Date.now())
  const stored = await publicKeysIn(key)
  expect((await inspect(token, { keys: stored || key })).tokens.flatMap(codes)).toContain('key-throwaway')
})

test('any text gives a token or a reason', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), fc.json()), async (payload) => {
      const { report, problems } = await edit({ payload })
      expect(report === undefined).toBe(problems.length > 0)
    }),
    { seed: 1, numRuns: 60 },
  ))

test.each([
  ['{"exp":160,"x":1.0,"nbf":95,"iat":100}', '{"exp":5060,"x":1.0,"nbf":4995,"iat":5000}'],
  ['{"nbf":100,"exp":160.25,"o":{"iat":1}}', '{"nbf":5000,"exp":5060.25,"o":{"iat":1}}'],
  ['{"exp":1}', '{"exp":8600}'],
  ['{"exp":"1"}', undefined],
])('the times of %s move to now', (before, after) => expect(withTimesMoved(before, 5_000_400)).toBe(after))

test('changes are named by their path, and compared as written', () => {
  expect(changesBetween('{"s":[{"o":1}],"gone":true}', '{"s":[{"o":1.0},2]}')).toEqual([
    { path: 's[0].o', before: '1', after: '1.0' },
    { path: 's[1]', after: '2' },
    { path: 'gone', before: 'true' },
  ])
  expect(changesBetween('{"a":1,"b":2}', '{"b":2,"a":1}')).toHaveLength(1)
})
