import { expect, test } from 'vitest'
import { hasura } from '../../../src/lib/issuers/hasura.ts'
import { codesOf, findingOf } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'
import { session } from '../../support/tokens.js'

const NAMESPACE = 'https://hasura.io/jwt/claims'
const sound = { 'x-hasura-default-role': 'user', 'x-hasura-allowed-roles': ['user'], 'x-hasura-user-id': '1' }
const token = (changes = {}) => session({ [NAMESPACE]: { ...sound, ...changes } })
const stringified = session({ [NAMESPACE]: JSON.stringify(sound) })
const sentTo = (host, jwt) => `curl https://${host}/v1/graphql -H 'Authorization: Bearer ${jwt}'`
const hasuraCodes = async (text) => (await codesOf(text)).filter((code) => code.startsWith('hasura-'))

testRules(hasura, {
  'hasura-claims-missing': {
    fires: sentTo('a.hasura.app', session()),
    quiet: sentTo('a.hasura.app', token()),
    says: /no object at https:\/\/hasura\.io\/jwt\/claims/,
  },
  'hasura-roles': { fires: token({ 'x-hasura-default-role': 'admin' }), quiet: token(), says: /"admin"/ },
  'hasura-not-string': { fires: token({ 'x-hasura-ids': ['a'] }), quiet: token({ other: 1 }), says: /x-hasura-ids/ },
  'hasura-claims-format': {
    fires: `expecting a json object when claims_format is json\n${stringified}`,
    quiet: stringified,
    says: /a string, not an object.*stringified_json/,
  },
})

test.each([{ 'x-hasura-allowed-roles': 'user' }, { 'x-hasura-default-role': undefined }])(
  '%j is no pair of roles',
  async (changes) => expect(await hasuraCodes(token(changes))).toEqual(['hasura-roles']),
)

test('sound tokens and look-alike hosts get no warning', async () => {
  const capitals = session({ [NAMESPACE]: { 'X-Hasura-Default-Role': 'a', 'X-Hasura-Allowed-Roles': ['a'] } })
  const ddn = session({ 'claims.jwt.hasura.io': sound })
  for (const text of [stringified, capitals, ddn, sentTo('a.hasura.app.example.com', session())])
    expect(await hasuraCodes(text)).toEqual([])
})

test.each([
  [`"claims key: '${NAMESPACE}' not found"`, /no Hasura claims/],
  ['"message": "x-hasura-* claims: expected Text, encountered Array"', /not a string/],
  ['x-hasura-* claims: parsing Text failed, expected String, but encountered Number', /not a string/],
  ['Your requested role is not in allowed roles', /must be among/],
  ['JWT claim does not contain x-hasura-allowed-roles', /must be among/],
  ['Could not verify JWT: JWSError JWSInvalidSignature', /signature doesn't match/],
  ['Could not verify JWT: JWTExpired', /expired/],
  ['Could not verify JWT: JWTIssuedAtFuture', /behind/],
  ['Could not verify JWT: JWTNotInAudience', /audience isn't the one/],
  ['Could not verify JWT: JWTNotInIssuer', /issuer isn't the one/],
])('explains %s', async (log, cause) => expect((await findingOf('logged-error', log)).message).toMatch(cause))

test("Hasura's signature error is not also taken for Supabase's", async () => {
  const codes = await codesOf(`Could not verify JWT: JWSError JWSInvalidSignature\n${token()}`)
  expect(codes.filter((code) => /^supabase|^logged-error/.test(code))).toEqual(['logged-error'])
})
