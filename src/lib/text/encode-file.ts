import { diffArrays } from 'diff'
import { utf8 } from './bytes.ts'
import { decodeFile, encodingOf, type Encoding } from './file.ts'

const BYTE_ORDER_MARK = '\ufeff'
/** Past this many changed lines a file counts as rewritten, and takes its commonest line end throughout. */
const MAX_CHANGED_LINES = 2000

function commonest(ends: string[]): string {
  const counts = new Map<string, number>()
  for (const end of ends) counts.set(end, (counts.get(end) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? '\n'
}

function withLineEndsOf(original: string, text: string): string {
  const ends = original.match(/\r\n?|\n/g) ?? []
  const usual = commonest(ends)
  const lines = text.split(/\r\n?|\n/)
  const isMixed = ends.some((end) => end !== usual)
  const parts = isMixed && diffArrays(original.split(/\r\n?|\n/), lines, { maxEditLength: MAX_CHANGED_LINES })
  if (!parts) return lines.join(usual)
  const kept: string[] = []
  let at = 0
  for (const { added, removed, value } of parts) {
    if (!removed) for (const index of value.keys()) kept.push(added ? usual : (ends[at + index] ?? usual))
    if (!added) at += value.length
  }
  for (const [index, line] of lines.entries()) {
    // A lone CR and then an empty line's LF would read as one line end.
    if (line === '' && kept[index - 1] === '\r' && kept[index] === '\n') kept[index] = '\r\n'
  }
  kept[lines.length - 1] = ''
  return lines.map((line, index) => line + kept[index]).join('')
}

function toUtf16(text: string, isLittleEndian: boolean) {
  const view = new DataView(new ArrayBuffer(text.length * 2))
  for (let index = 0; index < text.length; index++) view.setUint16(index * 2, text.charCodeAt(index), isLittleEndian)
  return new Uint8Array(view.buffer)
}

function toWindows1252(text: string) {
  const characters = new TextDecoder('windows-1252').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte))
  return Uint8Array.from(text, (character) => {
    const byte = characters.indexOf(character)
    if (byte >= 0) return byte
    throw new RangeError(
      `The file is in Windows-1252, which has no "${character}". Remove that character, or convert the file to UTF-8.`,
    )
  })
}

function encode(text: string, encoding: Encoding): Uint8Array<ArrayBuffer> {
  if (encoding === 'utf-8') return utf8(text)
  return encoding === 'windows-1252' ? toWindows1252(text) : toUtf16(text, encoding === 'utf-16le')
}

/**
 * The bytes of `text` as the file `original` would hold it: the same encoding, byte-order mark and line ends.
 * No final newline is added or removed. Throws if the result would not read back as `text`.
 */
export function encodeLike(original: Uint8Array, text: string): Uint8Array<ArrayBuffer> {
  const encoding = encodingOf(original)
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(original)
  const again = encode(before, encoding)
  if (again.length !== original.length || again.some((byte, index) => byte !== original[index]))
    throw new RangeError(`It has bytes that are not valid ${encoding.toUpperCase()}, and saving would lose them.`)
  const marks = /^\ufeff*/.exec(before)![0]
  const body = withLineEndsOf(before.slice(marks.length), text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text)
  const bytes = encode(marks + body, encoding)
  if (decodeFile(bytes).text !== body)
    throw new RangeError(`This text would not read back the same from ${encoding.toUpperCase()}.`)
  return bytes
}
