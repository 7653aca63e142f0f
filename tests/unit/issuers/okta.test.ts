import { expect, test } from 'vitest'
import { okta } from '../../../src/lib/issuers/okta.ts'
import { findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, signRsa } from '../../support/tokens.js'

const ORG = 'https://demo.okta.com'
const CUSTOM = `${ORG}/oauth2/default`
const ID = { aud: '0oa1', cid: undefined }
const CLAIMS = { iss: CUSTOM, aud: 'api://default', sub: 'u1', cid: '0oa1' }
const token = (changes = {}) => signRsa({ iat: NOW, exp: NOW + 60, ...CLAIMS, ...changes }, { kid: 'k1' })
const sentTo = (url, bearer) => `curl ${url} -H 'Authorization: Bearer ${bearer}'`

testRules(okta, {
  'okta-org-token': {
    fires: token({ iss: ORG, aud: ORG }),
    quiet: sentTo(`${ORG}/api/v1/users`, token({ iss: ORG, aud: ORG })),
    says: /custom authorization server/,
  },
  'okta-other-server': {
    fires: [token(), { issuer: ORG }],
    quiet: [token(), { issuer: [ORG, CUSTOM] }],
    says: /"default".*org server/,
  },
  'okta-admin-domain': {
    fires: [token(), { issuer: CUSTOM.replace('demo', 'demo-admin') }],
    quiet: [token(), { issuer: CUSTOM }],
    says: /Remove -admin/,
  },
  'okta-client-as-audience': {
    fires: [token(), { audience: '0oa1' }],
    quiet: [token(), { audience: 'other' }],
    says: /check cid/,
  },
  'okta-id-token': {
    fires: [token(ID), { audience: 'api://default' }],
    quiet: token(ID),
    says: /is an ID token.*Send an API the access token/,
  },
})

test.each([
  [{}, 'access', `${CUSTOM}/v1/keys`],
  [{ ...ID, iss: ORG }, 'ID', `${ORG}/oauth2/v1/keys`],
  [{ iss: ORG }, 'access', undefined],
  [{ iss: 'https://id.example.com/oauth2/aus1', ver: 1, jti: 'AT.1' }, 'access', undefined],
])('recognizes %j', async (changes, sort, jwksUrl) => {
  expect((await first(token(changes))).issuer).toEqual({ name: 'Okta', sort, jwksUrl })
})

test.each(['https://demo.okta.com.example.com', 'https://notokta.com/oauth2/default'])(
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
  ['Error while resolving signing key for kid "abc"', /org server/],
  ['audience claim api://default does not match expected audience: 0oa1', /audience isn't the one/],
  ['Your Okta domain should not contain -admin. Current value: x', /admin console/],
])('explains %s', async (text, cause) => {
  expect((await findingOf('logged-error', text)).message).toMatch(cause)
})
