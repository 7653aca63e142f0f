export type JsonObject = Record<string, unknown>

/** Deeper JSON is refused, so that nothing recursive can overflow the stack on it. */
export const MAX_JSON_DEPTH = 200

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Anything that is not an object has no fields. */
export const fieldsOf = (value: unknown): JsonObject => (isObject(value) ? value : {})

/** Anything that is not an array has no items. */
export const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export const textOf = (value: unknown) => (typeof value === 'string' ? value : undefined)

/** Like `String`, which throws on an object such as `{"toString":1}`. */
export function printed(value: unknown): string {
  if (Array.isArray(value)) return value.map(printed).join()
  return isObject(value) ? JSON.stringify(value) : String(value)
}

/** Like `Number`, which throws on the same objects. */
export const numberOf = (value: unknown) => Number(isObject(value) || Array.isArray(value) ? printed(value) : value)

export const hasPrefix = (value: unknown, prefix: string) => typeof value === 'string' && value.startsWith(prefix)

/** The offset just past the string literal that opens at `start`, or the end of the text. */
export function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0
    while (text[quote - 1 - backslashes] === '\\') backslashes++
    if (backslashes % 2 === 0) return quote + 1
  }
  return text.length
}

function occurrences(text: string, char: string): number {
  let found = 0
  for (let at = text.indexOf(char); at !== -1; at = text.indexOf(char, at + 1)) found++
  return found
}

export function isTooDeep(text: string): boolean {
  if (text.length < 4000 && occurrences(text, '{') + occurrences(text, '[') <= MAX_JSON_DEPTH) return false
  let depth = 0
  for (let i = 0; i < text.length; i++) {
    const char = text[i]
    if (char === '"') i = endOfString(text, i) - 1
    else if (char === '}' || char === ']') depth--
    else if (char === '{' || char === '[') depth++
    if (depth > MAX_JSON_DEPTH) return true
  }
  return false
}

/** Undefined for anything that is not JSON within the depth limit. */
export function parseJson(text: string | undefined): unknown {
  if (!text || isTooDeep(text)) return undefined
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

export function parseObject(text: string | undefined): JsonObject | undefined {
  const value = text?.trimEnd().endsWith('}') ? parseJson(text) : undefined
  return isObject(value) ? value : undefined
}
