import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readDecodedClaims } from '../../../src/lib/inspect/settings/decoded-claims.ts'
import { readSettings } from '../../../src/lib/inspect/settings/read.ts'
import { decodeToken } from '../../../src/lib/jwt/decode.ts'
import { inspectNow } from '../../support/inspect.js'
import { NOW, sessionClaims, signRsa } from '../../support/tokens.js'

const signed = (claims, header) => signRsa(claims, { kid: 'k1', ...header })
const read = (text) => readSettings(text, () => false)
const ID = 'https://id.test/'
const both = { issuer: [ID], audience: ['api'] }

test.each([
  [
    `jwt.verify(token, key, { issuer: '${ID}', audience: ['api'], algorithms: ['RS256'], clockTolerance: 30 })`,
    { ...both, algorithms: ['RS256'], clockSkewInMs: 30_000 },
  ],
  [
    `jwt.decode(\n    token,\n    key,\n    audience="api",\n    issuer='${ID}',\n    leeway=timedelta(minutes=2)\n)`,
    { ...both, clockSkewInMs: 120_000 },
  ],
  [
    `jwt.Parse(s, keys, jwt.WithIssuer("${ID}"), jwt.WithAudience("api"), jwt.WithValidMethods([]string{"ES256"}), jwt.WithLeeway(5*time.Second))`,
    { ...both, algorithms: ['ES256'], clockSkewInMs: 5000 },
  ],
  [
    `new TokenValidationParameters {\n  ValidIssuer = "${ID}",\n  ValidAudiences = new[] { "api", "b" },\n  ClockSkew = TimeSpan.Zero\n};`,
    { issuer: [ID], audience: ['api', 'b'], clockSkewInMs: 0 },
  ],
  [
    `JWT.require(algorithm).withIssuer("${ID}").withAudience("api").acceptLeeway(60).build();`,
    { ...both, clockSkewInMs: 60_000 },
  ],
  [
    `jwt:\r\n  issuer-uri: ${ID} # ours\r\n  audiences:\r\n    - api\r\n    - "b"\r\n  clock-skew: 2m\r\n`,
    { issuer: [ID], audience: ['api', 'b'], clockSkewInMs: 120_000 },
  ],
  [`{ "Jwt": { "Issuer": "${ID}", "Audience": "api" } }`, both],
  [`mp.jwt.verify.issuer=${ID}\nmp.jwt.verify.audiences = api`, both],
  [`export JWT_ISSUER="${ID}"\nJWT_AUD=api\nJWT_ALGORITHM=HS256`, { ...both, algorithms: ['HS256'] }],
  [
    'CLERK_AUTHORIZED_PARTIES=https://a.test,https://b.test',
    { authorizedParties: ['https://a.test', 'https://b.test'] },
  ],
  [
    `verifyToken(token, { authorizedParties: ['https://a.test'], clockSkewInMs: 10_000 })`,
    { authorizedParties: ['https://a.test'], clockSkewInMs: 10_000 },
  ],
  [`JWT.decode(token, key, true, { iss: '${ID}', verify_iss: true, :aud => 'api' })`, both],
  [`validation.set_audience(&["api"]);`, { audience: ['api'] }],
  ['env:\n  - name: JWT_AUDIENCE\n    value: api', { audience: ['api'] }],
  ['provider.Verifier(&oidc.Config{ClientID: "api"})', { audience: ['api'] }],
  ['jwt_audience: str = "api"', { audience: ['api'] }],
  ['JWT_AUDIENCE = my-api', { audience: ['my-api'] }],
  [`audience: [\n  'a#1', // old\n  'b',\n]`, { audience: ['a#1', 'b'] }],
  ['mp.jwt.verify.issuer=https\\://id.test/', { issuer: [ID] }],
  [`new DefaultJWTClaimsVerifier<>(new JWTClaimsSet.Builder().issuer("${ID}").build(), null)`, { issuer: [ID] }],
  [`jwt.ParseWithClaims(s, &jwt.RegisteredClaims{}, keys, jwt.WithIssuer("${ID}"))`, { issuer: [ID] }],
  [`ValidateAudience = false, ValidAudience = "api", ValidIssuer = "${ID}"`, { issuer: [ID] }],
  ['verify(t, { audience: process.env.API!, issuer: `https://${process.env.HOST}/` })\nAPI=api\nHOST="id.test"', both],
  [`jwt.decode(t, k, audience=os.environ["API"], issuer=os.getenv('ID'))\nexport API=api\nID=${ID}`, both],
  ['issuer-uri: ${ID}\nID=https://id.test/', { issuer: [ID] }],
  ['AUTH0_DOMAIN=id.test', { issuer: ['https://id.test', ID] }],
  [`jwt.sign(claims, key, { audience: 'mine' })\njwt.verify(token, key, { audience: 'api' })`, { audience: ['api'] }],
])('%s', (text, settings) => expect(read(text)).toEqual(settings))

