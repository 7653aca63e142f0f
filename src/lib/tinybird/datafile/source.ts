import type { Finding, FixAction, Location, Range } from '../../finding.ts'
import { fileOf } from './paths.ts'

/** A stretch of a line, and where it was written. It runs until the next span starts. */
export interface Span {
  /** Its start in the line. */
  from: number
  origin: Location
  /**
   * `verbatim` stands in its file as it is. An `escape` is written another way in a TypeScript string, such as `\'`.
   * A `substitute` is not in the file at all: a variable's value, or text that the SDK generates.
   */
  kind: 'verbatim' | 'escape' | 'substitute'
  /** The quote of the TypeScript string that it is in. */
  quote?: string
}

/** A line of a datafile, without its line end. */
export interface Line {
  text: string
  file: string
  number: number
  /** Of the line's start in its file, as the caller gave that file. */
  offset: number
  /** What a new line after this one should end with. */
  lineEnd: string
  /** Set where `text` is not simply what stands at `offset`. */
  spans?: Span[]
}

/** `at` is where the line's column `column` stands in the mapped text. Sorted by `at`. */
export type SourceMap = { at: number; line: Line; column: number }[]

export interface MappedText {
  text: string
  map: SourceMap
}

const VARIABLE = /\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/g

export const at = (location: Location, finding: Finding): Finding => ({ ...finding, location })

export const startOf = (path: string): Location => ({
  file: fileOf(path),
  line: 1,
  column: 1,
  range: { from: 0, to: 0 },
})

/** A line may end with LF, CRLF or CR. A byte order mark is in no line, but counts in the offsets. */
export function linesOf(file: string, text: string): Line[] {
  let offset = text.search(/[^\uFEFF]|$/)
  let lineEnd = '\n'
  const contents = text.slice(offset).split(text.includes('\r') ? /\r\n?|\n/ : '\n')
  return contents.map((content, index) => {
    const end = offset + content.length
    lineEnd = text.startsWith('\r\n', end) ? '\r\n' : (text[end] ?? lineEnd)
    const line = { text: content, file, number: index + 1, offset, lineEnd }
    offset = end + lineEnd.length
    return line
  })
}

/** The index of the last item that starts at or before `offset`, or else 0. The items are sorted. */
export function indexAt<Item>(items: readonly Item[], offset: number, startOfItem: (item: Item) => number): number {
  let low = 0
  let high = items.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (startOfItem(items[middle]!) <= offset) low = middle
    else high = middle - 1
  }
  return low
}

/** Gives ranges of a whole file their line and column. */
export function locatorOf(file: string, text: string): (range: Range) => Location {
  const starts = linesOf(file, text).map(({ offset }) => offset)
  return (range) => {
    const index = indexAt(starts, range.from, Number)
    return { file, line: index + 1, column: Math.max(0, range.from - starts[index]!) + 1, range }
  }
}

/** The part of a location that lies between two distances from its start. It must be on one line. */
export function partOf({ file, line, column, range }: Location, from: number, to: number): Location {
  return { file, line, column: column + from, range: { from: range.from + from, to: range.from + to } }
}

function spansOf({ spans, text, file, number, offset }: Line): Span[] {
  if (spans) return spans
  const range = { from: offset, to: offset + text.length }
  return [{ from: 0, kind: 'verbatim', origin: { file, line: number, column: 1, range } }]
}

/** Replaces `$NAME` and `${NAME}`. Unknown names stay. */
export function withVariables(line: Line, variables: ReadonlyMap<string, string>): Line {
  if (variables.size === 0 || line.spans || !line.text.includes('$')) return line
  const { origin } = spansOf(line)[0]!
  const spans: Span[] = []
  let text = ''
  let position = 0
  function add(kind: Span['kind'], content: string, end: number) {
    spans.push({ from: text.length, kind, origin: partOf(origin, position, end) })
    text += content
    position = end
  }
  for (const { 0: whole, 1: bare, 2: braced, index } of line.text.matchAll(VARIABLE)) {
    const value = variables.get(bare ?? braced!)
    if (value === undefined) continue
    add('verbatim', line.text.slice(position, index), index)
    add('substitute', value, index + whole.length)
  }
  if (position === 0) return line
  add('verbatim', line.text.slice(position), line.text.length)
  return { ...line, text, spans }
}

