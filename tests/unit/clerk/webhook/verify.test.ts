import { verifyWebhook } from '@clerk/backend/webhooks'
import fc from 'fast-check'
import { Webhook } from 'svix'
import { afterEach, expect, test, vi } from 'vitest'
import { webhookExample } from '../../../../src/lib/clerk/webhook/examples.ts'
import { checkWebhook } from '../../../../src/lib/clerk/webhook/verify.ts'
import { NOW, now } from '../../../support/tokens.js'

const secret = `whsec_${btoa('twenty-four secret bytes')}`
const event = { data: { name: 'é <b> & co', url: 'a/b' }, type: 'user.created' }
const compact = JSON.stringify(event)
const signature = (body, seconds = NOW) => new Webhook(secret).sign('msg_1', new Date(seconds * 1000), body)
const headersFor = (body) => ({ 'svix-id': 'msg_1', 'svix-timestamp': `${NOW}`, 'svix-signature': signature(body) })
const lines = (headers, end = '\n') =>
  Object.entries(headers)
    .map((header) => header.join(': '))
    .join(end)
const check = (request, body = '', key = secret) => checkWebhook({ request, body, secret: key }, now.getTime())

afterEach(() => vi.restoreAllMocks())

function askSvix(key, body, headers) {
  vi.spyOn(Date, 'now').mockReturnValue(now.getTime())
  try {
    new Webhook(key).verify(body, headers)
    return 'accepted'
  } catch {
    return 'rejected'
  }
}

test("the verdict is svix's", async () => {
  const mostly = (usual, ...odd) => fc.oneof({ weight: 5, arbitrary: fc.constant(usual) }, fc.constantFrom(...odd))
  const sample = fc.record({
    family: fc.constantFrom('svix', 'webhook', 'Svix'),
    offset: mostly(0, -301, -300, 300, 301, NOW * 999),
    timestamp: mostly('$', '$.9', '0$', '$s', 'soon', ''),
    entries: mostly('$', 'v1,AAAA $', 'v2,AAAA $ v1', '$,extra', 'v1,AAAA', 'v1', ''),
    id: mostly('msg_1', 'msg_2', ''),
    body: mostly(compact, `${compact}\n`, JSON.stringify(event, null, 1), '{}'),
    key: mostly(secret, secret.slice(6), `whsec_${btoa('another secret')}`, `${secret}_-`, 'sk_test_abc'),
  })
  const verdicts = new Set()
  await fc.assert(
    fc.asyncProperty(sample, async ({ family, offset, timestamp, entries, id, body, key }) => {
      const headers = {
        [`${family}-id`]: id,
        [`${family}-timestamp`]: timestamp.replace('$', NOW + offset),
        [`${family}-signature`]: entries.replace('$', signature(compact, NOW + offset)),
      }
      const verdict = askSvix(key, body, headers)
      verdicts.add(verdict)
      expect((await check(lines(headers), body, key)).verdict).toBe(verdict)
    }),
    { seed: 1, numRuns: 600 },
  )
  expect(verdicts.size).toBe(2)
})

test("a warning comes exactly where Clerk's verifyWebhook() refuses a valid signature", async () => {
  const mostly = (usual, ...odd) => fc.oneof({ weight: 4, arbitrary: fc.constant(usual) }, fc.constantFrom(...odd))
  const families = mostly(['svix'], ['webhook'], ['webhook', 'svix'])
  const sample = fc.record({
    names: fc.record({ id: families, timestamp: families, signature: families }),
    bytes: fc.uint8Array({ minLength: 22, maxLength: 24 }),
    padding: mostly('$&', '', '='),
    entries: mostly('$', '$,extra', '$, $', '$, v1,AAAA'),
    body: mostly(compact, 'a=1', '{"a":', 'null', '[]', '1', ''),
  })
  const codes = new Set()
  await fc.assert(
    fc.asyncProperty(sample, async ({ names, bytes, padding, entries, body }) => {
      const key = `whsec_${Buffer.from(bytes).toString('base64').replace(/=+$/, padding)}`
      const signed = new Webhook(key).sign('msg_1', now, body)
      const values = { id: 'msg_1', timestamp: `${NOW}`, signature: entries.replaceAll('$', signed) }
      const headers = Object.fromEntries(
        Object.entries(values).flatMap(([name, value]) => names[name].map((family) => [`${family}-${name}`, value])),
      )
      if (body === compact) expect(askSvix(key, body, headers)).toBe('accepted')
      vi.spyOn(Date, 'now').mockReturnValue(now.getTime())
      const request = new Request('https://app.example.test', { method: 'POST', headers, body })
      const [clerk] = await Promise.allSettled([verifyWebhook(request, { signingSecret: key })])
      const { verdict, checks } = await check(lines(headers), body, key)
      const findings = checks.flatMap((each) => each.findings)
      for (const { code } of findings) codes.add(code)
      expect([verdict, findings.length > 0]).toEqual(['accepted', clerk.status === 'rejected'])
    }),
    { seed: 1, numRuns: 400 },
  )
  expect([...codes].sort()).toEqual([
    'webhook-body-not-json',
    'webhook-secret-padding',
    'webhook-signature-suffix',
    'webhook-svix-headers-absent',
  ])
})

