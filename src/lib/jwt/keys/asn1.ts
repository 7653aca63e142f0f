export const INTEGER = 0x02
export const BIT_STRING = 0x03
export const OCTET_STRING = 0x04
export const OID = 0x06
export const SEQUENCE = 0x30

export const EC_PUBLIC_KEY = [OID, 7, 0x2a, 0x86, 0x48, 0xce, 0x3d, 2, 1]
const NIST_SIGNATURE = [OID, 9, 0x60, 0x86, 0x48, 1, 0x65, 3, 4, 3]

/** What names each type of key that `noble.ts` handles. */
export const NOBLE_OIDS = {
  secp256k1: [OID, 5, 0x2b, 0x81, 4, 0, 0x0a],
  Ed448: [OID, 3, 0x2b, 0x65, 0x71],
  'ML-DSA-44': [...NIST_SIGNATURE, 17],
  'ML-DSA-65': [...NIST_SIGNATURE, 18],
  'ML-DSA-87': [...NIST_SIGNATURE, 19],
}

export const contains = (der: Uint8Array, part: number[]) =>
  der.some((_, start) => part.every((byte, i) => der[start + i] === byte))

function encodedLength(size: number): number[] {
  if (size < 0x80) return [size]
  return size < 0x100 ? [0x81, size] : [0x82, size >> 8, size & 0xff]
}

export function element(tag: number, ...parts: ArrayLike<number>[]): number[] {
  const body = parts.flatMap((part) => Array.from(part))
  return [tag, ...encodedLength(body.length), ...body]
}

export interface Element {
  tag: number
  body: Uint8Array
}

/** The elements that stand side by side in these bytes; none if they do not fill them exactly. */
export function elementsIn(der: Uint8Array = new Uint8Array()): Element[] {
  const elements: Element[] = []
  for (let at = 0; at < der.length;) {
    const first = der[at + 1] ?? 0
    const start = at + 2 + Math.max(first - 0x80, 0)
    const size = first < 0x80 ? first : der.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0)
    if (start + size > der.length) return []
    elements.push({ tag: der[at]!, body: der.subarray(start, start + size) })
    at = start + size
  }
  return elements
}
