import { either, sequence } from '../text/regexp.ts'
import { withoutCredentials } from '../tinybird/datafile/credentials.ts'

const PASSWORD = /pass(?:word|wd|phrase)(?:.?(?:digest|hash|hasher))?|pwd/
const SECRET_KEY = /(?:api|private|secret|signing|access|admin).?key/
const OTHER_SECRET = /secret|token|jwt|authorization|credential|private.?metadata|backup.?code/
/** How the name of a secret ends: `passwordDigest`, `api_key` or `backupCodes`. */
const SECRET_NAME = sequence([either(PASSWORD, SECRET_KEY, OTHER_SECRET), /s?$/], 'i')
const PRIVATE_JWK_MEMBER = /^(?:[dpqk]|d[pq]|qi|oth|priv)$/
const MEMBER_NAME = /(?<![\w-])([\w-]+)\\*["'`]?\s*[:=]\s*/g
/** An escape, a string (which may still lack its closing quote), or punctuation. */
const PIECE = /\\.|(["'`])(?:(?!\1)[^\\\n]|\\.)*\1?|[{}[\],\n]/g
const HOLDS_NOTHING = /^(?:true|false|null|""|\{\}|\[\]|"\{\{[\w. ]+\}\}")?$/
const TOKEN = /(?:\bp\.)?eyJ[\w.-]{8,}…?/g

function endOfValue(text: string, start: number): number {
  let depth = 0
  for (const { 0: piece, index } of text.slice(start).matchAll(PIECE)) {
    if (depth === 0 && '}],\n'.includes(piece)) return start + index
    if ('{['.includes(piece)) depth++
    else if ('}]'.includes(piece)) depth--
  }
  return text.length
}

/** JSON or a JavaScript object, even half typed, as it may be stored: a member with a secret's name becomes null. */
export function withoutSecrets(text: string): string {
  const holdsJwk = text.includes('kty')
  let kept = ''
  let position = 0
  for (const { 0: lead, 1: name = '', index } of text.matchAll(MEMBER_NAME)) {
    if (index < position || !(SECRET_NAME.test(name) || (holdsJwk && PRIVATE_JWK_MEMBER.test(name)))) continue
    const start = index + lead.length
    const value = text.slice(start, endOfValue(text, start)).trimEnd()
    if (HOLDS_NOTHING.test(value)) continue
    kept += `${text.slice(position, start)}null`
    position = start + value.length
  }
  return withoutCredentials(kept + text.slice(position)).replace(TOKEN, '…')
}

/** Leaves out each parameter that is or holds a secret: a changed value would make another request unnoticed. */
export function storableParams(params: Record<string, unknown>) {
  const isClean = (text: string) => withoutSecrets(text) === text
  return Object.fromEntries(
    Object.entries(params).filter(
      ([name, value]) =>
        !SECRET_NAME.test(name) && isClean(name) && isClean(typeof value === 'string' ? value : JSON.stringify(value)),
    ),
  )
}

/** A shorter signing key cannot be told from ordinary text. */
const SHORTEST_KEY = 8

/** Redacts every string in `json`, also of the signing key, and says whether any changed. */
export function storableFields(json: string, key: string): object {
  let isRedacted = false
  const fields = JSON.parse(json, (_, value: unknown) => {
    if (typeof value !== 'string') return value
    const safe = withoutSecrets(key.length < SHORTEST_KEY ? value : value.replaceAll(key, '…'))
    isRedacted ||= safe !== value
    return safe
  }) as object
  return { ...fields, isRedacted }
}
