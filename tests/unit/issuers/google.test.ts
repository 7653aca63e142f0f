import { expect, test } from 'vitest'
import { google } from '../../../src/lib/issuers/google.ts'
import { findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, signRsa } from '../../support/tokens.js'

const web = '1-web.apps.googleusercontent.com'
const id = (changes) =>
  signRsa(
    { iss: 'accounts.google.com', aud: web, azp: 'android', iat: NOW, exp: NOW + 3600, ...changes },
    { kid: 'k1' },
  )
const account = 'a@demo.iam.gserviceaccount.com'
const assertion = (changes) => id({ iss: account, aud: 'https://oauth2.googleapis.com/token', ...changes })
const audienceError = 'Invalid JWT: Failed audience check.'

testRules(google, {
  'google-client-id': { fires: [id(), { audience: 'android' }], quiet: [id(), { audience: web }], says: /azp/ },
  'google-two-issuers': {
    fires: [id(), { issuer: 'https://accounts.google.com' }],
    quiet: [id(), { issuer: 'accounts.google.com' }],
    says: /both/,
  },
  'google-not-firebase': {
    fires: [id(), { issuer: 'https://securetoken.google.com/demo' }],
    quiet: id(),
    says: /getIdToken/,
  },
  'google-assertion-lifetime': { fires: assertion({ exp: NOW + 7200 }), quiet: assertion(), says: /7200/ },
  'google-assertion-audience': {
    fires: `${audienceError}\n${assertion({ aud: 'api' })}`,
    quiet: assertion({ aud: 'api' }),
    says: /"api"/,
  },
})

test.each([
  [id(), 'ID', 'https://www.googleapis.com/oauth2/v3/certs'],
  [assertion(), 'custom', `https://www.googleapis.com/service_accounts/v1/jwk/${account}`],
  [`Authorization: Bearer ya29.${'a0-B'.repeat(30)}`, 'access', undefined],
  [`1//0${'aB'.repeat(40)}`, 'refresh', undefined],
])('names the sort and the keys of token %#', async (token, sort, jwksUrl) => {
  expect((await first(token)).issuer).toEqual({ name: google.name, sort, jwksUrl })
})

test.each([id({ iss: 'https://accounts.google.com.example.org' }), id({ iss: `../${account}` })])(
  'does not recognize look-alike %#',
  async (token) => {
    expect((await first(token)).issuer).toBeUndefined()
  },
)

test.each([
  [audienceError, /token endpoint/],
  ['Error: Wrong recipient, payload audience != requiredAudience', /client ID/],
  ['Token used too early, 1 < 2', /clock/],
  ['Invalid JWT: Token must be a short-lived token (60 minutes)', /clock/],
  ['invalid_grant: Invalid JWT Signature.', /service account's current keys/],
])('explains %s', async (text, cause) => {
  expect((await findingOf('logged-error', text)).message).toMatch(cause)
})
