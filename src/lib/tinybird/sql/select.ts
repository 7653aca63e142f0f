/* The expressions of a SELECT, as trees. Each SELECT is parsed once, when it is first asked for. */
import { argumentsIn } from './brackets.ts'
import { childrenOf, nodesIn, type Expression, type Lambda, type WindowDefinition } from './expression.ts'
import type { Source } from './from.ts'
import { endsOperand, isName, isParens, isSymbol, splitAtCommas, wordOf, type Item } from './items.ts'
import { TIME_UNIT } from './keywords.ts'
import { valueOf, type Token } from './lex.ts'
import { parseExpression, parseList } from './parse-expression.ts'
import type { Query, Select } from './query.ts'

export interface SelectExpressions {
  /** What WITH defines, other than CTEs. */
  with: Expression[]
  distinctOn: Expression[]
  /** `x y` is an alias here, like `x AS y`. */
  columns: Expression[]
  /** One for each source. `args` are those of a table function. */
  joins: { on?: Expression; using: Expression[]; args: Expression[] }[]
  arrayJoins: Expression[]
  prewhere?: Expression
  where?: Expression
  /** Without WITH TOTALS and the like. */
  groupBy: Expression[]
  having?: Expression
  windows: Map<string, WindowDefinition>
  qualify?: Expression
  /** Without ASC, DESC and the like. */
  orderBy: Expression[]
  /** Every node at any depth: of the above, and of LIMIT, WITH FILL and the rest. Those of SETTINGS are left out. */
  nodes: Expression[]
  /** Those of the nodes that are lambdas. */
  lambdas: Lambda[]
}

const ENDS_AN_EXPRESSION = /^(END|NULL|TRUE|FALSE|ASC|DESC)$/
const AFTER_A_KEY = /^((ASC|DESC)(ENDING)?|NULLS|COLLATE|WITH)$/

/** An item of a SELECT list, as its expression and its alias. */
function splitAlias(items: Item[]): [expression: Item[], alias?: Token] {
  const last = items.at(-1)
  if (items.length < 2 || !isName(last)) return [items]
  if (wordOf(items.at(-2)) === 'AS') return [items.slice(0, -2), last]
  const isKeyword = ENDS_AN_EXPRESSION.test(last.word) || TIME_UNIT.test(last.word)
  return endsOperand(items, items.length - 2) && !isKeyword ? [items.slice(0, -1), last] : [items]
}

/** How many items DISTINCT, DISTINCT ON (…), ALL or TOP 10 take. */
function modifierLength([first, second]: Item[]): number {
  if (wordOf(first) === 'DISTINCT') return wordOf(second) === 'ON' ? 3 : 1
  if (wordOf(first) === 'TOP' && second?.type === 'number') return 2
  return wordOf(first) === 'ALL' ? 1 : 0
}

/** The SELECT list as tokens, without DISTINCT and the like. */
export function selectedItems({ clauses: { SELECT: items = [] } }: Select): Item[][] {
  return splitAtCommas(items.slice(modifierLength(items))).filter(({ length }) => length > 0)
}

function parseColumn(items: Item[]): Expression {
  const [value, token] = splitAlias(items)
  // The last name of `* EXCEPT a` or `* REPLACE a AS b` is no alias of the star.
  const isStar = isSymbol(items[0], '*') || (isSymbol(items[1], '.') && isSymbol(items[2], '*'))
  if (!token || isStar || wordOf(items[0]) === 'COLUMNS') return parseExpression(items)
  const { from } = items[0]!
  return { kind: 'alias', value: parseExpression(value), name: valueOf(token), token, from, to: token.to }
}

/** The keys of GROUP BY or ORDER BY, and whatever follows each. */
function parseKeys(items: Item[] = []): { keys: Expression[]; rest: Expression[] } {
  const keys: Expression[] = []
  const rest: Expression[] = []
  for (const key of splitAtCommas(items)) {
    const end = key.findIndex((item, i) => AFTER_A_KEY.test(wordOf(item)) && endsOperand(key, i - 1))
    keys.push(...parseList(end < 0 ? key : key.slice(0, end)))
    if (end >= 0) rest.push(...parseList(key.slice(end + 1)))
  }
  return { keys, rest }
}