test.each([
  ['clockSkewInMs: 5 * 60 * 1000,', 300],
  ['"ClockSkew": "00:05:00"', 300],
  ['ClockSkew = new TimeSpan(0, 2, 0),', 120],
  ['jwt.clock-skew=PT1M', 60],
  [`clockTolerance: '1.5 minutes'`, 90],
  ['jwt.WithLeeway(time.Minute)', 60],
])('%s is %i seconds', (text, seconds) => expect(read(text)).toEqual({ clockSkewInMs: seconds * 1000 }))

test.each([
  'leeway = 5 * MINUTE',
  'audience: expectedAudience',
  `audience: 'api'\n  + suffix`,
  `/*\n  audience: 'old',\n*/`,
  '"""\naudience="old"\n"""',
  '<!-- audience="old" -->',
  'jwt.decode(token, key, audience="api", options={"verify_aud": False})',
  `const options = { audience: 'api', expiresIn: '1h' }`,
  `JwtModule.register({ signOptions: { audience: 'api' } })`,
  'new JWTClaimsSet.Builder().issuer("me").build()',
  'JwtClaims claims = new JwtClaims();\nclaims.setIssuer("me");',
  'jwt.RegisteredClaims{\n\tIssuer: "me",\n}',
  'jwt.NewBuilder().Issuer("me")',
  `$payload = ['iss' => 'me'];`,
  'TOTP_ISSUER=Shop\nMAILCHIMP_AUDIENCE=abc123',
  '  - maxSkew: 1',
  'audience: process.env.AUDIENCE,',
  'audience: process.env.API,\nAPI=dev\nAPI=live\nAPI=dev',
  'audience: process.env.API,\n# API=old\nAPI_2=b',
  `audience: process.env.AUDIENCE || 'api'`,
  `audience: ['api', extra]`,
  'issuer: `https://${domain}/`',
  `issuer = "https://" + domain`,
  'issuer=f"https://{domain}/"',
  'jwt.decode(\n    token,\n    audience=expected\n)',
  'ValidAudience = Configuration["Jwt:Audience"]',
  'issuer-uri: ${ISSUER}',
  'AUTH0_AUDIENCE=<your-api>',
  'audience: string',
  'Issuer: cfg.Issuer',
  'console.log("audience: ", aud, "x")',
  `// audience: 'old'`,
  '# JWT_ISSUER=old',
  '*  issuer: C=US; O=Example',
  'GET /authorize?audience=api&scope=openid',
  '{"grant_type":"client_credentials","audience":"api"}',
  '{"iss":"a","aud":"b","exp":1}',
  '{"kty":"RSA","alg":"RS256"}',
  'compression-algorithm: gzip',
  'INFO signed in with audience=api',
])('no literal setting in %s', (text) => expect(read(text)).toEqual({}))

