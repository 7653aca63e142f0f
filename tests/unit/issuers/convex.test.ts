import { expect, test } from 'vitest'
import { convex } from '../../../src/lib/issuers/convex.ts'
import { codesOf, findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, session, signHmac, signRsa } from '../../support/tokens.js'

const NO_PROVIDER = 'Failed to authenticate: "No auth provider found matching the given token"'
const claims = { iss: 'https://calm-otter-1.convex.site', aud: 'convex', sub: 'u1|s1', iat: NOW, exp: NOW + 60 }
const token = (changes = {}) => signRsa({ ...claims, ...changes }, { kid: 'k1' })
const sentTo = (host) => `curl https://${host}/api/query -H 'Authorization: Bearer ${session()}'`

testRules(convex, {
  'convex-aud-missing': {
    fires: [session(), { audience: 'convex' }],
    quiet: session(),
    says: /no aud.*applicationID.*customJwt/,
  },
  'convex-provider': {
    fires: `${NO_PROVIDER}\n${session({ aud: 'convex' })}`,
    quiet: session({ aud: 'convex' }),
    says: /demo\.clerk\.accounts\.dev/,
  },
  'convex-claims-missing': { fires: token({ iat: undefined }), quiet: token(), says: /needs iat/ },
  'convex-algorithm': {
    fires: signHmac(claims, 'secret'),
    quiet: token(),
    severity: 'error',
    says: /cannot check "HS256".*RS256/,
  },
})

test('a token is for Convex by its host or a logged error', async () => {
  expect(await codesOf(sentTo('calm-otter-1.convex.cloud'))).toContain('convex-aud-missing')
  expect(await codesOf(`${NO_PROVIDER}\n${session()}`)).toContain('convex-aud-missing')
  expect(await codesOf(sentTo('a.convex.cloud.example.com'))).not.toContain('convex-aud-missing')
})

test('recognizes Convex Auth, and no look-alike host', async () => {
  const jwksUrl = `${claims.iss}/.well-known/jwks.json`
  expect((await first(token())).issuer).toEqual({ name: 'Convex', sort: 'ID', jwksUrl })
  for (const iss of ['https://a.convex.site.example.com', 'https://example.com/a.convex.site'])
    expect((await first(token({ iss }))).issuer).toBeUndefined()
})

test.each([
  NO_PROVIDER,
  '{"code":"Unauthenticated","message":"Could not verify OIDC token claim. Check that the token signature is valid"}',
  'InvalidAuthHeader: Could not parse JWT payload. Check that the token is a valid JWT format',
])('explains %s', async (log) => expect((await findingOf('logged-error', log)).message).toContain('Convex'))
