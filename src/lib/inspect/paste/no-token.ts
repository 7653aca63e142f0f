// What to make of a paste in which the search finds no whole token.
import { warning, type Finding } from '../../finding.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { MAX_TOKEN_LENGTH } from './collector.ts'

const notFound = (message: string, fix?: string) => warning('token-not-found', message, fix)

export const EMPTY_HAR = notFound(
  'This HAR holds no token.',
  'Export it "with sensitive data". By default, browsers leave out cookies and the Authorization header.',
)

/** The first whose pattern matches says what was pasted instead. */
const LOOKALIKES: [RegExp, Finding][] = [
  [/-----BEGIN|"kty"/, notFound('This is a key, not a token.', 'Paste it into Key.')],
  [
    /\beyJ[\w-]{0,20}(?:\.\.\.|…|\*{3})/,
    notFound("The token here was shortened, so we can't read it.", 'Paste the whole token.'),
  ],
  [/\bBearer [\w.~+/-]{12,}/, notFound('This bearer token is opaque, not a JWT, so only its issuer can check it.')],
  [
    /^eyJ[\w-]+=*$/,
    notFound('This is one base64 part, not a whole token.', 'A JWT has three parts, with dots between them.'),
  ],
]

export function whyNoToken(text: string, isBinary: boolean): Finding {
  if (isBinary) return warning('file-unreadable', 'This is not a text file.', 'If it is compressed, unpack it first.')
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(text))
  return lookalike?.[1] ?? notFound('No token was found.', 'A JWT starts with eyJ and has two dots.')
}

function looksLikeToken(text: string): boolean {
  const parts = text.split('.')
  const isJson = (part: string) => /^eyJ[\w-]{12}/.test(part)
  const isBase64 = (part: string) => /^[\w-]{20,}$/.test(part) && /[A-Z]/.test(part)
  return parts.length > 1 && (parts.some(isJson) || parts.every(isBase64))
}

/** The search stopped at a stray character or at a fourth part, and more of the token follows. */
function goesOnAfter({ token, cleaned }: FoundToken, text: string): boolean {
  if (cleaned.length > 0 || !text.startsWith(token) || !token.startsWith('e')) return false
  const rest = text.slice(token.length)
  const isWhole = token.split('.').length >= 3
  return isWhole ? /^\.[\w-]{8,}/.test(rest) : rest.includes('.') && rest.length > 20
}

/** One piece of text that is plainly meant as a token, but that the search finds only part of, or nothing in. */
export function isDamagedToken(text: string, [first]: FoundToken[]): boolean {
  const isOneWord = text.length <= MAX_TOKEN_LENGTH && /^[\w-]{4}[^\s"'=:]*$/.test(text)
  if (!isOneWord || /\.\.\.|…|%|\\/.test(text)) return false
  return first ? goesOnAfter(first, text) : looksLikeToken(text)
}