test('no text throws, and every value stands in the text', () => {
  const part = fc.oneof(
    fc.constantFrom('audience', 'leeway', ': ', '=', '(', '[', ']', '"', "'", ',', '\n', '- ', '5'),
    fc.string(),
  )
  const property = fc.property(fc.array(part, { maxLength: 20 }), (parts) => {
    const text = parts.join('')
    const { audience = [], clockSkewInMs = 0 } = read(text)
    expect(audience.filter((value) => !text.includes(value))).toEqual([])
    expect(clockSkewInMs).toBeGreaterThanOrEqual(0)
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})

test('a variable that the paste defines reads like its value', () => {
  const name = fc.stringMatching(/^X[A-F\d_]{0,12}$/)
  const value = fc.stringMatching(/^[a-f][a-f\d:/.&=-]{0,20}$/)
  const reading = fc.constantFrom('process.env.?', '`${process.env.?}`', 'os.environ["?"]', "os.getenv('?')")
  const property = fc.property(name, value, reading, fc.constantFrom('', '"'), (name, value, reading, quote) => {
    const withVariable = `${name}=${quote}${value}${quote}\r\nverify(t, { audience: ${reading.replace('?', name)} })`
    expect(read(withVariable)).toEqual({ audience: [value] })
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

describe('beside a token', () => {
  const token = signed({ iss: ID, aud: 'api', exp: NOW + 60 })

  test('they decide the diagnosis, leave the verdict alone, and are one click from the form', async () => {
    const { diagnosis, tokens, findings } = await inspectNow(`${token}\nJWT_AUDIENCE=billing`)
    expect(diagnosis).toMatchObject({ outcome: 'refused', about: 'aud', actual: 'api', expected: 'billing' })
    expect(tokens[0].verdict).toBe('accepted')
    expect(findings).toMatchObject([{ code: 'settings-pasted', action: { values: { audience: ['billing'] } } }])
  })

  test('what was typed wins', async () => {
    expect((await inspectNow(`${token}\nJWT_AUDIENCE=billing`, { audience: 'api' })).diagnosis.outcome).toBe('accepted')
  })

  test('algorithms and skew count', async () => {
    const { diagnosis } = await inspectNow(`${token}\njwt.decode(token, key, algorithms=["HS256"])`)
    expect(diagnosis).toMatchObject({ about: 'alg', actual: 'RS256', expected: 'HS256' })
    const late = signed({ exp: NOW - 10 })
    expect((await inspectNow(`${late}\nclockTolerance: '1 minute'`)).diagnosis.outcome).toBe('accepted')
  })

  test('the values in an error are not settings', async () => {
    const { findings } = await inspectNow(`${token}\nInvalid audience: 'api'. Expected audience: 'billing'`)
    expect(findings.map(({ code }) => code)).not.toContain('settings-pasted')
  })
})

describe('decoded claims', () => {
  const claims = { iss: ID, aud: 'api', sub: 'u1', exp: NOW + 60 }

  test.each([
    ['JSON', JSON.stringify(claims, null, 2)],
    ['a header and a payload', `${JSON.stringify({ alg: 'RS256' })}\n${JSON.stringify(claims)}`],
    ['a decoder’s output', JSON.stringify({ header: { alg: 'RS256' }, payload: claims })],
    ['console.log', `{ iss: '${ID}', aud: 'api', exp: ${NOW + 60}, }`],
    ['Clerk’s', JSON.stringify({ ...sessionClaims(), aud: 'api' })],
  ])('as %s are checked, and never accepted', async (_, text) => {
    const sound = await inspectNow(text, { audience: 'api' })
    expect([sound.diagnosis.outcome, ...sound.tokens.map(({ verdict }) => verdict)]).toEqual([
      'unverified',
      'unverified',
    ])
    expect((await inspectNow(text, { audience: 'billing' })).diagnosis).toMatchObject({
      outcome: 'refused',
      about: 'aud',
    })
  })

  test('any claims are read as they were written, whatever stands around them', () => {
    const extra = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }))
    const property = fc.property(extra, fc.stringMatching(/^[\w :\n]*$/), (others, around) => {
      const json = JSON.stringify({ ...claims, ...others })
      expect(decodeToken(readDecodedClaims(around + json + around).token).payloadText).toBe(json)
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  test('other JSON is no token', async () => {
    expect(await inspectNow('{"name":"a","sub":"b"}')).toMatchObject({ diagnosis: null, tokens: [] })
  })
})
