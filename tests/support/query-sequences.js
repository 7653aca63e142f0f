import fc from 'fast-check'

const size = fc.integer({ min: 1, max: 5 })

/** A query with the rows that it gives when it runs alone. */
const sound = fc.oneof(
  size.map((n) => ({ sql: `SELECT number AS a FROM numbers(${n})`, rows: [...Array(n).keys()].map((a) => [`${a}`]) })),
  size.map((n) => ({ sql: `SELECT count() AS b FROM numbers(${n}) WITH TOTALS`, rows: [[`${n}`]] })),
  size.map((n) => ({ sql: `SELECT number AS c FROM numbers(${n}) WHERE c > 9`, rows: [] })),
  size.map((n) => ({
    sql: `SELECT count() AS t FROM numbers(${n}) GROUP BY number WITH TOTALS LIMIT 0`,
    rows: [],
    totals: [`${n}`],
  })),
)

/** A query with its error. They fail when parsed, when analysed, before the first row, and after some rows. */
const failing = fc.oneof(
  fc.constant({ sql: 'SELECT 1 +', code: 'SYNTAX_ERROR' }),
  fc.constant({ sql: 'SELECT nope', code: 'UNKNOWN_IDENTIFIER' }),
  size.map((n) => ({
    sql: `SELECT intDiv(count(), 0) AS d FROM numbers(${n}) GROUP BY number ORDER BY number`,
    code: 'ILLEGAL_DIVISION',
  })),
  size.map((n) => ({
    sql: `SELECT throwIf(number = ${n}) AS e FROM numbers(9) SETTINGS max_block_size = 1`,
    code: 'FUNCTION_THROW_IF_VALUE_IS_NON_ZERO',
  })),
)

/** The same queries in the same order on every run, for both engines. */
export const querySequence = (length) => fc.sample(fc.oneof(sound, failing), { seed: 22, numRuns: length })
