import { isObject, parseObject, type JsonObject } from '../../text/json.ts'

const hasHeader = (part: JsonObject) =>
  typeof part.protected === 'string' || (isObject(part.header) && 'alg' in part.header)

/** Whether this is a signed or encrypted token in JSON form, not the compact one with dots. */
export function isJoseJson(object: JsonObject): boolean {
  const { signature, signatures, ciphertext, payload } = object
  if (typeof ciphertext === 'string')
    return hasHeader(object) || isObject(object.unprotected) || Array.isArray(object.recipients)
  if (Array.isArray(signatures))
    return signatures.some((each) => isObject(each) && 'signature' in each && hasHeader(each))
  return typeof signature === 'string' && hasHeader(object) && (payload === undefined || typeof payload === 'string')
}

/** Such a token, with any text before and after it. */
export function joseJsonIn(text: string): JsonObject | undefined {
  if (!/"(?:signatures?|ciphertext)"/.test(text)) return undefined
  const object = parseObject(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1))
  return object && isJoseJson(object) ? object : undefined
}
