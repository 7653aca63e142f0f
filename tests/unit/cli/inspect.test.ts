import { createServer } from 'node:net'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { tokenscope } from '../../support/cli.js'
import { NOW, ORIGIN, rsa, session } from '../../support/tokens.js'

const inspect = (args, input = session()) =>
  tokenscope(['inspect', '--at', `${NOW}`, ...args], { 'key.pem': rsa.pem, 'token.txt': input }, input)

test('exits 0 only if accepted', () => {
  expect(inspect(['--key', 'key.pem', '--azp', ORIGIN])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('ACCEPTED'),
  })
  expect(inspect(['token.txt'])).toMatchObject({ status: 1, stdout: expect.stringContaining('UNVERIFIED') })
  expect(inspect(['--key', 'key.pem'], `${session()}\n${session({ exp: 1 })}`).status).toBe(1)
  expect(inspect([], '').status).toBe(1)
})

test('prints JSON and Markdown', () => {
  expect(JSON.parse(inspect(['--json', '--azp', 'x']).stdout).tokens[0].reason).toBe('token-invalid-authorized-parties')
  expect(inspect(['--markdown']).stdout).toMatch(/^## Unverified: .*no key.*### Clerk session token: unverified/s)
})

test('leads with the diagnosis', () => {
  const { stdout } = inspect(['--key', 'key.pem', '--azp', `${ORIGIN}/`])
  expect(stdout.split('\n').slice(0, 3)).toEqual([
    "Rejected: Your allowed origin has a trailing slash, and the token's doesn't.",
    `  Token's azp  ${ORIGIN}`,
    `  You allow    ${ORIGIN}/`,
  ])
})

test('a claim cannot send commands to the terminal', () => {
  expect(inspect([], session({ name: '\u009b2J' })).stdout).toContain('\\u009b2J')
})

test.each([
  [['inspect', '--nope']],
  [['inspect', 'absent.txt']],
  [['inspect', '--at', 'soon']],
  [['nope']],
  [['--port', 'x']],
])('%j exits 2', (args) => {
  expect(tokenscope(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--help') })
})

test('a taken port gets a clear message', async () => {
  const taken = createServer().listen(0, '127.0.0.1')
  await once(taken, 'listening')
  const { port } = taken.address()
  expect(tokenscope(['--port', `${port}`])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Port ${port} is already in use`),
  })
  taken.close()
})
