import { either, matchAt, sequence } from '../text/regexp.ts'

const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '' }

/** Undoes the backslash escapes that JavaScript's strings and bash's `$'…'` share. */
export const unescaped = (text: string) =>
  text.replace(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|(.))/gs, (_, byte?: string, unit?: string, char?: string) =>
    char === undefined ? String.fromCharCode(parseInt(byte ?? unit ?? '', 16)) : (CONTROLS[char] ?? char),
  )

/** Undefined stands for an expression, whose value only running it would tell. */
export type Literal = string | Map<string, Literal> | undefined

/** The key under which an object notes that it has members that cannot be read, as in `...defaults`. */
export const UNREAD_MEMBERS = '...'

const SPACE_OR_COMMENT = either(/\s+/, /\/\/.*/, /\/\*[^]*?(?:\*\/|$)/)
/** A string in any quotes, which may lack its end. Within TOKEN, group 2 is the quote and group 3 the content. */
const STRING = String.raw`(["'\x60])((?:(?!\2)[^\\]|\\[^]?)*)\2?`
/** Group 1 is a string, a word or any other character. */
const TOKEN = sequence([SPACE_OR_COMMENT, `|(${STRING}|[\\w$]+|[^])`], 'y')
/** After a value, these go on to compute another from it. */
const OPERATORS = '+.?|&%(['
const EQUALS = / *=(?!=)/y
const MAX_DEPTH = 8

/** Reads the strings and objects of JavaScript, JSON or Python source, and runs nothing. */
export class LiteralReader {
  /** The offset just past what has been read. */
  end: number
  readonly #text: string
  readonly #variable: (name: string) => Literal
  #next = { token: '', end: 0, string: undefined as string | undefined }

  constructor(text: string, start: number, variable: (name: string) => Literal = () => undefined) {
    this.#text = text
    this.#variable = variable
    this.end = start
    this.#next.end = start
    this.#advance()
  }

  #advance() {
    this.end = this.#next.end
    TOKEN.lastIndex = this.end
    let match = TOKEN.exec(this.#text)
    while (match && !match[1]) match = TOKEN.exec(this.#text)
    this.#next = { token: match?.[1] ?? '', string: match?.[3], end: match ? TOKEN.lastIndex : this.#text.length }
  }

  /** The offset up to which the text has been looked at. */
  get seen() {
    return this.#next.end
  }

  isAt(token: string): boolean {
    return this.#next.token === token
  }

  take(token: string): boolean {
    if (!this.isAt(token)) return false
    this.#advance()
    return true
  }

  /** Takes the `name=` of a keyword argument, and returns the name. */
  keyword(): string | undefined {
    const { token, end } = this.#next
    if (!matchAt(EQUALS, this.#text, end)) return undefined
    this.#advance()
    this.#advance()
    return token
  }

  /** Passes over the rest of an argument or member. False if there was none. */
  #skipExpression(): boolean {
    const start = this.end
    for (let depth = 0; this.#next.token; this.#advance()) {
      const { token } = this.#next
      if (depth === 0 && ',)}]'.includes(token)) break
      if ('({['.includes(token)) depth++
      else if (')}]'.includes(token)) depth--
    }
    return this.end > start
  }

  #stringOrVariable(): Literal {
    const { token, string } = this.#next
    if (string === undefined && !/^[\w$]/.test(token)) return undefined
    this.#advance()
    return string === undefined ? this.#variable(token) : unescaped(string)
  }

  /** Go's loggers write each header as a list of strings. Any other list is unknown. */
  #joinedList(depth: number): Literal {
    const items: Literal[] = []
    do items.push(this.value(depth + 1))
    while (this.take(','))
    const isClosed = this.take(']')
    return isClosed && items.every((item) => typeof item === 'string') ? items.join('; ') : undefined
  }

  #headers(depth: number): Literal {
    if (!this.take('Headers') || !this.take('(')) return undefined
    const members = this.isAt(')') ? new Map<string, Literal>() : this.value(depth + 1)
    this.take(')')
    return members
  }

  #literal(depth: number): Literal {
    if (depth >= MAX_DEPTH) return undefined
    if (this.take('{')) return this.#members(depth)
    if (this.take('[')) return this.#joinedList(depth)
    return this.take('new') ? this.#headers(depth) : this.#stringOrVariable()
  }

  #members(depth: number): Map<string, Literal> {
    const members = new Map<string, Literal>()
    do {
      const { token, string } = this.#next
      if (token === '}') break
      if (string === undefined && !/^[\w$]/.test(token)) {
        members.set(UNREAD_MEMBERS, undefined)
        this.#skipExpression()
        continue
      }
      this.#advance()
      const isShorthand = this.isAt(',') || this.isAt('}')
      this.take(':')
      members.set(string ?? token, isShorthand ? this.#variable(token) : this.value(depth + 1))
    } while (this.take(','))
    if (!this.take('}')) members.set(UNREAD_MEMBERS, undefined)
    return members
  }

  /** Reads one argument or member value, up to the comma or bracket that ends it. */
  value(depth = 0): Literal {
    const value = this.#literal(depth)
    return this.#skipExpression() ? undefined : value
  }

  /** Reads a value that no bracket encloses, such as the right side of an assignment. */
  statement(): Literal {
    const value = this.#literal(0)
    const { token } = this.#next
    return token && OPERATORS.includes(token) ? undefined : value
  }
}