const headers = headersFor(compact)

test.each([
  [
    'raw HTTP',
    `POST /hook HTTP/1.1\r\nContent-Length: ${Buffer.byteLength(compact)}\r\n${lines(headers, '\r\n')}\r\n\r\n${compact}\r\n`,
    '',
  ],
  [
    'curl',
    `curl https://a.test ${Object.entries(headers)
      .map((header) => `-H '${header.join(': ')}'`)
      .join(' ')} --data-raw '${compact}'`,
    '',
  ],
  [
    'chunks',
    `Transfer-Encoding: chunked\n${lines(headers)}\n\n5\n${compact.slice(0, 5)}\n${(Buffer.byteLength(compact) - 5).toString(16)}\n${compact.slice(5)}\n0\n`,
    '',
  ],
  ['no blank line', `${lines(headers)}\n${compact}`, ''],
  ['curl -v', `${lines(headers).replace(/^/gm, '> ')}\n> \n${compact}`, ''],
  ['one line', `{ ${lines(headers, ', ')} }`, compact],
  ['JSON headers', JSON.stringify(headers), compact],
  ['a copied table', Object.entries(headers).flat().join('\n'), compact],
])('reads %s', async (_, request, body) =>
  expect(await check(request, body)).toMatchObject({ verdict: 'accepted', eventType: 'user.created' }),
)

const pretty = JSON.stringify(event, null, 2)

test.each([
  [compact, pretty, 'webhook-body-reserialized', 'no white space in its JSON'],
  [pretty, compact, 'webhook-body-reserialized', 'an indent of 2'],
  [
    compact.replace(/[<>&]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`),
    compact,
    'webhook-body-reserialized',
    'as Go does',
  ],
  [compact, compact.replace('é', '\\u00e9').replaceAll('":', '": '), 'webhook-body-reserialized', 'escapes undone'],
  [compact, JSON.stringify({ type: event.type, data: event.data }), 'webhook-body-reserialized', 'keys sorted'],
  [compact, JSON.stringify(compact), 'webhook-body-reserialized', 'stringified twice'],
  [pretty, pretty.replaceAll('\n', '\r\n'), 'webhook-line-ends', 'LF line ends'],
  [pretty.replaceAll('\n', '\r\n'), pretty, 'webhook-line-ends', 'CRLF line ends'],
  [`${compact}\n`, compact, 'webhook-line-ends', 'a line break at its end'],
  [compact, `${compact}\n`, 'webhook-line-ends', 'no white space around it'],
  [compact, '[object Object]', 'webhook-body-missing', 'object Object'],
  [compact, compact.replace('co', 'Co'), 'webhook-signature-invalid', 'secret is probably wrong'],
])('a changed body: %#', async (signed, received, reason, words) => {
  const report = await check(lines(headersFor(signed)), received)
  expect([report.reason, report.checks.at(-1).findings[0].message]).toEqual([reason, expect.stringContaining(words)])
})

test('no secret is unverified, and a missing header is named', async () => {
  expect((await check(lines(headers), compact, '')).verdict).toBe('unverified')
  expect((await check(lines(headers).replace('svix-id', 'other'), compact)).checks[0].findings[0].message).toBe(
    'svix-id is missing.',
  )
})

test('any text gets a verdict', async () => {
  const text = fc.oneof(fc.string(), fc.json(), fc.constant(lines(headers)))
  await fc.assert(
    fc.asyncProperty(text, text, async (request, body) => (await check(request, body)).verdict === 'rejected'),
    { seed: 1, numRuns: 300 },
  )
})

test.each([
  ['valid', null],
  ['stale', 'webhook-timestamp-stale'],
  ['reserialized', 'webhook-body-reserialized'],
])('the example %s', async (name, reason) => {
  expect((await checkWebhook(await webhookExample(name, now.getTime()), now.getTime())).reason).toBe(reason)
})

test("a clock that the user set is never blamed on the receiver's", async () => {
  const delivery = { request: lines(headersFor(compact)), body: compact, secret }
  const fixAt = async (isClockSet) =>
    (await checkWebhook(delivery, (NOW - 900) * 1000, isClockSet)).checks[1].findings[0].fix
  expect(await fixAt(false)).toContain("Sync the receiver's clock")
  expect(await fixAt(true)).toBe('You set the clock to an earlier time. Set it back to now.')
})
