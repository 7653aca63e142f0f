import { hkdfSync } from 'node:crypto'
import { decode, encode } from '@auth/core/jwt'
import { EncryptJWT, SignJWT } from 'jose'
import { expect, test } from 'vitest'
import { authjs } from '../../../src/lib/issuers/authjs.ts'
import { codesOf, findingOf, first } from '../../support/inspect.js'
import { testRules } from '../../support/issuers.js'

const secret = 'Zk3vQ0m1+u8Jr5T2bW9xYc4Hn7Ls6Pd0Ae1Gf2Ki3o4='
const NAME = 'authjs.session-token'
const options = { keys: `AUTH_SECRET=${secret}`, now: new Date() }
const value = (salt = NAME) => encode({ token: { sub: 'user-7' }, secret, salt })
const cookie = async (name = NAME, salt = name) => `Cookie: ${name}=${await value(salt)}`
const gcm = (salt, info) =>
  new EncryptJWT({ sub: 'user-7' })
    .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
    .encrypt(new Uint8Array(hkdfSync('sha256', secret, salt, info, 32)))
const signingKey = Buffer.from(hkdfSync('sha256', secret, '', 'NextAuth.js Generated Signing Key', 64))
const version3 = await new SignJWT({ sub: 'u' }).setProtectedHeader({ alg: 'HS512' }).sign(signingKey)
const signed = `Cookie: next-auth.session-token=${version3}`

testRules(authjs, {
  'authjs-secret-or-salt': {
    fires: async () => [await cookie(), { ...options, keys: 'AUTH_SECRET=another-secret' }],
    quiet: async () => [await cookie(), options],
    says: /secret or the salt/,
  },
  'authjs-salt-differs': {
    fires: async () => [await cookie(NAME, `__Secure-${NAME}`), options],
    quiet: async () => [await cookie(`__Secure-${NAME}`), options],
    says: /secret is right.*__Secure-authjs/,
  },
  'authjs-not-signed': {
    fires: () => cookie(),
    quiet: async () => [await cookie(), options],
    says: /encrypts its session and signs nothing/,
  },
  'authjs-derived-signing-key': {
    fires: [signed, options],
    quiet: [signed, { keys: JSON.stringify({ kty: 'oct', k: signingKey.toString('base64url') }) }],
    says: /derived from the secret.*jwt\.signingKey/,
  },
})

test.each([NAME, `__Secure-${NAME}`, 'my-app.session'])('the cookie %s opens as in @auth/core', async (salt) => {
  const token = await value(salt)
  const { payloadText } = await first(`Cookie: ${salt}=${token}`, options)
  expect(JSON.parse(payloadText)).toEqual(await decode({ token, secret, salt }))
})

test('@auth/core refuses the cookie whose salt differs', async () => {
  await expect(decode({ token: await value(`__Secure-${NAME}`), secret, salt: NAME })).rejects.toThrow()
})

test('a bare value opens with a usual name, which is told', async () => {
  const token = await value(`__Secure-${NAME}`)
  expect((await first(token, options)).issuer).toMatchObject({ name: 'Auth.js', sort: 'session' })
  expect((await findingOf('token-decrypted', token, options)).message).toContain(`"__Secure-${NAME}"`)
})

test('a bare value with a salt of its own is put down to the secret or the salt', async () => {
  expect(await codesOf(await value('custom'), options)).toContain('authjs-secret-or-salt')
})

test.each([
  ['', 'NextAuth.js Generated Encryption Key'],
  ['', 'Auth.js Generated Encryption Key'],
  [NAME, `Auth.js Generated Encryption Key (${NAME})`],
])('A256GCM opens with the salt "%s" and the info "%s"', async (salt, info) => {
  const report = await first(await gcm(salt, info), options)
  expect(report.payloadText).toContain('user-7')
  expect(report.issuer).toBeUndefined()
})

test("NextAuth 4's state cookie is salted with its name", async () => {
  const token = await gcm('next-auth.state', 'NextAuth.js Generated Encryption Key (next-auth.state)')
  expect((await first(`Cookie: next-auth.state=${token}`, options)).payloadText).toContain('user-7')
})

test.each([
  '[auth][cause]: Error: no matching decryption secret',
  '[next-auth][error][JWT_SESSION_ERROR]',
  '[auth][error] JWTSessionError: Read more at https://errors.authjs.dev#jwtsessionerror',
])('explains %s', async (log) => expect((await findingOf('logged-error', log)).message).toMatch(/secret/i))
