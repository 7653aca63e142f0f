import type { Link, Params } from '../endpoint/chain.ts'
import { isMadeUpText } from '../requests/values.ts'
import { parametersOf, type PipeParameter } from '../project/parameters.ts'
import type { QueryFailure } from '../run/types.ts'
import { isFaultOfSql, plainMessage } from './faults.ts'

/** What else a text parameter may have to be, going by the columns and functions that it meets. */
const OTHER_TEXTS = ['2026-01-01', '1', '00000000-0000-4000-8000-000000000001', 'UTC', 'day', '{}']
const MAX_COLUMNS_TRIED = 8
/** Failures that no other value of a parameter would mend. */
const LACKING = /^(UNKNOWN_(TABLE|DATABASE|FUNCTION|SETTING|QUERY_PARAMETER))?$/

/** What to try in place of a value that ClickHouse refused. */
export function otherValues({ code }: QueryFailure, links: Link[]): string[] {
  if (code === 'SYNTAX_ERROR') return ['1', 'asc', 'day']
  if (code !== 'UNKNOWN_IDENTIFIER') return OTHER_TEXTS
  const columns = links.flatMap(({ reads }) =>
    reads.flatMap(({ target }) => (target?.kind === 'datasource' ? target.datasource.columns : [])),
  )
  const words = new Set(links.at(-1)!.parsed!.sql.match(/\w+/g))
  const names = [...new Set(columns.map(({ name }) => name))].sort(
    (a, b) => Number(words.has(b)) - Number(words.has(a)),
  )
  return names.slice(0, MAX_COLUMNS_TRIED)
}

/** What was printed for parameters whose value is our choice. A default is the author's, unless it is empty. */
function printedForUs({ node, trace, parsed }: Link, params: Params) {
  function isOurs({ name, default: usual }: PipeParameter): boolean {
    return Object.hasOwn(params, name) ? params[name] !== usual : usual === ''
  }
  const ours = new Set(
    parametersOf(node)
      .filter(isOurs)
      .map(({ name }) => name),
  )
  return trace.values.flatMap(({ sql, parameters }) =>
    parameters.filter((name) => ours.has(name)).map((name) => ({ name, text: parsed!.sql.slice(sql.from, sql.to) })),
  )
}

/** The parameters that a failure may come from: those whose value it quotes, or any if it is not about the SQL. */
export function suspectsOf(failure: QueryFailure, links: Link[], params: Params): string[] {
  if (LACKING.test(failure.code ?? '')) return []
  const printed = links.flatMap((link) => printedForUs(link, params))
  const message = plainMessage(failure)
  const quoted = printed.filter(({ name, text }) => {
    if (isMadeUpText(params[name])) return message.includes(String(params[name]))
    const bare = text.replace(/^[(['`]+|[)\]'`]+$/g, '')
    return message.includes(`'${bare}'`) || message.includes(`\`${bare}\``)
  })
  const asSyntax = printed.filter(({ text }) => failure.code === 'SYNTAX_ERROR' && /^`?some_/.test(text))
  const others = isFaultOfSql(failure) ? asSyntax : printed
  return [...new Set((quoted.length > 0 ? quoted : others).map(({ name }) => name))]
}
