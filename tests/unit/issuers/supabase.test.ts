import { expect, test } from 'vitest'
import { supabase } from '../../../src/lib/issuers/supabase.ts'
import { codesOf, findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { NOW, session, signHmac, signRsa } from '../../support/tokens.js'

const keys = 'a-jwt-secret-of-more-than-32-characters'
const iss = 'https://demo.supabase.co/auth/v1'
const claims = { iss, aud: 'authenticated', role: 'authenticated', sub: 'u1', iat: NOW, exp: NOW + 60 }
const access = (changes = {}) => signRsa({ ...claims, ...changes }, { kid: 'k1' })
const legacy = signHmac(claims, keys)
const apiKey = (role = 'anon') => signHmac({ iss: 'supabase', ref: 'demo', role, exp: NOW + 60 }, keys)
const sent = (path, header) => `curl https://demo.supabase.co/${path} -H '${header}'`

testRules(supabase, {
  'supabase-legacy-secret': { fires: [access(), { keys }], quiet: access(), says: /jwks\.json/ },
  'supabase-needs-jwt-secret': {
    fires: legacy,
    quiet: [legacy, { keys }],
    says: /Only the project's JWT secret verifies/,
  },
  'supabase-key-as-user': {
    fires: [sent('auth/v1/user', `Authorization: Bearer ${apiKey()}`), { keys }],
    quiet: [sent('auth/v1/user', `apikey: ${apiKey()}`), { keys }],
    says: /an API key.*no sub.*access_token/,
  },
  'supabase-role-missing': {
    fires: sent('rest/v1/tasks', `Authorization: Bearer ${session()}`),
    quiet: sent('rest/v1/tasks', `Authorization: Bearer ${session({ role: 'authenticated' })}`),
    says: /no role.*"role": "authenticated"/,
  },
})

test.each([apiKey(), `sb_secret_${'a'.repeat(31)}`])('an API key given as the secret is named', async (key) =>
  expect(await codesOf(legacy, { keys: `SUPABASE_KEY=${key}` })).toContain('supabase-needs-jwt-secret'),
)

test('only a hosted project with asymmetric keys has a JWKS', async () => {
  const issuer = { name: 'Supabase', sort: 'access' }
  expect((await first(access())).issuer).toEqual({ ...issuer, jwksUrl: `${iss}/.well-known/jwks.json` })
  for (const token of [
    legacy,
    access({ iss: 'http://127.0.0.1:54321/auth/v1' }),
    access({ iss: 'https://demo.supabase.co.example.com/auth/v1' }),
  ])
    expect((await first(token)).issuer).toEqual(issuer)
  expect((await first(access({ iss: 'https://demo.supabase.co.example.com' }))).issuer).toBeUndefined()
})

test.each([
  ['Supabase anon key', apiKey()],
  ['Supabase service_role key', apiKey('service_role')],
  ['Supabase publishable key', `sb_publishable_${'a'.repeat(31)}`],
  ['Supabase secret key', `sb_secret_${'a'.repeat(31)}`],
])('names the %s', async (label, key) => expect(await first(key)).toMatchObject({ label, issuer: { sort: 'API key' } }))

test.each([
  ['AuthApiError: invalid claim: missing sub claim', /API key/],
  [JSON.stringify({ code: '22P02', message: 'invalid input syntax for type uuid: "user_2abc"' }), /auth\.uid/],
  ["{ code: 'PGRST301', message: 'JWSError JWSInvalidSignature' }", /signature doesn't match/],
  ['No suitable key or wrong key type', /PostgREST/],
  ['AuthApiError: invalid JWT: unable to parse or verify signature', /signature doesn't match/],
])('explains %s', async (log, cause) => expect((await findingOf('logged-error', log)).message).toMatch(cause))

test('the anon key in the apikey header needs no key of its own', async () => {
  const request = `${sent('rest/v1/tasks', `apikey: ${apiKey()}`)} -H 'Authorization: Bearer ${access()}'`
  expect((await codesOf(request)).filter((code) => code.startsWith('supabase-'))).toEqual([])
})
