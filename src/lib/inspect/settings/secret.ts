// Tries a secret that was pasted with its token. It informs the diagnosis and never the verdict,
// since anyone can sign a token with a secret that they send along.
import { info, warning, type Finding } from '../../finding.ts'
import { isSecretFor } from '../../jwt/find/vocabulary.ts'
import { buildKeyring } from '../../jwt/keys/keyring.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { openWithContents, type OpenedToken } from '../open-token.ts'
import { judge } from '../token-report.ts'
import { readVendorKey } from '../vendors.ts'
import { isLiteral } from './literals.ts'
import { plainSettings } from './plain.ts'

const MAX_TEXT = 200_000
const MAX_TRIED = 10
/** `JWT_SECRET=abc` or `"secret": "a b c"`. Group 1 is the name, and the value is in one of the others. */
const NAMED_SECRET = /\b([\w.-]{0,40}(?:secret|key)\w{0,20})["']? ?[:=] ?(?:(["'])(.{1,500}?)\2|([^\s"']{1,500})$)/gim
/** The second argument of `jwt.verify(token, 'abc')`. */
const VERIFIER_ARGUMENT = /\b(?:verify|decode)\(\w+, ?(["'])(.{1,500}?)\1/g
const JWT_SECRET = /jwt[._-]?secret(?:_key)?$/i
/** `process.env.SECRET` or `getSecret()` */
const COMPUTED = /[.([]/

const VERIFIES: Finding = {
  ...info(
    'secret-in-paste',
    'The secret in the paste verifies the signature.',
    "Anyone can send a secret along with a token, so the verdict ignores it. If it's yours, paste it into Key.",
  ),
  about: 'key',
}
const SERVER_DIFFERS: Finding = {
  ...warning(
    'secret-in-paste',
    'Your server has a different secret: it refused a signature that is valid with the one in the paste.',
    'Check which value the running server has loaded, and restart it if you changed that.',
  ),
  about: 'signature',
  explains: ['signature'],
}
const DIFFERS: Finding = {
  ...warning(
    'secret-in-paste',
    "The secret in the paste doesn't verify the signature.",
    'Sign and verify with the same secret. Move it to Key to look for an encoding mistake.',
  ),
  about: 'signature',
  explains: ['signature'],
}
const MAY_BE = info('secret-in-paste', 'The text after the token may be its secret.', 'Move it to Key to check it.')

interface Candidate {
  secret: string
  /** What to say if it isn't the token's. Another secret in a .env file proves nothing. */
  otherwise?: Finding
}

function candidatesIn(pasted: string, token: string): Candidate[] {
  const text = plainSettings(pasted)
  const named = [...text.matchAll(NAMED_SECRET)].map(([, name = '', , quoted, bare = '']) => {
    const isVerifiers = JWT_SECRET.test(name) && !COMPUTED.test(bare)
    return { secret: quoted ?? bare, otherwise: isVerifiers ? DIFFERS : undefined }
  })
  const passed = [...text.matchAll(VERIFIER_ARGUMENT)].map(([, , secret = '']) => ({ secret, otherwise: DIFFERS }))
  const rest = pasted.slice(pasted.indexOf(token) + token.length)
  const isLoneWord = /^\s+[^\s=]{12,}=*\s*$/.test(rest) && isSecretFor(token, rest)
  const candidates = [...named, ...passed].filter(({ secret }) => isLiteral(secret))
  return isLoneWord ? [...candidates, { secret: rest.trim(), otherwise: MAY_BE }] : candidates
}

async function verifies(secret: string, found: FoundToken): Promise<boolean> {
  const keyring = await buildKeyring([secret], 'text', readVendorKey)
  const [opened] = await openWithContents(found, { keyring })
  return opened !== undefined && judge(opened, {}, Date.now(), [], false).signature === 'valid'
}

export async function trySecretsIn(text: string, { found, token }: OpenedToken): Promise<Finding[]> {
  const { alg } = token.header
  if (text.length > MAX_TEXT || typeof alg !== 'string' || !alg.startsWith('HS')) return []
  const candidates = candidatesIn(text, found.token)
  const isRefusedByServer = found.logged?.some(({ check }) => check === 'signature')
  for (const { secret } of candidates.slice(0, MAX_TRIED)) {
    if (await verifies(secret, found)) return [isRefusedByServer ? SERVER_DIFFERS : VERIFIES]
  }
  if (candidates.length > MAX_TRIED) return []
  return candidates.flatMap(({ otherwise }) => otherwise ?? []).slice(0, 1)
}
