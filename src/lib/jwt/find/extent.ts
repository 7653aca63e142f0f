import { base64ToText } from '../../text/bytes.ts'
import { parseObject, type JsonObject } from '../../text/json.ts'
import { either, matchAt, sequence } from '../../text/regexp.ts'
import { usualLengths } from '../verify/signature-shape.ts'

/** How far a token reaches from where it starts. */
export interface Extent {
  parts: string[]
  end: number
  /** The first part, if it is a JSON object. */
  header?: JsonObject
  /** It was pieced together across white space. */
  isJoined: boolean
  isComplete: boolean
}

/** What the first part says of the rest. */
export type Shape = (header: JsonObject | undefined) => { parts: number; lastLengths: number[] }

export const JOSE_SHAPE: Shape = (header) =>
  typeof header?.enc === 'string'
    ? { parts: 5, lastLengths: [22, 32, 43] }
    : { parts: 3, lastLengths: usualLengths(header?.alg) }

/** For a token that is read from its payload on. */
export const TAIL_SHAPE: Shape = () => ({ parts: 2, lastLengths: [43, 64, 86, 128, 176, 342, 512, 683] })

const RUN = /[\w-]*/y
const DOT = /={0,2}\.(?!\.\.)/y
const PADDING = /={1,2}(?![\w=])/y
const BASE64_ONLY = /[+/]/y
const QUOTE = /["'`]/.source
/** What a shell, a mail program or a table puts at the end of a line: ` \`, `=` or ` |`. */
const LINE_END = /[^\S\r\n]{0,200}[\\`^=+|│↵⏎]?[^\S\r\n]{0,9}[\r\n]/.source
/** What a quotation, a comment or a log puts at the start of a line: `> `, `// ` or `web-1 | `. */
const LINE_START = /[\s>|│#*+]{0,200}(?:\/\/ *|[\w.-]{1,30} {1,20}\| )?/.source
const LINE_BREAK = `${QUOTE}?${LINE_END}${LINE_START}${QUOTE}?`
/** `" + "` */
const JOINED_STRINGS = `${QUOTE} ?\\+ ?${QUOTE}`
/** What may stand in the middle of a token that was wrapped. */
const GAP = sequence([either(LINE_BREAK, JOINED_STRINGS, /\s{1,200}/), /(?=[\w.-])/], 'y')
/** The usual starts of a header: `{"alg"`, `{"typ"` and `{"kid"`. */
const ANOTHER_TOKEN = /eyJ(?:hbGci|0eXAi|raWQi)/y
const WHOLE_LINE = /[\w.-]{16,}[^\S\r\n]*(?:[\r\n]|$)/y
const SHORTEST_PIECE = 8
const MAX_STUCK_LENGTH = 20
const RSA_1024_LENGTH = 171

/** A signature of RSA 1024 is rare, and as long as half of a usual one, so more may follow it. */
const isWhole = ({ length }: string, lengths: number[]) => lengths.includes(length) && length !== RSA_1024_LENGTH

function gapAt(text: string, at: number, isAtPartStart: boolean): string | undefined {
  const gap = matchAt(GAP, text, at)
  return gap && (isAtPartStart || !matchAt(ANOTHER_TOKEN, text, at + gap.length)) ? gap : undefined
}

/** The last part of a token, as far as it has been read. */
interface LastPart {
  text: string
  end: number
  isJoined: boolean
}

/** The end of a signature has no mark, so what follows a gap belongs to it only if that makes its length right. */
function withWrappedRest(text: string, start: LastPart, lengths: number[]): LastPart {
  let best = start
  let last = start
  while (last.text.length < (lengths.at(-1) ?? 0)) {
    const slash = matchAt(BASE64_ONLY, text, last.end)
    const gap = slash ?? gapAt(text, last.end, false)
    if (!gap) break
    const piece = matchAt(RUN, text, last.end + gap.length)!
    last = {
      text: last.text + (slash ?? '') + piece,
      end: last.end + gap.length + piece.length,
      isJoined: last.isJoined || !slash,
    }
    if (lengths.includes(last.text.length)) best = last
    if (isWhole(last.text, lengths)) break
    const isNextWord = !slash && piece.length < SHORTEST_PIECE && !/[\r\n\v]/.test(gap)
    if (isNextWord) break
  }
  return best
}

/** A wrapped token that is also cut short never gets to a right length, so it takes every whole line that follows. */
function withWholeLines(text: string, start: LastPart, lengths: number[]): LastPart {
  let last = start
  while (!lengths.includes(last.text.length)) {
    const gap = gapAt(text, last.end, false) ?? ''
    const line = /[\r\n]/.test(gap) && matchAt(WHOLE_LINE, text, last.end + gap.length)?.trim()
    if (!line || line.includes('.')) break
    last = { ...last, text: last.text + line, end: last.end + gap.length + line.length }
  }
  return last
}

function withPadding(text: string, last: LastPart): LastPart {
  const padding = matchAt(PADDING, text, last.end) ?? ''
  const fits = (last.text.length + padding.length) % 4 === 0
  return fits ? { ...last, text: last.text + padding, end: last.end + padding.length } : last
}

/** Another token, Markdown emphasis, a dash or a shell prompt may follow a signature with no space. */
function withoutStuckText(text: string, last: LastPart, lengths: number[]): LastPart | undefined {
  if (lengths.includes(last.text.length)) return undefined
  const isStuckAt = (length: number) => {
    const rest = last.text.slice(length)
    if (matchAt(ANOTHER_TOKEN, rest, 0)) return true
    return rest.length < MAX_STUCK_LENGTH && (/^(_+$|--)/.test(rest) || text[last.end] === '@')
  }
  const length = lengths.find((each) => each < last.text.length && isStuckAt(each))
  return length ? { ...last, text: last.text.slice(0, length), end: last.end - last.text.length + length } : undefined
}

/** `start` is the unbroken text after the last dot. It may be too long, or only the first line. */
function readLastPart(text: string, start: LastPart, lengths: number[]): LastPart {
  const trimmed = withoutStuckText(text, start, lengths)
  if (trimmed) return trimmed
  let last = isWhole(start.text, lengths) ? start : withWrappedRest(text, start, lengths)
  if (start.isJoined) last = withWholeLines(text, last, lengths)
  return withPadding(text, last)
}

/** What stands at `at` and doesn't end a part: a base64 character that base64url lacks, or a gap. */
function continuationAt(text: string, at: number, isAtPartStart: boolean, isEager: boolean): string | undefined {
  if (isEager) return matchAt(BASE64_ONLY, text, at) ?? gapAt(text, at, isAtPartStart)
  const gap = gapAt(text, at, isAtPartStart)
  return gap && /[\r\n]/.test(gap) && matchAt(WHOLE_LINE, text, at + gap.length) ? gap : undefined
}

/** If eager, it crosses any gap. Otherwise it crosses only a line break before a line that is all token. */
export function measure(text: string, start: number, shapeOf: Shape, isEager: boolean): Extent {
  const parts: string[] = []
  let header: JsonObject | undefined
  let shape = shapeOf(undefined)
  let part = ''
  let end = start
  let isJoined = false
  for (;;) {
    const run = matchAt(RUN, text, end)!
    part += run
    end += run.length
    if (parts.length === shape.parts - 1) {
      const last = readLastPart(text, { text: part, end, isJoined }, shape.lastLengths)
      return { parts: [...parts, last.text], header, end: last.end, isJoined: last.isJoined, isComplete: true }
    }

    const dot = matchAt(DOT, text, end)
    if (dot) {
      if (parts.length === 0) {
        header = parseObject(base64ToText(part))
        shape = shapeOf(header)
      }
      const padding = dot.slice(0, -1)
      parts.push(part + padding)
      part = ''
      end += dot.length
      continue
    }

    const continuation = continuationAt(text, end, part === '', isEager)
    if (!continuation) break
    end += continuation.length
    if (continuation === '+' || continuation === '/') part += continuation
    else isJoined = true
  }
  if (parts.length === 0) header = parseObject(base64ToText(part))
  return { parts: part ? [...parts, part] : parts, header, end, isJoined, isComplete: false }
}
