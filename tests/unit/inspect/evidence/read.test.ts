import fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { errorTables } from '../../../../src/lib/inspect/evidence.ts'
import { errorReader } from '../../../../src/lib/inspect/evidence/read.ts'
import { LOGGED_FORMS, readErrors, weighLog } from '../../../support/evidence.js'
import { session } from '../../../support/tokens.js'

const rows = (await errorTables()).flatMap((table) => table.rows)
const wordings = rows.flatMap((row) => [row.text].flat().map((text) => ({ row, text })))
const causesIn = (text) => readErrors(text).map(({ source, row }) => `${source}: ${row.cause}`)

test('every wording finds its own row, and takes what the row quotes', () => {
  const lost = wordings.filter(({ row, text }) => {
    const sample = text.replace(/\{(now|exp|nbf|iat)\}/g, '2026-01-02T03:04:05Z').replace(/\{\w*\}/g, 'x')
    const [error] = errorReader([{ source: '', rows: [row] }])(`${row.near?.[0] ?? ''} ${sample}`)
    const quoted = [...`${row.cause}${row.fix}`.matchAll(/\{(\w+)\}/g)]
    return !error || quoted.some(([, name]) => !error.values[name])
  })
  expect(lost.map(({ text }) => text)).toEqual([])
})

test.each([
  ['jwt.exceptions.ExpiredSignatureError: Signature has expired', /^Your server.*had expired/],
  ['jwt.exceptions.InvalidSignatureError: Signature verification failed', /^Your server.*signature doesn't match/],
  ['jwt.exceptions.MissingRequiredClaimError: Token is missing the "aud" claim', /^Your server.*requires/],
  ['{"msg": "Subject must be a string"}', /^PyJWT.*sub is not a string/],
  ['token has invalid claims: token is expired', /^Your server.*had expired/],
  ['token has invalid claims: token has invalid audience', /^Your server.*audience isn't/],
  ['token signature is invalid: signing method HS256 is invalid', /^Your server.*algorithm that/],
  ['token signature is invalid: crypto/rsa: verification error', /^Your server.*signature doesn't match/],
  [
    'io.jsonwebtoken.ExpiredJwtException: JWT expired 9000 milliseconds ago at 2026-01-02T03:04:05.000Z. Current time: 2026-01-02T03:04:14.000Z. Allowed clock skew: 0 milliseconds.',
    /^Your server.*had expired/,
  ],
  [
    "IDX10223: Lifetime validation failed. The token is expired. ValidTo: '[PII is hidden]', Current time: '[PII is hidden]'.",
    /^.NET.*had expired/,
  ],
  ['IDX10500: Signature validation failed. No security keys were provided to validate the signature.', /^.NET.*keys/],
  [
    `WWW-Authenticate: Bearer error="invalid_token", error_description="The audience 'api' is invalid"`,
    /^Your server.*audience isn't/,
  ],
  ['WWW-Authenticate: Bearer realm="a", error="invalid_token", error_description="Blocked"', /^WWW.*refused it: /],
  ['WWW-Authenticate: Bearer error="insufficient_scope", scope="read:a"', /^WWW.*needs the scope/],
  ['WWW-Authenticate: Bearer realm="a"', /^WWW.*saw none/],
  ["invalid authentication token. Invalid token b'test': Not enough segments", /^Tinybird.*not a Tinybird token/],
  ["invalid authentication token. Invalid token b'a.b.c': Signature verification failed", /^Tinybird.*not signed/],
  ['invalid authentication token. Workspace not found, make sure you use the token host', /^Tinybird.*workspace/],
  ['Clerk: Refreshing the session token resulted in an infinite redirect loop. This usually', /^Clerk.*clock/],
  ['API key not found (code=token-invalid, status=404)', /^Clerk.*machine token/],
  ["Clerk: getAuth() was called but Clerk can't detect usage of clerkMiddleware().", /^Clerk.*did not run/],
  ['Clerk: The "clerkPlugin" should be registered before using the "getAuth".', /^Clerk.*ran before/],
  ['Clerk: Unable to decrypt request data.', /^Clerk.*encryption keys/],
  ['status: interstitial, reason: cross-origin-referrer', /^Clerk.*before the handshake/],
  ['IDX14100: JWT is not well formed, there are no dots (.).', /^.NET.*any such failure/],
  ['IDX10603: Decryption failed. Keys tried: none. Parameter name: KeySize', /^.NET.*too short/],
  ['IDX14120: JWT is not well formed, there is only one dot (.)', /^.NET.*not a whole JWT/],
  ['error_description="The signature key was not found"', /^.NET.*None of the server's keys/],
  ['Authorization: Bearer dvb_2abcDEF', /^Clerk.*development browser/],
])('%s', (message, cause) => {
  for (const [form, wrap] of Object.entries(LOGGED_FORMS)) {
    expect(causesIn(wrap(message)), form).toEqual([expect.stringMatching(cause)])
  }
})

test('every recorded error of a template is read as Tinybird’s', () => {
  const texts = readFileSync('tests/data/templates.jsonl', 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).expect.contains)
    .filter((text) => /^(Template Syntax Error|Error validating|Required parameter)/.test(text))
  expect(texts.length).toBeGreaterThan(50)
  const isRead = (error) =>
    readErrors(JSON.stringify({ error }))
      .map(({ source, row }) => !row.isVague && source)
      .join() === 'Tinybird'
  expect(texts.filter((text) => !isRead(text))).toEqual([])
})

test.each([
  'The cheque had an invalid signature, so my parking token is expired. An unexpected-error page came up.',
  `GET /token-expired?next=/token-invalid HTTP/1.1\nCookie: __clerk_db_jwt=dvb_2abcDEF; __session=${session()}`,
  'curl http://localhost:3000 -H "Cookie: __clerk_db_jwt=dvb_2abcDEF"',
  'my-dev-browser-missing-page IDX102234',
  session(),
])('finds nothing in %s', (text) => expect(causesIn(text)).toEqual([]))

test('a cause that Tinybird passes on is read as its library’s', () =>
  expect(causesIn("invalid authentication token. Invalid token b'a.b.c': Signature has expired")).toEqual([
    expect.stringMatching(/^Your server.*had expired/),
  ]))

test('a dvb_ value is explained only where there is no token', async () => {
  expect(await weighLog('__clerk_db_jwt=dvb_2abcDEF')).toMatchObject([{ code: 'logged-hint', severity: 'info' }])
  expect(await weighLog('__clerk_db_jwt=dvb_2abcDEF', [session()])).toEqual([])
})

test('repeats are told once, and hide no other error', () => {
  const noise = 'TokenExpiredError: jwt expired\n'.repeat(20_000)
  expect(causesIn(`${noise}reason=dev-browser-missing\n${noise}`)).toHaveLength(2)
})

test('a secret that the server echoes is not quoted', async () => {
  const findings = await weighLog("invalid authentication token. Invalid token b'hunter2': Not enough segments")
  expect(findings).toHaveLength(1)
  expect(JSON.stringify(findings)).not.toContain('hunter2')
})

test('no mix of wordings and junk throws, or gives an error', async () => {
  const junk = fc.oneof(
    fc.string(),
    fc.constantFrom(
      '%',
      '%E0%A4',
      '\\',
      '99/99/9999 99:99:99',
      '9999999999999',
      'Sun, 99 Foo 2026 00:00:00 GMT',
      '[{}]',
    ),
  )
  const filled = fc
    .tuple(fc.constantFrom(...wordings), junk)
    .map(([{ text }, value]) => text.replace(/\{\w*\}/g, () => value))
  const token = session()
  const property = fc.asyncProperty(fc.array(fc.oneof(filled, junk)), async (parts) => {
    const findings = await weighLog(parts.join(' '), [token])
    expect(findings.filter(({ severity, message }) => severity === 'error' || / NaN /.test(message))).toEqual([])
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
})
