import { lexWithoutComments } from '../sql/lex.ts'
import { failureOf } from './errors.ts'
import { assertWhole, readResult, withTotalsInPlace } from './result.ts'
import type { Answer, Connection, QueryFailure } from './types.ts'

export const MAX_SQL_LENGTH = 1_000_000

function refusalOf(sql: string): QueryFailure | undefined {
  if (sql.length > MAX_SQL_LENGTH) return { status: 400, error: 'The SQL is over 1 MB, the limit.' }
  if (/^\s*(SELECT|WITH)\s/i.test(sql) && !sql.includes(';')) return undefined
  const tokens = lexWithoutComments(sql)
  const firstWord = tokens.find(({ text }) => text !== '(')?.word ?? ''
  const isOneQuery = /^(SELECT|WITH|FROM)$/.test(firstWord) && !tokens.some(({ text }) => text === ';')
  return isOneQuery ? undefined : { status: 400, error: 'The SQL must be one SELECT query.' }
}

/** With WITH TOTALS and no rows, chdb writes an empty line and the totals before the header. */
const withHeaderFirst = (text: string) => text.replace(/^(\n[^]*\n)(.*\n)$/, '$2$1')

/** Runs queries on a connection that can't change the database. */
export class Reader {
  readonly #connection: Connection
  /** The connection's `max_result_rows`, where 0 is no limit. */
  #rowLimit?: number

  constructor(connection: Connection) {
    this.#connection = connection
  }

  async #query(sql: string, format: string, rowLimit: number): Promise<string | QueryFailure> {
    try {
      if (this.#rowLimit !== rowLimit) {
        this.#rowLimit = undefined
        await this.#connection.query(`SET max_result_rows = ${rowLimit}`)
        this.#rowLimit = rowLimit
      }
      const text = await this.#connection.query(sql, format)
      return format.endsWith('WithNames') ? withHeaderFirst(text) : withTotalsInPlace(text)
    } catch (cause) {
      return failureOf(cause)
    }
  }

  async #read(sql: string, maxRows: number, rowLimit: number): Promise<Answer> {
    const json = await this.#query(sql, 'JSON', rowLimit)
    if (typeof json !== 'string') return json
    if (!/^\{\s*"meta"/.test(json)) return { status: 400, error: 'The query chooses an output format of its own.' }
    return readResult(json, maxRows)
  }

  async select(sql: string, maxRows: number): Promise<Answer> {
    // It first runs as written. ClickHouse's `limit` setting would cut each side of an EXCEPT,
    // and a wrapper with a LIMIT changes the envelope.
    const answer = refusalOf(sql) ?? (await this.#read(sql, maxRows, maxRows))
    const isTooLarge = 'code' in answer && answer.code === 'TOO_MANY_ROWS_OR_BYTES'
    return isTooLarge ? this.#read(`SELECT * FROM (\n${sql}\n) LIMIT ${maxRows + 1}`, maxRows, 0) : answer
  }

  /** Every row, as ClickHouse writes it in one of its formats. */
  async selectText(sql: string, format: string): Promise<string | QueryFailure> {
    const text = refusalOf(sql) ?? (await this.#query(sql, format, 0))
    if (typeof text === 'string' && /^JSON(Compact|Strings)?$/.test(format)) assertWhole(text)
    return text
  }
}
