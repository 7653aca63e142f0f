import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readPaste } from '../../../src/lib/inspect/paste/read.ts'
import { SAVED_FORMS } from '../../support/files.js'
import { har, harEntry } from '../../support/har.js'
import { codesOf, inspectNow } from '../../support/inspect.js'
import {
  adminToken,
  encode,
  NOW,
  publishableKey,
  session,
  sessionClaims,
  signHmac,
  signRsa,
} from '../../support/tokens.js'

const token = session()
const short = signHmac({ sub: 'a' }, 's')
const wrap = (text, width, gap) => text.match(new RegExp(`.{1,${width}}`, 'g')).join(gap)
const tokensIn = (text) => readPaste(text).tokens.map((found) => found.token)

describe.each([token, short, adminToken()])('surroundings of token %#', (t) => {
  test.each([
    ['a header', `authorization:Bearer ${t}\r\nAccept: */*`, 'Authorization header'],
    ['a cookie', `Cookie: a=b; __session=${t}; lang=en`, 'cookie __session'],
    ['Set-Cookie', `Set-Cookie: __session=${t}; Path=/`, 'Set-Cookie __session'],
    ['the cookie table', `__session\t${t}\tlocalhost\t/`, 'cookie __session'],
    ['a fragment', `https://a.test/cb#id_token=${t}&state=x`, 'URL parameter id_token'],
    ['a path', `https://a.test/verify/${t}/done`],
    [
      'a URL in a URL',
      `https://a.test/?next=${encodeURIComponent(encodeURIComponent(`/x?token=${t}&y=1`))}`,
      'URL parameter token',
    ],
    ['encoded dots', `Bearer%20${t.replaceAll('.', '%2e')}%22`],
    [
      'curl for cmd',
      `curl ^"https://a.test^" ^\n  -H ^"authorization: Bearer ${t}^" ^\n  --compressed`,
      'Authorization header',
    ],
    ['fetch', `fetch("https://a.test", {\n"headers": {\n"authorization": "Bearer ${t}"\n}});`, 'Authorization header'],
    ['PowerShell', `Invoke-WebRequest -Headers @{\n"Authorization"="Bearer ${t}"\n} \``, 'Authorization header'],
    [
      'a PowerShell cookie',
      `$s.Cookies.Add((New-Object System.Net.Cookie("__session", "${t}", "/", "a.test")))`,
      'cookie __session',
    ],
    ['nested JSON', JSON.stringify({ a: [{ b: JSON.stringify({ jwt: t }) }] }), 'a[0].b.jwt'],
    ['JSON in a log', `INFO ${JSON.stringify({ message: `sent\n${t}\nok` })}`],
    ['.env', `PORT=1\nexport API_TOKEN='${t}'\nDEBUG=1`, 'API_TOKEN'],
    ['a sentence', `It fails with ${t}. Any idea why`],
    ['a line before a word', `${t}\nThanks`],
    ['curly quotes', `“${t}”`],
    ['a code fence', `\`\`\`\n${t}\n\`\`\``],
    ['Python bytes', `b'${t}'`],
    ['HTML', `<td>&quot;${t}&quot;</td>`],
    ['Markdown escapes', t.replace(/[_-]/g, '\\$&')],
    ['colours', `\x1b[32m${t}\x1b[0mdone`],
    ['colours inside', `\x1b[1;31m${t.slice(0, 30)}\x1b[m\x1b[K${t.slice(30)}`],
    ['invisible characters', wrap(t, 2, '\u200b')],
    ['soft hyphens', wrap(t, 40, '\u00ad')],
    ['quoted mail', `> ${wrap(t, 60, '\n> ')}\n> Regards`],
    ['quoted-printable', wrap(t, 75, '=\r\n')],
    ['shell continuations', wrap(t, 50, '\\\n    ')],
    ['joined literals', `const t = '${wrap(t, 50, "' +\n  '")}'`],
    ['escaped line breaks', `"${wrap(t, 64, '\\n')}"`],
    ['spaces', `${wrap(t, 64, ' ')} was sent`],
    ['emphasis', `_${t}_`],
    ['a prompt', `${t}user@host:~$ `],
    ['container logs', `web-1  | ${wrap(t, 70, '\nweb-1  | ')}`],
    ['a table cell', `│ ${wrap(t, 40, ' │\n│ ')} │`],
  ])('%s', (_, text, source) => {
    const { tokens, findings } = readPaste(text)
    expect(tokens).toMatchObject([source ? { token: t, source } : { token: t }])
    if (text !== t) expect(findings.map(({ code }) => code)).toEqual(['input-cleaned'])
  })
})

test('any wrapping between any prose', () => {
  const prose = fc.lorem({ maxCount: 8 })
  const gap = fc.constantFrom('\n', '\r\n', '\n    ', ' \n', '\n\n')
  fc.assert(
    fc.property(
      fc.constantFrom(token, short),
      fc.integer({ min: 10, max: 200 }),
      gap,
      prose,
      prose,
      (t, width, gap, before, after) => {
        expect(tokensIn(`${before}\n${wrap(t, width, gap)}\n${after}`)).toEqual([t])
      },
    ),
    { seed: 1, numRuns: 1000 },
  )
})

test('any text is searched without a throw', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('eyJhbGci', 'p.', '.', '%2', '\\', '\n', '{"log":', token.slice(0, 70)),
  )
  fc.assert(
    fc.property(fc.array(piece), (pieces) => Array.isArray(tokensIn(pieces.join('')))),
    { seed: 1, numRuns: 1000 },
  )
})

