import { expect, test } from 'vitest'
import { entra } from '../../../src/lib/issuers/entra.ts'
import { findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, signRsa } from '../../support/tokens.js'

const V1 = 'https://sts.windows.net/t1/'
const V2 = 'https://login.microsoftonline.com/t1/v2.0'
const GRAPH = { iss: V1, aud: '00000003-0000-0000-c000-000000000000' }
const ME = 'https://graph.microsoft.com/v1.0/me'
const CLAIMS = { iss: V2, aud: 'app1', sub: 'u1', scp: 'read' }
const token = (changes = {}) => signRsa({ iat: NOW, exp: NOW + 60, ...CLAIMS, ...changes }, { kid: 'k1' })
const sentTo = (url, bearer) => `curl ${url} -H 'Authorization: Bearer ${bearer}'`

testRules(entra, {
  'entra-graph-token': { fires: token(GRAPH), quiet: sentTo(ME, token(GRAPH)), says: /Only Graph/ },
  'entra-issuer-version': {
    fires: [token({ iss: V1 }), { issuer: V2 }],
    quiet: [token({ iss: V1 }), { issuer: V2.replace('t1', 't2') }],
    says: /v1 token.*to 2/,
  },
  'entra-audience-form': {
    fires: [token(), { audience: 'api://app1' }],
    quiet: [token(), { audience: 'api://app2' }],
    says: /Expect "app1": it names the same API/,
  },
  'entra-common-issuer': {
    fires: [token(), { issuer: V2.replace('t1', '{tenantid}') }],
    quiet: [token(), { issuer: V2 }],
    says: /names no tenant/,
  },
  'entra-groups-overage': {
    fires: token({ _claim_names: { groups: 'src1' } }),
    quiet: token({ groups: ['g1'] }),
    says: /too many groups.*app roles/,
  },
  'entra-not-for-graph': {
    fires: sentTo(ME, token()),
    quiet: sentTo(ME, token(GRAPH)),
    says: /sent to Graph, but its aud is "app1"/,
  },
  'entra-id-token': {
    fires: [token({ scp: undefined }), { audience: 'api1' }],
    quiet: [token({ scp: undefined }), { audience: 'app1' }],
    says: /ID token: its aud, "app1"/,
  },
})

test("never advises allowing Graph's audience", async () => {
  const finding = await findingOf('token-invalid-audience', token(GRAPH), { audience: 'app1' })
  expect([finding.fix, finding.action]).toEqual([undefined, undefined])
})

test.each([
  [{}, 'access', 'https://login.microsoftonline.com/t1/discovery/v2.0/keys'],
  [{ iss: V1, scp: undefined }, 'ID', 'https://login.microsoftonline.com/t1/discovery/keys'],
  [GRAPH, 'access', undefined],
  [{ iss: 'https://demo.b2clogin.com/t1/v2.0/' }, 'access', undefined],
])('recognizes %j', async (changes, sort, jwksUrl) => {
  expect((await first(token(changes))).issuer).toEqual({ name: 'Microsoft Entra', sort, jwksUrl })
})

test.each(['https://sts.windows.net.example.com/t1/', 'https://example.com/sts.windows.net/'])(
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
  ['{"message":"Access token validation failure. Invalid audience."}', /another API/],
  ['AADSTS50013: Assertion failed signature validation.', /Graph/],
  ['IDW10201: Neither scope or roles claim was found in the bearer token.', /no scp/],
])('explains %s', async (text, cause) => {
  expect((await findingOf('logged-error', text)).message).toMatch(cause)
})
