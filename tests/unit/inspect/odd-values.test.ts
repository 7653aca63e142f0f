import { expect, test } from 'vitest'
import { inspectNow } from '../../support/inspect.js'
import { encode, ISSUER, NOW, publishableKey, rsa, sessionClaims } from '../../support/tokens.js'

/** JSON can hold a value that String() and Number() throw on. */
const UNPRINTABLE = [{ toString: 1 }]
const HEADER_MEMBERS = ['alg', 'enc', 'typ', 'kid', 'cat', 'cty', 'crit']
const CLAIMS = [
  'iss',
  'aud',
  'azp',
  'sub',
  'sid',
  'exp',
  'nbf',
  'iat',
  'scope',
  'htu',
  'handshake',
  'org_role',
  'org_slug',
]
const exp = NOW + 60

const TOKENS = [
  ['a Clerk session token', { alg: 'RS256', kid: 'ins_1', cat: 'cl_B7d4PD111AAA' }, sessionClaims()],
  ["a Clerk template's token", { alg: 'RS256', cat: 'cl_B7d4PD222AAA' }, { iss: ISSUER, exp }],
  ['an Auth0 token', { alg: 'RS256' }, { iss: 'https://a.auth0.com/', sub: 'auth0|1', gty: 'password', exp }],
  ['a Convex token', { alg: 'RS256' }, { iss: 'https://a.convex.site', aud: 'convex', sub: 'a|b', exp }],
  [
    'a DPoP proof',
    { alg: 'RS256', typ: 'dpop+jwt', jwk: rsa.jwk },
    { htm: 'GET', htu: 'https://a.test/a', jti: '1', iat: NOW },
  ],
  ['an encrypted token', { alg: 'RSA-OAEP', enc: 'A256GCM' }, {}],
]

function pastesOf(header, claims) {
  const start = `${encode(header)}.${encode(claims)}`
  const signature = 'A'.repeat(342)
  const token = header.enc ? `${start}.AAAA.AAAA.AAAA` : `${start}.${signature}`
  const refused = (credential) => `GET /a HTTP/1.1\nHost: a.test\n${credential}\n\nHTTP/1.1 401 Unauthorized`
  return [
    token,
    `${token}~`,
    refused(`Authorization: Bearer ${token}`),
    refused(`Cookie: __client_uat=${NOW}; __session=${token}`),
    refused(`DPoP: ${token}`),
    refused(`Cookie: a.0=${start}; a.1=.${signature}`),
  ]
}

test.each(TOKENS)('%s is inspected whichever value has no text form', async (_, header, claims) => {
  const pastes = [
    ...HEADER_MEMBERS.flatMap((name) => pastesOf({ ...header, [name]: UNPRINTABLE }, claims)),
    ...CLAIMS.flatMap((name) => pastesOf(header, { ...claims, [name]: UNPRINTABLE })),
  ]
  for (const keys of [[], [publishableKey(), rsa.privateKey.export({ type: 'pkcs8', format: 'pem' })]]) {
    for (const paste of pastes) await expect(inspectNow(paste, { keys }), paste).resolves.toHaveProperty('diagnosis')
  }
})
