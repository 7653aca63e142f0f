// Mistakes in the SQL text itself.
import { warning } from '../../finding.ts'
import type { PipeNode } from '../datafile/types.ts'
import { lex, type Token } from '../sql/lex.ts'
import type { Lint } from './context.ts'
import { straightened } from './syntax.ts'

const CURLY_QUOTE = /[‘“]/
/** `$TABLE` or `${TABLE}`. */
const VARIABLE = /\$\{?([A-Z]\w*)/
const MAX_VARIABLE_LENGTH = 100

/** The offsets in the node's SQL at which lines of the file were dropped. */
function gapsIn({ map }: PipeNode): number[] {
  return map.filter(({ line }, index) => index > 0 && line.number > map[index - 1]!.line.number + 1).map(({ at }) => at)
}

function curlyQuotes(token: Token): Lint | undefined {
  if (!CURLY_QUOTE.test(token.text.charAt(0)) || token.type === 'broken') return undefined
  const finding = warning('curly-quotes', 'These are curly quotes, which only recent versions of ClickHouse read.')
  return { range: token, finding, quickFix: { label: 'Straighten the quotes', insert: straightened(token.text) } }
}

function unsetVariable({ type, from }: Token, sql: string): Lint | undefined {
  const variable = type === 'word' ? VARIABLE.exec(sql.slice(from, from + MAX_VARIABLE_LENGTH)) : null
  if (variable?.index !== 0) return undefined
  const message = `The variable ${variable[1]} has no value, so it stays as it is.`
  const finding = warning('variable-unset', message, 'Set it in the INCLUDE line or the environment.')
  return { range: { from, to: from + variable[0].length }, finding }
}

function droppedLine(token: Token, gaps: number[]): Lint | undefined {
  if (token.type !== 'string' || !token.text.includes('\n')) return undefined
  if (!gaps.some((gap) => token.from < gap && gap < token.to)) return undefined
  const message = 'Tinybird drops blank lines and lines that start with #, even inside this string.'
  return { range: token, finding: warning('line-dropped', message, 'Write \\n instead.') }
}

/** `sql` is an outline of the node, and has the offsets of its SQL. */
export function lintSqlText(sql: string, node: PipeNode): Lint[] {
  const gaps = gapsIn(node)
  const isWorthLexing = CURLY_QUOTE.test(sql) || VARIABLE.test(sql) || (gaps.length > 0 && sql.includes("'"))
  if (!isWorthLexing) return []
  return lex(sql).flatMap((token) => curlyQuotes(token) ?? unsetVariable(token, sql) ?? droppedLine(token, gaps) ?? [])
}
