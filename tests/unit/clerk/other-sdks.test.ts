import { expect, test } from 'vitest'
import { codesOf, first, inspectNow } from '../../support/inspect.js'
import { NOW, session, signRsa } from '../../support/tokens.js'

const SIGNS = {
  JavaScript: 'at node_modules/@clerk/backend/dist/index.js',
  Python: 'from clerk_backend_api import Clerk',
  Java: 'import com.clerk.backend_api.Clerk;',
  'C#': 'using Clerk.BackendAPI;',
  Go: 'import "github.com/clerk/clerk-sdk-go/v2"',
  Ruby: 'sdk = Clerk::SDK.new',
}

async function thoseThat(passes) {
  const results = await Promise.all(Object.values(SIGNS).map(passes))
  return Object.keys(SIGNS).filter((_, index) => results[index])
}
const refusing = (token, options) =>
  thoseThat(async (sign) => (await first(`${token}\n${sign}`, options)).verdict === 'rejected')

test('each SDK that the paste shows judges by its own rules', async () => {
  expect(await refusing(session({ azp: undefined }), { authorizedParties: ['https://a.test'] })).toEqual([
    'JavaScript',
    'Python',
  ])
  expect(await refusing(session(), { audience: 'api' })).toEqual(['Python'])
  expect(await refusing(session({ exp: NOW - 2 }))).toEqual(['Go'])
  expect(await refusing(session({ nbf: NOW + 2 }))).toEqual(['Go', 'Ruby'])
  expect(
    await thoseThat(async (sign) => (await codesOf(`${session({ aud: 'a' })}\n${sign}`)).includes('aud-unexpected')),
  ).toEqual(['Python'])
})

const cookieAlone = `GET /me HTTP/1.1\nHost: a.test\nCookie: __session=${session()}\n\n`
const statusOf = async (text) => (await inspectNow(text)).requests[0].clerk.status

test('__session alone signs in where there is no handshake', async () => {
  expect(await thoseThat(async (sign) => (await statusOf(cookieAlone + sign)) === 'signed-in')).toEqual([
    'Python',
    'Java',
    'C#',
  ])
  expect(await statusOf(`${cookieAlone}HTTP/1.1 200 OK\nserver: uvicorn`)).toBe('signed-in')
  expect(await statusOf(`${cookieAlone}HTTP/1.1 200 OK\nserver: uvicorn\nx-clerk-auth-status: signed-out`)).toBe(
    'signed-out',
  )
})

test('with no SDK shown, a difference is mentioned only where it changes the outcome', async () => {
  expect(await codesOf(session())).toEqual([])
  expect(await codesOf(session({ exp: NOW - 2 }))).toEqual(['clerk-sdk-differs'])
  expect(await codesOf(`${session({ exp: NOW - 2 })}\n${SIGNS.JavaScript}`)).not.toContain('clerk-sdk-differs')
  expect((await inspectNow(cookieAlone)).requests[0].findings.at(-1).message).toContain('Python, Java and C#')
})

test('a recorded switch of organization is the answer', async () => {
  const response = 'HTTP/1.1 307 X\nx-clerk-auth-status: handshake\nx-clerk-auth-reason: active-organization-mismatch'
  const [request] = (
    await inspectNow(cookieAlone.replace('Cookie: ', '$&__client_uat=1; __clerk_db_jwt=dvb_1; ') + response)
  ).requests
  expect(request.clerk).toEqual({ status: 'handshake', reason: 'active-organization-mismatch' })
  expect(request.findings.map(({ code }) => code)).not.toContain('response-differs')
})

test('a handshake token says whether it signs the user in', async () => {
  const handshake = (value) => signRsa({ handshake: [`__session=${value}; Path=/`] }, { kid: 'ins_1' })
  expect(await codesOf(handshake(session()))).toEqual(['handshake-signs-in'])
  expect(await codesOf(handshake(''))).toEqual(['handshake-signs-out'])
})

test.each([
  [
    "reason=('jwk-failed-to-resolve', 'Failed to resolve JWK. Public Key is not in the proper format.')",
    /read the PEM/,
  ],
  ['Failed to resolve JWK during verification. (reason=jwk-failed-to-resolve)', /neither a secret key/],
  ['Token audience claim (aud) does not match one of the expected audience values.', /Clerk's SDK/],
  [
    "Strict type checking failed. Object does not have column 'shop', you should send a value",
    /no value for the column shop/,
  ],
  [`c__error: ["value '' on column 'level' is not Float32"]`, /column level \(Float32\)/],
  ['{"successful_rows":0,"quarantined_rows":12}', /quarantine/],
  ['{"successful_rows":1,"quarantined_rows":0}', /No token/],
])('%s', async (text, cause) => {
  expect((await inspectNow(text)).findings).toMatchObject([{ message: expect.stringMatching(cause) }])
})
