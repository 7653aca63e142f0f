import { expect, test } from 'vitest'
import { publicKeysIn } from '../../../src/panels/keys/jwks.ts'
import { first } from '../../support/inspect.js'
import { NOW, rsa, rsaKeys, signRsa } from '../../support/tokens.js'

test.each([
  ['a PEM', rsa.pem],
  ['a map by kid', JSON.stringify({ k0: rsaKeys().pem, k1: rsa.pem })],
  ['a JWKS', JSON.stringify({ keys: [{ ...rsa.jwk, kid: 'k1' }] })],
])('fetched keys verify when served as %s', async (_, answer) => {
  const token = signRsa({ exp: NOW + 60 }, { kid: 'k1' })
  expect((await first(token, { keys: publicKeysIn(answer) })).signature).toBe('valid')
})

test.each(['', '{}', '<html>', 'secret', `${rsa.pem}\nsecret`, JSON.stringify({ k1: rsa.pem, k2: 'secret' })])(
  'an answer that could be read as a secret is refused (%#)',
  (answer) => expect(() => publicKeysIn(answer)).toThrow(/didn't return a JWKS/),
)
