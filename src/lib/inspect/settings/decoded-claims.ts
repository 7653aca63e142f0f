import type { FoundToken } from '../../jwt/types.ts'
import { DECODED_CLAIMS, SIGNATURE_LEFT_OUT } from '../../jwt/verify/signature-shape.ts'
import { toBase64url, utf8 } from '../../text/bytes.ts'
import { endOfString, parseObject, type JsonObject } from '../../text/json.ts'

const MAX_TEXT = 200_000
const MAX_OBJECTS = 200
const REGISTERED = ['iss', 'sub', 'aud', 'exp', 'nbf', 'iat', 'jti', 'azp']

const isClaims = (object: JsonObject) =>
  REGISTERED.filter((name) => name in object).length >= 2 || typeof object.exp === 'number'
const isHeader = (object: JsonObject) => typeof object.alg === 'string' && !('kty' in object)

function objectAt(text: string, start: number): string {
  let depth = 0
  for (let at = start; at < text.length; at++) {
    if (text[at] === '"') at = endOfString(text, at) - 1
    else if (text[at] === '{') depth++
    else if (text[at] === '}') depth--
    if (depth === 0) return text.slice(start, at + 1)
  }
  return ''
}

/** An object as console.log or Python prints it. */
const asJson = (printed: string) =>
  printed
    .replace(/'([^'"\n]*)'/g, '"$1"')
    .replace(/([{,]\s*)(\w+): /g, '$1"$2": ')
    .replace(/: (True|False)\b/g, (flag) => flag.toLowerCase())
    .replace(/: None\b/g, ': null')
    .replace(/,(\s*[}\]])/g, '$1')

/** Each JSON object in the text, the outer ones first. */
function* objectsIn(text: string): Generator<{ json: string; object: JsonObject }> {
  for (const { index } of [...text.matchAll(/\{\s*["'\w]/g)].slice(0, MAX_OBJECTS)) {
    const printed = objectAt(text, index)
    const json = parseObject(printed) ? printed : asJson(printed)
    const object = parseObject(json)
    if (object) yield { json, object }
  }
}

/** Claims that were pasted without their token, as a token with no signature. Its header is empty unless one was pasted too. */
export function readDecodedClaims(text: string): FoundToken | undefined {
  if (text.length > MAX_TEXT) return undefined
  const objects = [...objectsIn(text)]
  const claims = objects.find(({ object }) => isClaims(object))
  if (!claims) return undefined
  const header = objects.find(({ object }) => isHeader(object) && !isClaims(object))
  const parts = [header?.json ?? '{}', claims.json].map((json) => toBase64url(utf8(json)))
  return { token: [...parts, SIGNATURE_LEFT_OUT].join('.'), source: DECODED_CLAIMS, cleaned: [] }
}
