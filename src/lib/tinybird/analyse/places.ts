/* From what ClickHouse says of a rendered node to a place in its template. */
import type { Location, Range } from '../../finding.ts'
import { locate } from '../datafile/source.ts'
import type { Link } from '../endpoint/chain.ts'
import type { QueryFailure } from '../run/types.ts'
import { lexWithoutComments, valueOf, type Token } from '../sql/lex.ts'
import { syntaxErrorIn } from './failures.ts'

/** Messages name an operator by its function. */
const OPERATORS = new Map([
  ['plus', ['+']],
  ['minus', ['-']],
  ['multiply', ['*']],
  ['divide', ['/']],
  ['modulo', ['%']],
  ['equals', ['=']],
  ['notEquals', ['!=', '<>']],
  ['less', ['<']],
  ['greater', ['>']],
  ['lessOrEquals', ['<=']],
  ['greaterOrEquals', ['>=']],
])

/** `'name'`, `__table1.name`, `function name` and `family: Name`. */
const NAME_PATTERNS = [/[`']([^`']+)[`']/g, /__table\d+\.(\w+)/g, /[Ff]unction (\w+)/g, /family: (\w+)/g]

/** The names in a message, the most telling first. */
export function namesIn(message: string): string[] {
  const text = message.replace(/Maybe you meant.*/s, '')
  return NAME_PATTERNS.flatMap((pattern) => [...text.matchAll(pattern)].map(([, name]) => name!))
}

export const tokensOf = ({ parsed }: Link) => lexWithoutComments(parsed!.sql)

/** Where a name is used: with its own qualifier if anywhere, else with any, else in a string or after AS. */
function usesOf(name: string, tokens: Token[]): Token[] {
  const parts = name.split('.')
  const spellings = OPERATORS.get(name) ?? [name, parts.at(-1)]
  const uses = tokens.flatMap((token, i) => {
    if (!spellings.includes(valueOf(token))) return []
    const qualifier = tokens[i - 1]?.text === '.' ? tokens[i - 2] : undefined
    return {
      token,
      isAfterAs: tokens[i - 1]?.word === 'AS',
      isExact: (qualifier && valueOf(qualifier)) === parts.at(-2),
    }
  })
  const asName = uses.filter(({ token, isAfterAs }) => token.type !== 'string' && !isAfterAs)
  const exact = asName.filter(({ isExact }) => isExact)
  const best = [exact, asName].find((each) => each.length > 0) ?? uses
  return best.map(({ token }) => token)
}

/** Where a piece of a node's rendered SQL was written. */
export function sourceOf({ node, trace }: Link, { from, to }: Range): Location {
  const isAround = ({ sql }: { sql: Range }) => sql.from <= from && from < sql.to
  const text = trace.texts.find(isAround)
  if (!text) return locate(node.map, trace.values.find(isAround)?.tag ?? { from: 0, to: 0 })
  const shift = text.source.from - text.sql.from
  return locate(node.map, { from: from + shift, to: Math.min(to + shift, text.source.to) })
}

/** Where a node names a column of its result. */
export function placeOfColumn(link: Link, name: string): Location {
  const tokens = tokensOf(link)
  const alias = tokens.findLast((token, i) => valueOf(token) === name && tokens[i - 1]?.word === 'AS')
  const range = alias ?? usesOf(name, tokens)[0]
  return range ? sourceOf(link, range) : link.node.location
}

/** The token at which parsing stopped. ClickHouse quotes the SQL from there on, even past the node's end. */
export function tokenOfSyntaxError(link: Link, failure: QueryFailure): Token | undefined {
  const tokens = tokensOf(link)
  const rest = syntaxErrorIn(failure)?.rest
  if (rest === undefined) return tokens.at(-1)
  const { sql } = link.parsed!
  const sharedLength = ({ from }: Token) => {
    let length = 0
    while (length < rest.length && sql[from + length] === rest[length]) length++
    return length
  }
  const starts = tokens.filter(({ text }) => rest.startsWith(text))
  return starts.sort((a, b) => sharedLength(b) - sharedLength(a))[0]
}

/** A message with no name in it may still say "in ORDER BY keys". */
function placeOfClause(link: Link, message: string): Location | undefined {
  const clause = /\b(ORDER|GROUP|LIMIT|PREWHERE|WHERE|HAVING|JOIN|UNION|FINAL)\b/.exec(message)?.[1]
  const keyword = clause && tokensOf(link).findLast(({ word }) => word === clause)
  return keyword ? sourceOf(link, keyword) : undefined
}

/** Where the name that ClickHouse complains of stands, or else its clause, or else the node. */
export function placeOfFailure(link: Link, failure: QueryFailure): Location {
  if (failure.code === 'SYNTAX_ERROR') {
    const token = tokenOfSyntaxError(link, failure)
    return token ? sourceOf(link, token) : link.node.location
  }
  const tokens = tokensOf(link)
  const placesByName = namesIn(failure.error).map((name) => usesOf(name, tokens).map((use) => sourceOf(link, use)))
  const [first = [], ...others] = placesByName.filter((places) => places.length > 0)
  // Of the first name's uses, the likeliest shares its line with the most other names.
  const namesBeside = (place: Location) =>
    others.filter((places) => places.some(({ file, line }) => file === place.file && line === place.line)).length
  const [likeliest] = first.toSorted((a, b) => namesBeside(b) - namesBeside(a))
  return likeliest ?? placeOfClause(link, failure.error) ?? link.node.location
}