test.each([
  'www.example.com',
  'org.apache.commons.lang3.StringUtils',
  'version 1.2.3 of archive.tar.gz',
  'eyewitness.reports.txt, keyJoin.a.b and newok.x.y',
  'mt_rand and oat_milk and break_point_handler_of_the_app and ak_configuration_value',
  `state=${encode({ page: 2, filter: 'all of them' })}`,
  'com.mycompanyname_internal.authentication_services.token_validation_handler',
  'pk_test_your_key_here',
  'CONSTRAINT ak_CustomerAccountNumberUnique2024',
])('%s holds no token', (text) =>
  expect(readPaste(text)).toMatchObject({ tokens: [], findings: [{ code: 'token-not-found' }] }),
)

test('several tokens are listed in order, each once, and publishable keys last', () => {
  const text = `${publishableKey()}\n${short}\n${token}\n${short}${token}\nmt_${'A1'.repeat(16)}`
  expect(tokensIn(text)).toEqual([short, token, `mt_${'A1'.repeat(16)}`, publishableKey()])
})

test.each([
  [`${token.slice(0, 200)}... (truncated)`],
  [`${token.slice(0, 30)}…`],
  [`got ${token.slice(0, -7)} and then it all went very wrong on us`],
  [wrap(token.slice(0, -100), 64, '\n')],
  [`${token.slice(0, 100)}\n${short.slice(0, 50)}`],
])('a cut token is named as such: %#', async (text) => expect(await codesOf(text)).toContain('token-truncated'))

test('a stray character or an extra part is named, not dropped', async () => {
  for (const text of [`${token.slice(0, 90)}!${token.slice(90)}`, `${token}.abcdefghij`]) {
    expect((await inspectNow(text)).tokens).toMatchObject([{ token: text, verdict: 'rejected' }])
  }
})

test('secrets are named and masked, and are not tokens', async () => {
  const result = await inspectNow('CLERK_SECRET_KEY=sk_live_abcDEF0123456789\nHOOK=whsec_c2VjcmV0c2VjcmV0')
  expect(result).toMatchObject({ tokens: [], findings: [{ code: 'secret-key' }, { code: 'webhook-secret' }] })
  expect(JSON.stringify(result)).not.toMatch(/abcDEF|c2VjcmV0/)
})

describe('a HAR', () => {
  const old = signRsa(sessionClaims(NOW - 9000))
  const text = har([
    harEntry(old, { at: NOW - 8990, path: `/me?token=${old}` }),
    harEntry(old, { at: NOW - 8000, status: 401, body: JSON.stringify({ jwt: short }) }),
    null,
  ])

  test("judges each token at its request's time", async () => {
    expect((await inspectNow(text)).tokens).toMatchObject([
      {
        verdict: 'accepted',
        source: 'Authorization header, URL parameter token',
        request: { status: 200, url: 'https://api.example.test/me' },
      },
      { reason: 'token-expired', request: { status: 401 } },
      { token: short, source: 'response.jwt' },
    ])
  })

  test.each(SAVED_FORMS)('reads alike as %s', (_, save) => {
    const indented = JSON.stringify(JSON.parse(text), null, 2)
    expect(readPaste(save(indented))).toEqual(readPaste(text))
  })

  test('says when it is cut short, or was exported without credentials', async () => {
    expect(await codesOf(text.slice(0, -20))).toContain('har-unreadable')
    expect(readPaste(har([])).findings[0].fix).toContain('sensitive data')
  })
})

test('limits give a clear refusal', async () => {
  expect(await codesOf(' '.repeat(100_000_001))).toEqual(['input-too-large'])
  expect(await codesOf(signHmac({ a: 'x'.repeat(1_000_000) }, 's'))).toEqual(['input-too-large'])
  expect(await codesOf(`${'['.repeat(100_000)}"${token}"${']'.repeat(100_000)}`)).toContain('input-too-deep')
  const deep = await inspectNow(signHmac(`{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}`, 's'), { keys: 's' })
  expect(deep.tokens).toMatchObject([{ signature: 'valid', verdict: 'unverified' }])
})

test.each([
  `data:\n  token: ${btoa(token)}`,
  `Authorization: Basic ${btoa(`x:${token}`)}`,
  `sb-app-auth-token=base64-${encode({ access_token: token })}`,
])('a token inside base64: %#', (text) => expect(tokensIn(text)).toEqual([token]))

test('a token that was shortened to nothing is named as that', async () => {
  expect(readPaste('Cookie: __session=eyJhbG...;').findings[0].message).toContain('shortened')
})

const debugLine = JSON.stringify({ url: 'http://a.test/a', method: 'GET', headers: '{}', clerkUrl: 'http://a.test/a' })

test.each([
  ['an access log', 'GET /a 200\n'.repeat(6000)],
  ['long messages', `GET /a HTTP/1.1\nx-a: ${'a '.repeat(50_000)}\n\n`.repeat(170)],
  ["Clerk's debug log", `url, ${debugLine}\n`.repeat(13_000)],
  ["a collector's log", `log ${JSON.stringify(debugLine)}\n${'log "{}"\n'.repeat(50_001)}`],
])('a token after the last request that is read is not put into that request: %s', (_, text) => {
  const { tokens, findings } = readPaste(
    `${text}Authorization: Bearer ${encode({ alg: 'none' })}.${encode({ sub: 'a' })}.`,
  )
  expect(tokens.map(({ request }) => request)).toEqual([undefined])
  expect(findings.map(({ code }) => code)).toContain('input-too-large')
})
