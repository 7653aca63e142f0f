import { lexWithoutComments, type Token } from '../sql/lex.ts'

/** A string that no other text between its quotes could end early, whoever reads it. */
const PLAIN_STRING = /^'[^'\\\n\0]*'$/
/** The guard refuses SQL that has one, so it can stand for a string. */
const BLANK = '\0'
const MAX_LENGTH = 2_000_000

/** The strings that can't matter to the guard, if ClickHouse agrees that they are values. */
function plainStringsIn(sql: string): Token[] {
  const tokens = lexWithoutComments(sql)
  let isInSettings = false
  return tokens.filter(({ text, word }, i) => {
    if (word === 'SETTINGS') isInSettings = true
    if (text === ')') isInSettings = false
    return !isInSettings && tokens[i - 1]?.text !== '.' && PLAIN_STRING.test(text)
  })
}

function withBlanks(sql: string, strings: Token[]): string {
  const starts = [0, ...strings.map(({ to }) => to)]
  return starts.map((from, i) => sql.slice(from, strings[i]?.from)).join(BLANK)
}

/** Whether ClickHouse read this range of a query as one string, and used it only as a value. */
export type IsValue = (string: Token) => boolean

/**
 * The statements that have passed the guard lately. Requests to an endpoint differ mostly in their strings, so a query
 * also counts as passed if it differs from one that did only in strings that are values.
 */
export class PassedStatements {
  readonly #texts = new Set<string>()
  #length = 0

  has(sql: string): boolean {
    if (sql.includes(BLANK)) return false
    return this.#texts.has(sql) || this.#texts.has(withBlanks(sql, plainStringsIn(sql)))
  }

  add(sql: string, isValue: IsValue) {
    if (this.#length > MAX_LENGTH) {
      this.#texts.clear()
      this.#length = 0
    }
    const strings = plainStringsIn(sql)
    const text = strings.every(isValue) ? withBlanks(sql, strings) : sql
    this.#texts.add(text)
    this.#length += text.length
  }
}
