// Tries a key or secret that was pasted with its token. It informs the diagnosis and never the verdict,
// since anyone can sign a token with a key that they send along.
import { info, warning, type Finding, type FixAction } from '../../finding.ts'
import { isSecretFor } from '../../jwt/find/vocabulary.ts'
import { buildKeyring } from '../../jwt/keys/keyring.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { either, sequence } from '../../text/regexp.ts'
import { openWithContents, type OpenedToken } from '../open-token.ts'
import { judge } from '../token-report.ts'
import { readVendorKey } from '../vendors.ts'
import { isLiteral } from './literals.ts'
import { plainSettings } from './plain.ts'

const MAX_TEXT = 200_000
const MAX_TRIED = 10

const SECRET_NAME = /\b([\w.-]{0,40}(?:secret|key)\w{0,20})["']? ?[:=] ?/
const QUOTED_OR_LAST_WORD = /(?:(["'])(.{1,500}?)\2|([^\s"']{1,500})$)/
/** `JWT_SECRET=abc` or `"secret": "a b c"`. Group 1 is the name, and the value is in one of the others. */
const NAMED_SECRET = sequence([SECRET_NAME, QUOTED_OR_LAST_WORD], 'gim')
/** The second argument of `jwt.verify(token, 'abc')`. */
const VERIFIER_ARGUMENT = /\b(?:verify|decode)\(\w+, ?(["'])(.{1,500}?)\1/g
const JWT_SECRET = /jwt[._-]?secret(?:_key)?$/i
/** `process.env.SECRET` or `getSecret()` */
const COMPUTED = /[.([]/

const PEM = /-----BEGIN [A-Z ]{1,30}-----[^-]{1,9000}-----END [A-Z ]{1,30}-----/
const JWK = /\{(?=[^{}]{0,9000}"kty")[^{}]{1,9000}\}/
const PEM_OR_JWK = new RegExp(either(PEM, JWK), 'g')
/** A certificate or a lone JWK may be for something else, such as TLS or DPoP. */
const VERIFIERS_KEY = /PUBLIC KEY-----|"keys"\s*:/
const PRIVATE_PART = /PRIVATE KEY|"(?:d|k|priv)"\s*:/

type Noun = 'key' | 'secret'

const CODES = { key: 'key-in-paste', secret: 'secret-in-paste' }

function verifiesHere(noun: Noun): Finding {
  const fix = `Anyone can send a ${noun} along with a token, so it counts only once you put it in Key.`
  return { ...info(CODES[noun], `The ${noun} in the paste verifies the signature.`, fix), about: 'key' }
}

function signatureFault(noun: Noun, message: string, fix: string): Finding {
  return { ...warning(CODES[noun], message, fix), about: 'signature', explains: ['signature'] }
}

const serverDiffers = (noun: Noun) =>
  signatureFault(
    noun,
    `Your server has a different ${noun}: it refused a signature that is valid with the one in the paste.`,
    'Check which value the running server has loaded, and restart it if you changed that.',
  )
const OTHER_SECRET = signatureFault(
  'secret',
  "The secret in the paste doesn't verify the signature.",
  'Sign and verify with the same secret. Move it to Key to look for an encoding mistake.',
)
const OTHER_KEY = signatureFault(
  'key',
  "The key in the paste doesn't verify the signature.",
  "Use the current key of the token's issuer. Move this one to Key to see why it doesn't fit.",
)
const MAY_BE = info('secret-in-paste', 'The text after the token may be its secret.', 'Move it to Key to check it.')

interface Candidate {
  text: string
  /** What to say if it isn't the token's. Another secret in a .env file proves nothing. */
  otherwise?: Finding
  /** Only for public keys, since a finding may be printed or shared. */
  action?: FixAction
}

function secretsIn(pasted: string, token: string): Candidate[] {
  const settings = plainSettings(pasted)
  const named = [...settings.matchAll(NAMED_SECRET)].map(([, name = '', , quoted, bare = '']) => {
    const isVerifiers = JWT_SECRET.test(name) && !COMPUTED.test(bare)
    return { text: quoted ?? bare, otherwise: isVerifiers ? OTHER_SECRET : undefined }
  })
  const passed = [...settings.matchAll(VERIFIER_ARGUMENT)].map(([, , text = '']) => ({ text, otherwise: OTHER_SECRET }))
  const rest = pasted.slice(pasted.indexOf(token) + token.length)
  const isLoneWord = /^\s+[^\s=]{12,}=*\s*$/.test(rest) && isSecretFor(token, rest)
  const candidates = [...named, ...passed].filter(({ text }) => isLiteral(text))
  return isLoneWord ? [...candidates, { text: rest.trim(), otherwise: MAY_BE }] : candidates
}

/** All of them as one candidate, so that the token's kid can choose among them. */
function keysIn(pasted: string): Candidate[] {
  const text = pasted.match(PEM_OR_JWK)?.join('\n\n')
  if (!text) return []
  const action = PRIVATE_PART.test(text) ? undefined : ({ type: 'add-key', text, label: 'Put it in Key' } as const)
  return [{ text, otherwise: VERIFIERS_KEY.test(pasted) ? OTHER_KEY : undefined, action }]
}

async function verifies(keyText: string, found: FoundToken): Promise<boolean> {
  const keyring = await buildKeyring([keyText], 'text', readVendorKey)
  const [opened] = await openWithContents(found, { keyring })
  return opened !== undefined && judge(opened, {}, Date.now(), [], false).signature === 'valid'
}

export async function tryKeysIn(pasted: string, { found, token }: OpenedToken): Promise<Finding[]> {
  const { alg } = token.header
  if (pasted.length > MAX_TEXT || token.format !== 'jws' || typeof alg !== 'string' || alg === 'none') return []
  const noun = alg.startsWith('HS') ? 'secret' : 'key'
  const candidates = noun === 'secret' ? secretsIn(pasted, found.token) : keysIn(pasted)
  const isRefusedByServer = found.logged?.some(({ check }) => check === 'signature')
  const ifItVerifies = isRefusedByServer ? serverDiffers(noun) : verifiesHere(noun)
  for (const { text, action } of candidates.slice(0, MAX_TRIED)) {
    if (await verifies(text, found)) return [{ ...ifItVerifies, action }]
  }
  if (candidates.length > MAX_TRIED) return []
  return candidates.flatMap(({ otherwise, action }) => (otherwise ? { ...otherwise, action } : [])).slice(0, 1)
}
