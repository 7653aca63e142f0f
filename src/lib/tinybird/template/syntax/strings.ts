import type { Range } from '../../../finding.ts'
import { syntaxError, unsupported } from '../errors.ts'
import type { Expression, FStringPart } from './ast.ts'
import type { Token, Tokens } from './tokens.ts'

type ParseField = (range: Range) => Expression

const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g
const SIMPLE_ESCAPES = new Map(
  Object.entries({
    '\n': '',
    '\\': '\\',
    "'": "'",
    '"': '"',
    a: '\x07',
    b: '\b',
    f: '\f',
    n: '\n',
    r: '\r',
    t: '\t',
    v: '\v',
  }),
)

/** As in Python, an unknown escape keeps its backslash. */
function decodeEscapes(text: string): string {
  if (!text.includes('\\')) return text
  return text.replace(ESCAPE, (escape) => {
    const letter = escape.charAt(1)
    if (letter === 'N') throw unsupported('\\N{…} escapes')
    if (/[0-7]/.test(letter)) return String.fromCodePoint(parseInt(escape.slice(1), 8))
    if (!'xuU'.includes(letter)) return SIMPLE_ESCAPES.get(letter) ?? escape
    const code = parseInt(escape.slice(2), 16)
    if (code <= 0x10ffff) return String.fromCodePoint(code)
    throw syntaxError(
      'invalid escape',
      `\\${letter} must be followed by a character code. For a backslash, write \\\\.`,
    )
  })
}

/** Reads one or more adjacent string literals as a single expression. */
export function parseStrings(tokens: Tokens, parseField: ParseField): Expression {
  const { from } = tokens.current
  const parts: FStringPart[] = []
  let formatted = false
  while (tokens.current.kind === 'string') {
    const token = tokens.take()
    const { prefix, content } = openString(token)
    if (prefix.includes('b')) throw unsupported('bytes literals', { from: token.from, to: token.to })
    const decode = (text: string) => {
      const normalized = text.includes('\r') ? text.replaceAll('\r\n', '\n') : text
      return prefix.includes('r') ? normalized : decodeEscapes(normalized)
    }
    formatted ||= prefix.includes('f')
    if (prefix.includes('f')) parts.push(...new FStringReader(tokens.source, content, decode, parseField).readParts())
    else parts.push(decode(tokens.source.slice(content.from, content.to)))
  }
  const range = tokens.since(from)
  return formatted ? { kind: 'fstring', parts, range } : { kind: 'literal', value: parts.join(''), range }
}

function openString({ text, from, to }: Token): { prefix: string; content: Range } {
  const start = text.search(/['"]/)
  const quoteLength = text.startsWith(text.charAt(start).repeat(3), start) ? 3 : 1
  const content = { from: from + start + quoteLength, to: to - quoteLength }
  return { prefix: text.slice(0, start).toLowerCase(), content }
}

/** Reads what stands between the quotes of an f-string. */
class FStringReader {
  private readonly source: string
  private readonly content: Range
  private readonly decode: (text: string) => string
  private readonly parseField: ParseField
  private position: number

  constructor(source: string, content: Range, decode: (text: string) => string, parseField: ParseField) {
    this.source = source
    this.content = content
    this.decode = decode
    this.parseField = parseField
    this.position = content.from
  }

  /** `nesting` is above 0 in the format of a field, which ends at a `}`. */
  readParts(nesting = 0): FStringPart[] {
    const parts: FStringPart[] = []
    let text = ''
    while (this.position < this.content.to && !(nesting > 0 && this.next === '}')) {
      const character = this.take()
      const isBrace = character === '{' || character === '}'
      // Outside a format, a doubled brace stands for itself.
      if (!isBrace || (nesting === 0 && this.accept(character))) {
        text += character
        continue
      }
      if (character === '}' || nesting > 1) throw this.malformed()
      parts.push(this.decode(text), ...this.readField(nesting))
      text = ''
    }
    return [...parts, this.decode(text)]
  }

  private get next(): string {
    return this.source.charAt(this.position)
  }

  private take(): string {
    return this.source.charAt(this.position++)
  }

  private accept(character: string): boolean {
    if (this.next !== character) return false
    this.position++
    return true
  }

  private malformed() {
    const explanation = 'A field in this f-string is malformed. Write {name}, {name!r} or {name:spec}.'
    return syntaxError('invalid f-string', explanation, this.content)
  }

  /** `value!r:spec}`. With `value=`, that text is printed too. */
  private readField(nesting: number): FStringPart[] {
    const from = this.position
    this.skipExpression()
    const text = this.source.slice(from, this.position)
    const isLabelled = text.trimEnd().endsWith('=')
    const value = this.parseField({ from, to: isLabelled ? from + text.lastIndexOf('=') : this.position })
    let conversion = isLabelled && this.next === '}' ? 'r' : undefined
    if (this.accept('!')) {
      conversion = this.take()
      if (!'rsa'.includes(conversion)) throw this.malformed()
    }
    const spec = this.accept(':') ? this.readParts(nesting + 1) : []
    if (this.position >= this.content.to || !this.accept('}')) throw this.malformed()
    return [isLabelled ? text : '', { value, conversion, spec }]
  }

  /** Up to a `:`, `!` or `}` that is outside strings and brackets. */
  private skipExpression(): void {
    let depth = 0
    for (; this.position < this.content.to; this.position++) {
      const character = this.next
      const startsConversion = character === '!' && this.source[this.position + 1] !== '='
      if (depth === 0 && (character === ':' || character === '}' || startsConversion)) return
      if (character === '"' || character === "'") this.skipToClosing(character)
      else if ('([{'.includes(character)) depth++
      else if (depth > 0 && ')]}'.includes(character)) depth--
    }
    throw this.malformed()
  }

  private skipToClosing(quote: string): void {
    const closing = this.source.indexOf(quote, this.position + 1)
    this.position = closing === -1 ? this.content.to : closing
  }
}
