import type { Range } from '../../finding.ts'

export interface Token extends Range {
  /** `quoted` is a name in backticks or double quotes; `broken` is a string or comment that never ends. */
  type: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'comment' | 'broken'
  text: string
  /** A word in capitals; '' for anything else. */
  word: string
}

/** `-- note`, `# note` or `// note` */
const LINE_COMMENT = /(?:--|#[ !]|\/\/)[^\n]*/
/** What opens a block comment, a string or a quoted name. ClickHouse also takes typographic quotes and `$tag$`. */
const OPENER = /\/\*|['"`‘“]|\$\w*\$/
/** `0xff`, `0b10` or `1_000.5e-3`, unless it only starts a name such as `7days` */
const NUMBER = /(?:0x[\da-f]+|0b[01]+|\d[\d_]*(?:\.\d*)?(?:e[+-]?\d+)?)(?![\w$])/
/** Letters of any script, but no typographic quotes */
const WORD = /[\w$\u00a1-\u2017\u201e-\uffff]+/
const SYMBOL = /<=>|->|::|\|\||[<>!=]=|<>|\S/

const KINDS = [LINE_COMMENT, OPENER, NUMBER, WORD].map(({ source }) => `(${source})`).join('|')
const PATTERN = new RegExp(`(\\s*)(?:${KINDS}|${SYMBOL.source})`, 'giy')

function typeOf(match: RegExpExecArray): Token['type'] {
  if (match[2]) return 'comment'
  if (match[4]) return 'number'
  return match[5] ? 'word' : 'symbol'
}

function endOfComment(sql: string, start: number): number {
  const marks = /\/\*|\*\//g
  marks.lastIndex = start
  let depth = 0
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1
    if (depth === 0) return marks.lastIndex
  }
  return -1
}

function endOfQuote(sql: string, start: number, quote: string): number {
  for (let i = start + 1; i < sql.length; i++) {
    if (sql[i] === '\\') i++
    else if (sql[i] === quote && sql[++i] !== quote) return i
  }
  return -1
}

function delimited(sql: string, from: number, opener: string): [type: Token['type'], to: number] {
  if (opener === '/*') return ['comment', endOfComment(sql, from)]
  if ('\'"`'.includes(opener)) return [opener === "'" ? 'string' : 'quoted', endOfQuote(sql, from, opener)]
  const closer = { '‘': '’', '“': '”' }[opener] ?? opener
  const end = sql.indexOf(closer, from + opener.length)
  return [opener === '“' ? 'quoted' : 'string', end < 0 ? -1 : end + closer.length]
}

/** Everything but white space. */
export function lex(sql: string): Token[] {
  const tokens: Token[] = []
  PATTERN.lastIndex = 0
  for (let match = PATTERN.exec(sql); match; match = PATTERN.exec(sql)) {
    const from = match.index + match[1]!.length
    let type = typeOf(match)
    let to = PATTERN.lastIndex
    if (match[3]) {
      ;[type, to] = delimited(sql, from, match[3])
      if (to < 0) [type, to] = ['broken', sql.length]
      PATTERN.lastIndex = to
    }
    const text = sql.slice(from, to)
    tokens.push({ type, from, to, text, word: type === 'word' ? text.toUpperCase() : '' })
  }
  return tokens
}

export const lexWithoutComments = (sql: string) => lex(sql).filter(({ type }) => type !== 'comment')

const ESCAPES: Record<string, string> = {
  '0': '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

/** The text of a string or a name, without its quotes. ClickHouse keeps the backslash of an escape that it does not know. */
export function valueOf({ type, text }: Token): string {
  if (type !== 'string' && type !== 'quoted') return text
  const quote = /^\$\w*\$|^./.exec(text)![0]
  const body = text.slice(quote.length, -quote.length)
  if (!'\'"`'.includes(quote)) return body
  return body.replace(
    /\\x([\da-f]{2})|\\([^])|(['"`])\3/gi,
    (whole, hex?: string, escaped?: string, doubled?: string) => {
      if (hex) return String.fromCharCode(parseInt(hex, 16))
      if (escaped) return ESCAPES[escaped] ?? ('\\\'"`/='.includes(escaped) ? escaped : whole)
      return doubled === quote ? quote : whole
    },
  )
}

export const quoteString = (text: string) => `'${text.replace(/[\\']/g, '\\$&')}'`

export const quoteName = (name: string) => `\`${name.replace(/[\\`]/g, '\\$&')}\``
