import { clickhouse, formatDialect } from 'sql-formatter'
import { lexWithoutComments } from './lex.ts'

const meaningOf = (sql: string) =>
  lexWithoutComments(sql)
    .map(({ text }) => text)
    .join(' ')

/** Throws rather than give SQL whose tokens differ from the original's. */
export function formatSql(sql: string): string {
  const formatted = formatDialect(sql, { dialect: clickhouse, tabWidth: 4 })
  if (meaningOf(formatted) !== meaningOf(sql))
    throw new Error('The formatter would change what this SQL means. Copy it exactly instead.')
  return formatted
}
