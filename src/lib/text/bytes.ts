export type Bytes = Uint8Array<ArrayBuffer>

/** How base64 of a JSON object starts, and so every JWT: `eyJ` is `{"`, `eyA` is `{ `, `ewo` and `ew0` are `{` and a line break. */
export const BASE64_JSON_START = /ey[JA]|ew[o0]/

const encoder = new TextEncoder()
const lenientDecoder = new TextDecoder()
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

export const utf8 = (text: string): Bytes => encoder.encode(text)

/** Undefined where the bytes are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes)
  } catch {
    return undefined
  }
}

/** One character a byte. Takes both base64 alphabets, padded or not. */
export function base64ToBinary(encoded: string): string | undefined {
  // Throwing is slow, and a search meets many such lengths.
  if (encoded.length % 4 === 1 && !/\s/.test(encoded)) return undefined
  try {
    return atob(encoded.replaceAll('-', '+').replaceAll('_', '/'))
  } catch {
    return undefined
  }
}

function binaryToBytes(binary: string): Bytes {
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i)
  return bytes
}

export function fromBase64(encoded: string): Bytes | undefined {
  const binary = base64ToBinary(encoded)
  return binary === undefined ? undefined : binaryToBytes(binary)
}

export function base64ToText(encoded: string): string | undefined {
  const binary = base64ToBinary(encoded)
  return binary !== undefined && /[\x80-\xff]/.test(binary) ? fromUtf8(binaryToBytes(binary)) : binary
}

/** As much as can be read of base64 that is cut short or damaged. */
export function salvageBase64(encoded: string): string {
  const readable = /^[\w+/-]*/.exec(encoded)?.[0] ?? ''
  const bytes = fromBase64(readable.length % 4 === 1 ? readable.slice(0, -1) : readable)
  return lenientDecoder.decode(bytes)
}

export const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))

export const toBase64url = (bytes: Uint8Array) =>
  toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')

/** In base64url. */
export const digestOf = async (text: string, hash = 'SHA-256') =>
  toBase64url(new Uint8Array(await crypto.subtle.digest(hash, utf8(text))))

export function fromHex(encoded: string): Bytes | undefined {
  const digits = encoded.replace(/^0x/i, '')
  if (digits.length % 2 || !/^[0-9a-f]+$/i.test(digits)) return undefined
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16))
}
