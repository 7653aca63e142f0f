import { expect, test } from 'vitest'
import { keycloak } from '../../../src/lib/issuers/keycloak.ts'
import { findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, signHmac, signRsa } from '../../support/tokens.js'

const REALM = 'http://localhost:8080/realms/demo'
const USERINFO = `${REALM}/protocol/openid-connect/userinfo`
const CLAIMS = { iss: REALM, typ: 'Bearer', aud: 'api', azp: 'web', sub: 'u1', scope: 'openid' }
const token = (changes = {}) => signRsa({ iat: NOW, exp: NOW + 60, ...CLAIMS, ...changes }, { kid: 'k1' })
const sentTo = (url, bearer) => `curl ${url} -H 'Authorization: Bearer ${bearer}'`

const refresh = signHmac({ ...CLAIMS, typ: 'Refresh' }, 's'.repeat(32))
const account = token({ aud: 'account' })

testRules(keycloak, {
  'keycloak-audience-mapper': { fires: [account, { audience: 'web' }], quiet: account, says: /azp.*mapper/ },
  'keycloak-account-allowed': {
    fires: [account, { audience: 'account' }],
    quiet: [account, { audience: 'account', authorizedParties: ['web'] }],
    says: /every client in the realm.*Audience mapper/,
  },
  'keycloak-hostname': {
    fires: [token(), { issuer: 'http://keycloak:8080/auth/realms/demo' }],
    quiet: [token(), { issuer: `${REALM}2` }],
    says: /KC_HOSTNAME/,
  },
  'keycloak-refresh-token': {
    fires: refresh,
    quiet: JSON.stringify({ access_token: token(), refresh_token: refresh }),
    says: /is a refresh token.*Send the access token/,
  },
  'keycloak-id-token': {
    fires: sentTo('https://api.example.com', token({ typ: 'ID' })),
    quiet: token({ typ: 'ID' }),
    says: /is an ID token.*Send an API the access token/,
  },
  'keycloak-openid-scope': {
    fires: sentTo(USERINFO, token({ scope: 'email' })),
    quiet: sentTo(USERINFO, token()),
    says: /Without the scope openid, userinfo answers 403/,
  },
  'keycloak-sub-missing': {
    fires: token({ sub: undefined }),
    quiet: token(),
    says: /no sub.*the scope basic/,
  },
})

test('never advises allowing account', async () => {
  const finding = await findingOf('token-invalid-audience', account, { audience: 'web' })
  expect([finding.fix, finding.action]).toEqual([undefined, undefined])
})

test("points to the mapper beside a library's error", async () => {
  const paste = `jwt audience invalid. expected: web\n${account}`
  expect((await findingOf('keycloak-audience-mapper', paste)).fix).toMatch(/mapper/)
})

test.each([
  [{}, 'access', undefined],
  [{ typ: 'ID' }, 'ID', undefined],
  [{ typ: 'Offline' }, 'refresh', undefined],
])('recognizes %j', async (changes, sort, jwksUrl) => {
  expect((await first(token(changes))).issuer).toEqual({ name: 'Keycloak', sort, jwksUrl })
})

test.each(['https://example.com/realms/', 'https://example.com/myrealms/demo'])(
  'does not recognize %s',
  async (iss) => {
    expect((await first(token({ iss }))).issuer).toBeUndefined()
  },
)

test('a sound token gets no finding', async () => {
  const { findings } = await first(token(), { issuer: CLAIMS.iss, audience: CLAIMS.aud })
  expect(findings).toEqual([])
})

test.each([
  ["Invalid token issuer. Expected 'http://a/realms/r', but was 'http://b/realms/r'", /another address/],
  ["Token type is incorrect. Expected 'Bearer' but was 'ID'", /typ claim/],
  ['Missing openid scope', /userinfo/],
])('explains %s', async (text, cause) => {
  expect((await findingOf('logged-error', text)).message).toMatch(cause)
})
