import type { Location, Range } from '../../finding.ts'
import { MAX_FILE_LENGTH } from '../datafile/paths.ts'
import { indexAt, linesOf, partOf, type Line, type Span } from '../datafile/source.ts'
import { Unreadable } from './unreadable.ts'

/** `\u{1F600}`, `\u00e9`, `\xe9`, or a backslash and any one character or line end. */
const ESCAPE = /\\(?:u\{(\w+)\}|u\w{4}|x\w{2}|\r\n|[^])/
const ESCAPE_OR_LINE_END = new RegExp(`${ESCAPE.source}|\\r\\n?|\\n`, 'g')
const LINE_CONTINUATION = /^\\[\r\n\u2028\u2029]/

/** Like `matchAll`, which copies its pattern at each call and so is slow on many short texts. */
export function matchesIn(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = []
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) matches.push(match)
  return matches
}

/** How many code units an escape or a line end stands for. */
function lengthOf(written: string, codePoint: string | undefined): number {
  if (LINE_CONTINUATION.test(written)) return 0
  return codePoint && parseInt(codePoint, 16) > 0xffff ? 2 : 1
}

/** Spelled out, since a spread here would double the time that a project takes to read. */
const moved = (span: Span, from: number, origin = span.origin): Span => ({
  from,
  kind: span.kind,
  origin,
  quote: span.quote,
})

const startOfSpan = (span: Span) => span.from

const generatedSpan = (from: number, origin: Location): Span => ({ from, kind: 'substitute', origin, quote: undefined })

/** A string that knows where each of its characters was written. It always has a span that starts at 0. */
export class Text {
  readonly value: string
  readonly spans: Span[]

  private constructor(value: string, spans: Span[]) {
    this.value = value
    this.spans = spans
  }

  /** Text that stands in no file. A finding in it points to `origin`. */
  static generated(value: string, origin: Location): Text {
    return new Text(value, [generatedSpan(0, origin)])
  }

  /** A string's value, given what is `written` between its quotes, from offset `start` of its file. */
  static literal(value: string, written: string, start: number, quote: string, locate: (range: Range) => Location) {
    const spans: Span[] = []
    let from = 0
    let position = 0
    function add(kind: Span['kind'], end: number, length: number) {
      spans.push({ from, kind, origin: locate({ from: start + position, to: start + end }), quote })
      from += length
      position = end
    }
    for (const { 0: special, 1: codePoint, index } of matchesIn(written, ESCAPE_OR_LINE_END)) {
      // A span stays on one line of the source, so it ends after an LF.
      const verbatimEnd = special === '\n' ? index + 1 : index
      add('verbatim', verbatimEnd, verbatimEnd - position)
      if (special !== '\n') add('escape', index + special.length, lengthOf(special, codePoint))
    }
    add('verbatim', written.length, written.length - position)
    return new Text(value, spans)
  }

  /** Joins the parts. Those that are plain strings count as generated at `origin`. */
  static of(origin: Location, parts: (Text | string)[]): Text {
    const spans: Span[] = []
    let value = ''
    for (const part of parts) {
      const added = typeof part === 'string' ? part : part.value
      if (added === '') continue
      if (value.length + added.length > MAX_FILE_LENGTH) throw new Unreadable('it grows past 5 MB', origin)
      if (typeof part === 'string') spans.push(generatedSpan(value.length, origin))
      else for (const span of part.spans) spans.push(moved(span, span.from + value.length))
      value += added
    }
    return spans.length > 0 ? new Text(value, spans) : Text.generated('', origin)
  }

  /** Where its first character was written. */
  get start(): Location {
    return partOf(this.spans[0]!.origin, 0, 0)
  }

  /** With a `prefix`, which counts as generated at the start of the slice. */
  slice(from: number, to = this.value.length, prefix = ''): Text {
    const first = indexAt(this.spans, from, startOfSpan)
    const { kind, origin, from: spanStart } = this.spans[first]!
    const skipped = kind === 'verbatim' ? from - spanStart : 0
    const rest = skipped > 0 ? partOf(origin, skipped, origin.range.to - origin.range.from) : origin
    const spans = prefix ? [generatedSpan(0, partOf(rest, 0, 0))] : []
    spans.push(moved(this.spans[first]!, prefix.length, rest))
    for (let index = first + 1; index < this.spans.length && this.spans[index]!.from < to; index++) {
      const span = this.spans[index]!
      spans.push(moved(span, span.from - from + prefix.length))
    }
    return new Text(prefix + this.value.slice(from, to), spans)
  }

  trim(): Text {
    if (this.value === this.value.trim()) return this
    const from = this.value.length - this.value.trimStart().length
    return this.slice(from, Math.max(from, this.value.trimEnd().length))
  }

  /** Its lines, each with the indentation before it. */
  indented(indent: string): Text[] {
    let from = 0
    return this.value.split('\n').map(({ length }) => {
      const line = this.slice(from, from + length, indent)
      from += length + 1
      return line
    })
  }
}

/** The lines of the datafile at `path`. A row with line ends in it gives several. */
export function toLines(path: string, rows: Text[]): Line[] {
  const lines: Line[] = []
  let offset = 0
  for (const row of rows) {
    const pieces = /[\r\n]/.test(row.value)
      ? linesOf(path, row.value).map((line) => row.slice(line.offset, line.offset + line.text.length))
      : [row]
    for (const { value: text, spans } of pieces) {
      lines.push({ text, file: path, number: lines.length + 1, offset, lineEnd: '\n', spans })
      offset += text.length + 1
    }
  }
  return lines
}
