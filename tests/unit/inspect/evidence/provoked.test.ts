// Each error here comes from the library itself.
import { verifyJwt } from '@clerk/backend/jwt'
import * as jose from 'jose'
import jsonwebtoken from 'jsonwebtoken'
import { createPublicKey } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { inspect } from 'node:util'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { LOGGED_FORMS, readErrors, weighLog } from '../../../support/evidence.js'
import { NOW, now, rsa, rsaKeys, session, sessionClaims, signHmac } from '../../../support/tokens.js'

beforeAll(() => vi.useFakeTimers({ now, toFake: ['Date'] }))
afterAll(() => vi.useRealTimers())

const publicKey = createPublicKey(rsa.pem)
const thrownBy = (run) =>
  Promise.resolve()
    .then(run)
    .then(
      () => expect.unreachable('the token was accepted'),
      (error) => error,
    )

const expired = session(sessionClaims(NOW - 300))
const early = session(sessionClaims(NOW + 300))
const forged = session({}, {}, rsaKeys())
const symmetric = signHmac(sessionClaims(), 'secret')
const forApi = session({ aud: 'api' })

const causeOf = ({ row, values }) => row.cause.replace('{claim}', values.claim?.[0])

async function expectRead(message, token, source, cause) {
  for (const [form, wrap] of Object.entries(LOGGED_FORMS)) {
    const errors = readErrors(wrap(message))
    expect(
      errors.map((error) => [error.source, causeOf(error)]),
      `${form}: ${message}`,
    ).toEqual([[expect.stringMatching(source), expect.stringMatching(cause)]])
    expect(errors[0].values, form).toEqual(readErrors(message)[0].values)
  }
  const codes = (await weighLog(message, token.includes('.') ? [token] : [])).map(({ code }) => code)
  expect(codes).not.toContain('log-token-mismatch')
}

describe('@clerk/backend', () => {
  // The SDK exports only one of these lists.
  const sdk = readFileSync('node_modules/@clerk/backend/dist/internal.js', 'utf8')
  const valuesOf = (name) => new RegExp(`var ${name} = \\{([^}]+)`).exec(sdk)[1].match(/(?<=")[a-z-]+(?=")/g)
  const key = { ...publicKey.export({ format: 'jwk' }), alg: 'RS256' }
  test.each([
    [/had expired/, expired, {}],
    [/not valid yet/, early, {}],
    [/clock is behind/, session({ iat: NOW + 30 }), {}],
    [/signature does not match/, forged, {}],
    [/only RS256/, symmetric, {}],
    [/not a whole JWT/, 'undefined', {}],
    [/typ is not/, session({}, { typ: 'dpop+jwt' }), {}],
    [/no sub/, session({ sub: 7 }), {}],
    [/not a number/, session({ exp: 'soon' }), {}],
    [/aud is not/, forApi, { audience: ['a', 'b'] }],
    [/aud is not the/, session({ aud: ['x', 'y'] }), { audience: 'a' }],
    [/not in authorizedParties/, session(), { authorizedParties: ['https://a.test', 'https://b.test'] }],
    [/no azp/, session({ azp: undefined }), { authorizedParties: ['https://a.test'] }],
    [/iss is not/, session(), { issuer: 'https://other.test' }],
  ])('%s', async (cause, token, options) => {
    const error = await thrownBy(() => verifyJwt(token, { key, ...options }))
    await expectRead(error.getFullMessage(), token, 'Clerk', cause)
    await expectRead(error.message, token, 'Clerk', cause)
  })

  test.each([...valuesOf('AuthErrorReason'), ...valuesOf('TokenVerificationErrorReason')])('reason %s', (reason) => {
    const carriers = [
      `X-Clerk-Auth-Reason: ${reason}`,
      `/v1/client/handshake?__clerk_hs_reason=${reason}&format=nonce`,
      `(reason=${reason}, token-carrier=cookie)`,
      JSON.stringify({ authReason: reason }),
      reason,
    ]
    for (const text of carriers) expect(readErrors(text)).toMatchObject([{ source: 'Clerk', text: reason }])
  })

  test('every reason for a failed refresh', () => {
    const codes = valuesOf('RefreshTokenErrorReason')
    expect(codes.length).toBeGreaterThan(10)
    for (const code of [...codes, 'session_not_found']) {
      const errors = readErrors(`x-clerk-auth-reason: session-token-expired-refresh-${code}`)
      expect(errors.map(({ row }) => row.cause)).toEqual([expect.stringMatching(/expired, and .*renew/)])
    }
  })
})

describe('jose', () => {
  const otherKeys = jose.createLocalJWKSet({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: 'other' }] })
  test.each([
    [/had expired/, expired, {}],
    [/wasn't valid yet/, early, {}],
    [/maximum age/, session({ iat: NOW - 50 }), { maxTokenAge: 5 }],
    [/signature doesn't match/, forged, {}],
    [/algorithm that your server doesn't allow/, session(), { algorithms: ['ES256'] }],
    [/isn't of the kind/, session(), {}, new Uint8Array(32)],
    [/no key for/, session(), {}, otherKeys],
    [/no key set can/, symmetric, {}, otherKeys],
    [/not a whole JWT/, 'undefined', {}],
    [/audience isn't/, forApi, { audience: 'a' }],
    [/issuer isn't/, session(), { issuer: 'a' }],
    [/accept the token's sub/, session(), { subject: 'a' }],
    [/accept the token's typ/, session(), { typ: 'at+jwt' }],
    [/requires one/, session(), { audience: 'a' }],
    [/doesn't have the type/, session({ exp: 'soon' }), {}],
  ])('%s', async (cause, token, options, key = publicKey) => {
    const error = await thrownBy(() => jose.jwtVerify(token, key, options))
    await expectRead(String(error), token, /^(jose|Your server)$/, cause)
    expect(readErrors(inspect(error)).map(causeOf)).toEqual([expect.stringMatching(cause)])
  })
})

describe('jsonwebtoken', () => {
  test.each([
    [/had expired/, expired, {}],
    [/wasn't valid yet/, early, {}],
    [/maximum age/, session({ iat: NOW - 50 }), { maxAge: 5 }],
    [/signature doesn't match/, forged, {}],
    [/algorithm that your server doesn't allow/, symmetric, {}],
    [/isn't of the kind/, symmetric, { algorithms: ['HS256'] }],
    [/key is empty/, session(), {}, ''],
    [/not a whole JWT/, 'undefined', {}],
    [/no token/, '', {}],
    [/no signature/, session().replace(/[^.]+$/, ''), {}],
    [/audience isn't/, forApi, { audience: ['My API', 'b'] }],
    [/issuer isn't/, session(), { issuer: ['https://a.test/', 'b'] }],
    [/accept the token's sub/, session(), { subject: 'a' }],
    [/doesn't have the type/, session({ exp: 'soon' }), {}],
  ])('%s', async (cause, token, options, key = rsa.pem) => {
    const error = await thrownBy(() => jsonwebtoken.verify(token, key, options))
    await expectRead(String(error), token, /^Your server$/, cause)
  })

  test('expiredAt tells which token it was', async () => {
    const error = await thrownBy(() => jsonwebtoken.verify(expired, rsa.pem))
    for (const log of [inspect(error), JSON.stringify(error)]) {
      expect((await weighLog(log, [expired])).map(({ code }) => code)).toEqual(['logged-error'])
      expect((await weighLog(log, [session()])).map(({ code }) => code)).toEqual(['logged-error', 'log-token-mismatch'])
    }
  })
})
