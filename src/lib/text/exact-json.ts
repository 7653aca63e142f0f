import { parseObject, type JsonObject } from './json.ts'

export const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g

/** Like `parseObject`, but an integer too long for a number becomes a string of its digits. */
export function parseExactObject(text: string | undefined): JsonObject | undefined {
  const object = parseObject(text)
  if (!text || !object || !/\d{16}/.test(text)) return object
  const isUnsafe = (literal: string) => /^-?\d+$/.test(literal) && !Number.isSafeInteger(Number(literal))
  return parseObject(text.replace(STRING_OR_NUMBER, (literal) => (isUnsafe(literal) ? `"${literal}"` : literal)))
}
