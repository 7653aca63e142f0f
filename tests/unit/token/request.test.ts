import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { askClerk } from '../../support/clerk.ts'
import { codesOf, inspectNow } from '../../support/inspect.ts'
import { NOW, publishableKey, rsa, session } from '../../support/tokens.ts'

const key = publishableKey('clerk.example.test', 'live')
const suffix = `_${createHash('sha1').update(key).digest('base64url').slice(0, 8)}`
const issued = (iat, iss = 'https://clerk.example.test') => session({ iat, iss })

test("the token that is read, and its verdict, are the SDK's", async () => {
  const token = fc.constantFrom(
    undefined,
    issued(NOW - 20),
    issued(NOW - 10),
    issued(NOW - 10, 'https://clerk.other.test'),
  )
  const uat = fc.constantFrom(0, NOW - 30, NOW - 30, NOW - 15)
  const cookies = fc.record({
    __session: token,
    [`__session${suffix}`]: token,
    __client_uat: uat,
    [`__client_uat${suffix}`]: uat,
  })
  await fc.assert(
    fc.asyncProperty(
      cookies,
      fc.constantFrom(undefined, undefined, undefined, issued(NOW)),
      async (cookies, bearer) => {
        const cookie = Object.entries(cookies)
          .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`))
          .join('; ')
        const headers = { cookie, ...(bearer && { authorization: `Bearer ${bearer}` }) }
        const { verdict, reason, state } = await askClerk(headers, { key, acceptsToken: 'session_token' })
        const text = Object.entries(headers)
          .map((header) => header.join(': '))
          .join('\n')
        const { tokens } = await inspectNow(text, { keys: [rsa.pem, key] })
        const read = tokens.filter(({ findings }) => findings.every(({ code }) => code !== 'request-token-ignored'))
        if (/but-no-session-token|and-uat-missing/.test(reason)) expect(read).toEqual([])
        else expect(read).toMatchObject([{ verdict, reason, ...(state.token && { token: state.token }) }])
      },
    ),
    { seed: 1, numRuns: 300 },
  )
})

test('without a publishable key, cookies of two instances are unknown', async () => {
  const text = `Cookie: __session_aaaaaaaa=${issued(NOW)}; __session_bbbbbbbb=${issued(NOW - 1)}; __client_uat_aaaaaaaa=0`
  expect(await codesOf(text)).toEqual(['request-several-instances', 'request-several-instances'])
})

test('the requests of a log are not mixed into one', async () => {
  const text = [NOW - 20, NOW - 10].map((at) => `Cookie: __client_uat=${at}; __session=${issued(at)}`).join('\n')
  expect((await inspectNow(text)).tokens.map(({ verdict }) => verdict)).toEqual(['accepted', 'accepted'])
})

test('a token too large for a cookie is flagged', async () => {
  expect(await codesOf(session({ metadata: 'x'.repeat(2800) }))).toEqual(['cookie-too-large'])
})