/** A column of a line. */
interface Point {
  line: Line
  column: number
}

function spanAt({ line, column }: Point): Span {
  const spans = spansOf(line)
  return spans[indexAt(spans, column, (span) => span.from)]!
}

/** Where the character at a point was written. */
function originOf(point: Point): Location {
  const { from, kind, origin } = spanAt(point)
  return kind === 'verbatim' ? partOf(origin, point.column - from, point.column - from + 1) : origin
}

/** A range that ends in another file, or before its own start, shrinks to its start. */
function locateBetween(start: Point, end: Point): Location {
  const first = originOf(start)
  const { from } = first.range
  const isEmpty = start.line === end.line && end.column <= start.column
  const last = originOf({ line: end.line, column: Math.max(0, end.column - 1) })
  const to = end.column === 0 ? last.range.from : last.range.to
  const isOnePlace = !isEmpty && last.file === first.file && to >= from
  return { ...first, range: { from, to: isOnePlace ? to : from } }
}

export function locateLine(line: Line, from = line.text.search(/\S|$/), to = line.text.trimEnd().length): Location {
  return locateBetween({ line, column: from }, { line, column: to })
}

/** Joins lines, each from the column given for it. */
export function joinLines(lines: Line[], columnOf: (line: Line, index: number) => number): MappedText {
  let text = ''
  const map = lines.map((line, i) => {
    const column = columnOf(line, i)
    if (i > 0) text += '\n'
    const at = text.length
    text += line.text.slice(column)
    return { at, line, column }
  })
  return { text: text.trimEnd(), map }
}

function pointAt(map: SourceMap, offset: number): Point {
  const { at, line, column } = map[indexAt(map, offset, (entry) => entry.at)]!
  return { line, column: Math.min(column + offset - at, line.text.length) }
}

/** Where a range of mapped text stands in its file. */
export const locate = (map: SourceMap, { from, to }: Range) => locateBetween(pointAt(map, from), pointAt(map, to))

/** Whether the file has these lines one after the other, with nothing dropped or replaced. */
function areWhole(entries: SourceMap): boolean {
  return entries.every(({ line, column }, index) => {
    const above = entries[index - 1]?.line
    if (line.spans) return false
    return !above || (column === 0 && line.file === above.file && line.number === above.number + 1)
  })
}

/** Whether a part of one line was written in one piece. */
function isOnePiece(start: Point, end: Point): boolean {
  const first = spanAt(start)
  const spans = [first, ...spansOf(start.line).filter(({ from }) => from > start.column && from < end.column)]
  return spans.every(({ kind, origin }, index) => {
    const before = spans[index - 1]?.origin
    return kind !== 'substitute' && (!before || (before.file === origin.file && before.range.to === origin.range.from))
  })
}

/** The text as it must be written inside a TypeScript string. */
function escaped(text: string, quote: string): string {
  const inert = text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)
  return quote === '`' ? inert.replaceAll('${', '\\${') : inert.replaceAll('\n', '\\n')
}

/**
 * A quick fix that puts `insert` in place of a range of mapped text.
 * There is none where writing it would lose something, such as a variable or a comment line inside the range.
 */
export function editAt(map: SourceMap, range: Range, label: string, insert: string): FixAction | undefined {
  const start = pointAt(map, range.from)
  const end = pointAt(map, range.to)
  const indexOf = (offset: number) => indexAt(map, offset, (entry) => entry.at)
  const entries = map.slice(indexOf(range.from), indexOf(range.to) + 1)
  if (!(entries.length === 1 ? isOnePiece(start, end) : areWhole(entries))) return undefined
  const { quote } = spanAt(start)
  const written = quote ? escaped(insert, quote) : insert
  const { file, range: target } = locateBetween(start, end)
  return { type: 'edit', label, file, range: target, insert: written.replaceAll('\n', start.line.lineEnd) }
}
