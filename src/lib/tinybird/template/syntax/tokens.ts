import type { Range } from '../../../finding.ts'
import { either, sequence } from '../../../text/regexp.ts'
import { abbreviate, syntaxError, type TemplateError } from '../errors.ts'
import { checkDepth } from '../limits.ts'
import { PYTHON_KEYWORDS } from '../names.ts'

export interface Token extends Range {
  /** A `symbol` is an operator, a bracket or a keyword. */
  kind: 'name' | 'number' | 'string' | 'symbol' | 'end'
  text: string
}

const STRING_FIRST_CHARACTERS = `'"rRfFbBuU`
const STRING_START = /(?:[rR][fFbB]?|[fFbB][rR]?|[uU])?('''|"""|'|")/y
const NAME = /[\p{ID_Start}_]\p{ID_Continue}*/uy
/** `1_000` */
const DIGITS = /\d(?:_?\d)*/.source
/** `0xff`, `0o17` or `0b10` */
const IN_ANOTHER_BASE = /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+/
/** `1`, `1.`, `1.5` or `.5` */
const MANTISSA = either(`${DIGITS}(?:\\.(?:${DIGITS})?)?`, `\\.${DIGITS}`)
const EXPONENT = `[eE][+-]?${DIGITS}`
const NUMBER = sequence([either(IN_ANOTHER_BASE, `${MANTISSA}(?:${EXPONENT})?`)], 'y')
const OPERATOR = /(?:\*\*|\/\/|<<|>>|[-+*/%&|^<>=!:])=?|[~.,;@]/y
const COMMENT_OR_CONTINUATION = /#[^\n]*|\\\r?\n/y

/** Reads the Python tokens in one stretch of a template, on demand. */
export class Tokens {
  readonly source: string
  current: Token
  /** Where the last token taken ends. */
  end: number
  depth: number
  private readonly text: string
  private readonly offset: number
  private position = 0
  private openBrackets = 0

  constructor(source: string, { from, to }: Range, depth = 0) {
    this.source = source
    this.text = source.slice(from, to)
    this.offset = from
    this.end = from
    this.depth = depth
    this.current = this.read()
  }

  take(): Token {
    const token = this.current
    this.end = token.to
    this.current = this.read()
    return token
  }

  at(symbol: string): boolean {
    return this.current.text === symbol
  }

  accept(symbol: string): boolean {
    if (!this.at(symbol)) return false
    this.take()
    return true
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(symbol)
  }

  expectName(): string {
    if (this.current.kind !== 'name') throw this.unexpected()
    return this.take().text
  }

  expectEnd(): void {
    if (this.current.kind !== 'end') throw this.unexpected()
  }

  since(from: number): Range {
    return { from, to: this.end }
  }

  descend(): void {
    this.depth++
    checkDepth(this.depth)
  }

  unexpected(wanted?: string): TemplateError {
    const { kind, text, from, to } = this.current
    if (kind === 'end') {
      const explanation = `The tag ends too early: ${wanted ? `\`${wanted}\`` : 'a value'} is missing.`
      return syntaxError('invalid syntax', explanation, { from: this.offset, to })
    }
    return syntaxError('invalid syntax', explainUnexpected(text), { from, to })
  }

  private read(): Token {
    this.skipBlanks()
    const start = this.position
    const kind = this.scan()
    const text = this.text.slice(start, this.position)
    const isKeyword = kind === 'name' && PYTHON_KEYWORDS.has(text)
    return { kind: isKeyword ? 'symbol' : kind, text, from: this.offset + start, to: this.offset + this.position }
  }

  /** Inside brackets, a line end is a blank too. */
  private skipBlanks(): void {
    for (;;) {
      const character = this.text[this.position]
      const isBlank = character === ' ' || character === '\t' || character === '\r' || character === '\f'
      if (isBlank || (character === '\n' && this.openBrackets > 0)) {
        this.position++
        continue
      }
      const mayBeSkipped = character === '#' || character === '\\'
      if (!mayBeSkipped || !this.match(COMMENT_OR_CONTINUATION)) return
    }
  }

  private scan(): Token['kind'] {
    const character = this.text[this.position]
    if (character === undefined) return 'end'
    if ('([{'.includes(character)) this.openBrackets++
    else if (')]}'.includes(character)) this.openBrackets--
    else if (character !== ',') return this.scanLonger(character)
    this.position++
    return 'symbol'
  }

  /** A character that starts no token is a symbol by itself, for the parser to refuse. */
  private scanLonger(first: string): Token['kind'] {
    if (STRING_FIRST_CHARACTERS.includes(first) && this.scanString()) return 'string'
    if (this.match(NAME)) return 'name'
    if (this.match(NUMBER)) return 'number'
    if (!this.match(OPERATOR)) this.position++
    return 'symbol'
  }

  private scanString(): boolean {
    const start = this.position
    STRING_START.lastIndex = start
    const quote = STRING_START.exec(this.text)?.[1]
    if (!quote) return false
    let at = STRING_START.lastIndex
    while (!this.text.startsWith(quote, at)) {
      if (at >= this.text.length || (quote.length === 1 && this.text[at] === '\n')) {
        const range = { from: this.offset + start, to: this.offset + Math.min(at, this.text.length) }
        throw syntaxError('unterminated string literal', `This string has no closing ${quote} on its line.`, range)
      }
      // A backslash takes the next character with it, or a whole CRLF.
      if (this.text[at] === '\\') at += this.text.startsWith('\r\n', at + 1) ? 2 : 1
      at++
    }
    this.position = at + quote.length
    return true
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.position
    if (!pattern.test(this.text)) return false
    this.position = pattern.lastIndex
    return true
  }
}

function explainUnexpected(text: string): string {
  if ('‘’“”'.includes(text)) return `${text} is a curly quote. Use a straight ' or ".`
  if (text === '=') return 'A single `=` assigns. To compare, write `==`.'
  if (text === '\n') return 'An expression may continue on the next line only inside brackets. Wrap it in ( ).'
  if (text === '&' || text === '|' || text === '!') return 'Python spells these operators `and`, `or` and `not`.'
  if (text === 'from') return '`from` is a Python keyword, so it cannot be a parameter. Rename it, say to `date_from`.'
  return `\`${abbreviate(text)}\` is not valid Python at this point.`
}