/** `name AS (…)` has the form of `name OVER (…)`, and is read as that. */
function parseWindows(items: Item[]): Expression[] {
  return parseList(items.map((item) => (wordOf(item) === 'AS' ? { ...(item as Token), word: 'OVER' } : item)))
}

function parseArguments({ name, group }: Source): Expression[] {
  return name && group ? argumentsIn(group, parseExpression) : []
}

function parse(select: Select): SelectExpressions {
  const { clauses, sources } = select
  const { WITH = [], SELECT = [] } = clauses
  const nodes: Expression[] = []
  /** Each of these helpers also adds what it parses to `nodes`. */
  function list(expressions: Expression[]): Expression[] {
    nodesIn(expressions, nodes)
    return expressions
  }
  const condition = (items: Item[] | undefined) => items && list([parseExpression(items)])[0]
  function keys(items: Item[] | undefined): Expression[] {
    const found = parseKeys(items)
    list([...found.keys, ...found.rest])
    return found.keys
  }
  function windows(items: Item[] | undefined): Map<string, WindowDefinition> {
    const named = new Map<string, WindowDefinition>()
    for (const each of items ? parseWindows(items) : []) {
      const isNamed = each.kind === 'over' && each.value.kind === 'name'
      if (isNamed) named.set(asName(each.value)?.name ?? '', each.window)
      list(isNamed ? childrenOf(each).slice(1) : [each])
    }
    return named
  }

  const parsed: SelectExpressions = {
    with: list(splitAtCommas(WITH).map(parseColumn)),
    distinctOn:
      modifierLength(SELECT) === 3 && isParens(SELECT[2]) ? list(argumentsIn(SELECT[2], parseExpression)) : [],
    columns: list(selectedItems(select).map(parseColumn)),
    joins: sources.map((source) => ({
      args: list(parseArguments(source)),
      using: list(source.join?.using?.map(parseExpression) ?? []),
      on: condition(source.join?.on),
    })),
    arrayJoins: list(select.arrayJoins.map(parseColumn)),
    prewhere: condition(clauses.PREWHERE),
    where: condition(clauses.WHERE),
    groupBy: keys(clauses.GROUP),
    having: condition(clauses.HAVING),
    windows: windows(clauses.WINDOW),
    qualify: condition(clauses.QUALIFY),
    orderBy: keys(clauses.ORDER),
    nodes,
    lambdas: [],
  }
  for (const items of [clauses.LIMIT, clauses.OFFSET, clauses.FORMAT]) if (items) list(parseList(items))
  for (const { unread } of sources) if (unread) list(parseList(unread))
  parsed.lambdas = nodes.filter((node) => node.kind === 'lambda')
  return parsed
}

export function expressionsOf(select: Select): SelectExpressions {
  select.expressions ??= parse(select)
  return select.expressions
}

/** The conditions in a SELECT's ON, PREWHERE, WHERE, HAVING and QUALIFY. */
export function filtersOf(select: Select): Expression[] {
  const { joins, prewhere, where, having, qualify } = expressionsOf(select)
  return [...joins.map(({ on }) => on), prewhere, where, having, qualify].filter((each) => each !== undefined)
}

/** The SELECTs that UNION, INTERSECT and EXCEPT combine. */
export function branchesOf({ parts }: Query): Select[] {
  return parts.flatMap((part) => (part.kind === 'query' ? branchesOf(part) : part))
}

/** Every SELECT at any depth, each after its CTEs and subqueries. */
export function selectsIn(query: Query): Select[] {
  return branchesOf(query).flatMap((select) => {
    const inner = [
      ...select.ctes.map((cte) => cte.query),
      ...select.sources.flatMap(({ name, group }) => (!name && group?.query) || []),
      ...expressionsOf(select).nodes.flatMap((node) => (node.kind === 'subquery' ? node.query : [])),
    ]
    return [...inner.flatMap(selectsIn), select]
  })
}

/** `name` or `qualifier.name`. Undefined for anything else, and for longer paths. */
export function asName(expression: Expression | undefined): { name: string; qualifier?: string } | undefined {
  if (expression?.kind !== 'name' || expression.path.length > 2) return undefined
  const { path } = expression
  return { name: path.at(-1)!, qualifier: path.at(-2) }
}

/** What a column of a SELECT list is called, unless ClickHouse names it after its expression. */
export const outputNameOf = (column: Expression) => (column.kind === 'alias' ? column.name : asName(column)?.name)
