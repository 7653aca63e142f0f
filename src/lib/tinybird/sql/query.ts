import { parseFrom, type FromClause } from './from.ts'
import {
  endsOperand,
  isName,
  isParens,
  isSymbol,
  joinWithCommas,
  readItems,
  splitAtCommas,
  wordOf,
  type Item,
} from './items.ts'
import { CLAUSES, FILTER_CLAUSES, SET_OPERATORS, type ClauseName } from './keywords.ts'
import type { Token } from './lex.ts'
import type { SelectExpressions } from './select.ts'

/** Selects joined by UNION, INTERSECT or EXCEPT. */
export interface Query {
  kind: 'query'
  parts: (Select | Query)[]
  /** One fewer than the parts. */
  operators: string[]
}

export interface Cte {
  name: Token
  query: Query
}

/** The clauses are told apart; `expressionsOf` in select.ts parses what is in them, on first need. */
export interface Select extends FromClause {
  kind: 'select'
  ctes: Cte[]
  isRecursive: boolean
  /** Without their keywords. `WITH` holds only what is not a CTE. */
  clauses: Partial<Record<ClauseName, Item[]>>
  /** Where `expressionsOf` keeps its result. */
  expressions?: SelectExpressions
}

export interface Statement {
  query: Query
  /** Where the query ends, before a trailing FORMAT or semicolon. */
  end: number
  /** What was not understood. The query is then a best effort. */
  problems: string[]
}

const CLAUSE_NAMES = new Set<string>(CLAUSES)
const MAY_REPEAT = /^(LIMIT|OFFSET|SETTINGS)$/
const STARTERS = new Set(['SELECT', 'WITH', 'FROM'])

function isSetOperator(items: Item[], i: number): boolean {
  if (!SET_OPERATORS.includes(wordOf(items[i]))) return false
  const next = items[/^(ALL|DISTINCT)$/.test(wordOf(items[i + 1])) ? i + 2 : i + 1]
  // `* EXCEPT (a, b)` leaves out columns.
  return next !== undefined && (isParens(next) ? startsQuery(next.items) : /^(SELECT|WITH)$/.test(wordOf(next)))
}

function startsQuery(items: Item[]): boolean {
  const [first, second] = items
  if (isParens(first)) return (items.length === 1 || isSetOperator(items, 1)) && startsQuery(first.items)
  const word = wordOf(first)
  return word === 'FROM'
    ? items.some((item) => wordOf(item) === 'SELECT')
    : STARTERS.has(word) && !isSymbol(second, ',')
}

/** ClickHouse allows `SELECT a, FROM t`. In `SELECT a, from FROM t`, the first `from` is a column. */
function isFromAfterComma(items: Item[], i: number): boolean {
  const next = items[i + 1]
  const isTableNext = next !== undefined && next.type !== 'symbol' && !/^(FROM|AS)$/.test(wordOf(next))
  return wordOf(items[i]) === 'FROM' && isSymbol(items[i - 1], ',') && isTableNext
}

/** ClickHouse reserves no word, so `limit` or `format` starts a clause only where an expression has just ended. */
function clauseAt(items: Item[], i: number, current: ClauseName | undefined): ClauseName | undefined {
  const word = wordOf(items[i]) as ClauseName
  if (!CLAUSE_NAMES.has(word)) return undefined
  if (i === 0) return word
  // Later in a SELECT, these belong to forms such as `WITH FILL FROM 1`.
  if (word === 'WITH') return current ? undefined : word
  if (word === 'FROM' && current !== 'SELECT' && current !== 'WITH') return undefined
  if (!endsOperand(items, i - 1) && !isFromAfterComma(items, i)) return undefined
  const next = items[i + 1]
  if (word === 'GROUP' || word === 'ORDER') return wordOf(next) === 'BY' ? word : undefined
  return next && !isSymbol(next, ',') ? word : undefined
}

/** `name AS (query)` or `name AS MATERIALIZED (query)` */
function asCte([name, as, ...rest]: Item[]): Cte | undefined {
  const [body, more] = wordOf(rest[0]) === 'MATERIALIZED' ? rest.slice(1) : rest
  if (!isName(name) || wordOf(as) !== 'AS' || !isParens(body) || more) return undefined
  return body.query && { name, query: body.query }
}

