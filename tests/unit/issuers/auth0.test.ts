import { expect, test } from 'vitest'
import { auth0 } from '../../../src/lib/issuers/auth0.ts'
import { findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { encode, NOW, signRsa } from '../../support/tokens.js'

const TENANT = 'https://demo.eu.auth0.com/'
const CUSTOM = 'https://login.example.com/'
const API = 'https://api.example.com'
const ID = { aud: 'client1', scope: undefined }
const CLAIMS = { iss: TENANT, aud: API, sub: 'u1', scope: 'openid read' }
const opaque = (iss) =>
  [encode({ alg: 'dir', enc: 'A256GCM', iss }), '', 'A'.repeat(16), 'A'.repeat(40), 'A'.repeat(22)].join('.')
const token = (changes = {}) => signRsa({ iat: NOW, exp: NOW + 60, ...CLAIMS, ...changes }, { kid: 'k1' })
const sentTo = (url, bearer) => `curl ${url} -H 'Authorization: Bearer ${bearer}'`

const forbidden = (bearer) =>
  JSON.stringify({
    log: {
      entries: [
        {
          startedDateTime: new Date(NOW * 1000),
          request: { method: 'GET', url: API, headers: [{ name: 'Authorization', value: `Bearer ${bearer}` }] },
          response: { status: 403, headers: [] },
        },
      ],
    },
  })

testRules(auth0, {
  'auth0-no-audience': {
    fires: opaque(TENANT),
    quiet: sentTo(`${TENANT}userinfo`, opaque(TENANT)),
    says: /without an audience/,
  },
  'auth0-id-token': {
    fires: sentTo(API, token(ID)),
    quiet: [sentTo(API, token(ID)), { audience: 'client1' }],
    says: /ID token: its aud, "client1".*access token/,
  },
  'auth0-custom-domain': {
    fires: [token(), { issuer: CUSTOM }],
    quiet: [token(), { issuer: 'https://other.auth0.com/' }],
    says: /custom and auth0\.com domains are mixed/,
  },
  'auth0-own-audience': {
    fires: [token({ aud: [`${TENANT}api/v2/`, `${TENANT}userinfo`] }), { audience: API }],
    quiet: [token({ aud: [API, `${TENANT}userinfo`] }), { audience: 'other' }],
    says: /only for Auth0's own APIs.*as audience/,
  },
  'auth0-permissions-not-in-scope': {
    fires: forbidden(token({ permissions: ['write'] })),
    quiet: forbidden(token({ permissions: ['read'] })),
    says: /write/,
  },
})

test("knows a custom domain's opaque token", async () => {
  expect((await first(opaque(CUSTOM))).issuer).toEqual({ name: 'Auth0', sort: 'opaque' })
})

test.each([
  [{}, 'access', `${TENANT}.well-known/jwks.json`],
  [ID, 'ID', `${TENANT}.well-known/jwks.json`],
  [{ iss: CUSTOM, sub: 'auth0|1' }, 'access', undefined],
])('recognizes %j', async (changes, sort, jwksUrl) => {
  expect((await first(token(changes))).issuer).toEqual({ name: 'Auth0', sort, jwksUrl })
})

test.each(['https://demo.auth0.com.example.com/', 'https://notauth0.com/'])('does not recognize %s', async (iss) => {
  expect((await first(token({ iss }))).issuer).toBeUndefined()
})

test('a sound token gets no finding', async () => {
  const { findings } = await first(token(), { issuer: CLAIMS.iss, audience: CLAIMS.aud })
  expect(findings).toEqual([])
})

test.each([
  ['error=access_denied&error_description=Service%20not%20found%3A%20api', /No API/],
  ['Unauthorized: Bad audience: https://example.com/api/v2', /Management/],
  ['Error: Issuer (iss) claim mismatch in the ID token; expected "a", found "b"', /domain/],
])('explains %s', async (text, cause) => {
  expect((await findingOf('logged-error', text)).message).toMatch(cause)
})

test('does not ask for a secret that only Auth0 has', async () => {
  expect((await findingOf('key-missing', opaque(TENANT))).fix).toBeUndefined()
})