/** Moves the CTEs out of the WITH clause. */
function parseWith(select: Select, items: Item[]) {
  select.isRecursive = wordOf(items[0]) === 'RECURSIVE' && isName(items[1]) && wordOf(items[1]) !== 'AS'
  const others: Item[][] = []
  for (const element of splitAtCommas(select.isRecursive ? items.slice(1) : items)) {
    const cte = asCte(element)
    if (cte) select.ctes.push(cte)
    else others.push(element)
  }
  select.clauses.WITH = joinWithCommas(others)
}

function parseSelect(items: Item[], problems: string[]): Select {
  const clauses: Select['clauses'] = {}
  let current: ClauseName | undefined
  for (let i = 0; i < items.length; i++) {
    const clause = clauseAt(items, i, current)
    if (clause) {
      if (clauses[clause] && !MAY_REPEAT.test(clause)) problems.push(`a second ${clause}`)
      // The outline of a template can have the WHERE of two branches. Each stays a condition of its own.
      if (FILTER_CLAUSES.includes(clause)) clauses[clause]?.push({ ...(items[i] as Token), word: 'AND' })
      current = clause
      clauses[clause] ??= []
      if (clause === 'GROUP' || clause === 'ORDER') i++
    } else if (current) clauses[current]!.push(items[i]!)
    else if (i === 0) problems.push('a statement that is not a SELECT')
  }
  if (!clauses.SELECT?.length) problems.push('a SELECT without columns')
  const select: Select = { kind: 'select', ctes: [], isRecursive: false, clauses, ...parseFrom(clauses.FROM, problems) }
  if (clauses.WITH) parseWith(select, clauses.WITH)
  return select
}

/** Parses each group that is a subquery, at any depth, and notes it on the group. */
function findSubqueries(items: Item[], problems: string[]) {
  for (const item of items) {
    if (item.type !== 'group') continue
    if (item.open === '(' && startsQuery(item.items)) item.query = parseQuery(item.items, problems)
    else {
      if (item.items.some((inner) => wordOf(inner) === 'SELECT')) problems.push('a SELECT in an unusual place')
      findSubqueries(item.items, problems)
    }
  }
}

function parseQuery(items: Item[], problems: string[]): Query {
  findSubqueries(items, problems)
  const query: Query = { kind: 'query', parts: [], operators: [] }
  let start = 0
  for (let i = 0; i <= items.length; i++) {
    if (i < items.length && !isSetOperator(items, i)) continue
    const part = items.slice(start, i)
    const [first] = part
    const nested = isParens(first) ? first.query : undefined
    if (nested && part.length > 1) problems.push('clauses after a query in brackets')
    query.parts.push(nested ?? parseSelect(part, problems))
    if (i < items.length) query.operators.push(wordOf(items[i]))
    if (/^(ALL|DISTINCT)$/.test(wordOf(items[i + 1]))) i++
    start = i + 1
  }
  return query
}

/** In `ORDER BY format DESC` and `FROM t format FINAL`, `format` is a name. */
function endsWithFormat(items: Item[]): boolean {
  const last = items.at(-1)
  const isFormatName = isName(last) && !/^(ASC|DESC|FINAL|END)$/.test(last.word)
  return wordOf(items.at(-2)) === 'FORMAT' && isFormatName && endsOperand(items, items.length - 3)
}

/** Reads the structure of any text. It is no validator: SQL that it reads without problems may still be wrong. */
export function parseStatement(sql: string): Statement {
  const { items, problem } = readItems(sql)
  const problems = problem ? [problem] : []
  const { length } = items
  while (isSymbol(items.at(-1), ';')) items.pop()
  if (endsWithFormat(items)) items.length -= 2
  if (items.some((item) => isSymbol(item, ';'))) problems.push('more than one statement')
  const end = items.length < length ? (items.at(-1)?.to ?? 0) : sql.length
  return { query: parseQuery(items, problems), end, problems }
}
