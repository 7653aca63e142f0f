import type { Range } from '../../finding.ts'
import { applyEdits, type Edit } from '../endpoint/edits.ts'
import { nodesIn, type Expression } from '../sql/expression.ts'
import type { Source } from '../sql/from.ts'
import { isParens, readItems, wordOf, type Group, type Item } from '../sql/items.ts'
import { lex, quoteName } from '../sql/lex.ts'
import { parseStatement, type Query, type Select } from '../sql/query.ts'
import { findReferences } from '../sql/references.ts'
import { branchesOf, expressionsOf, selectedItems } from '../sql/select.ts'

/** Its message completes "The ties are unknown, since …". */
export class UnknownOrder extends Error {}

export const SORT_KEY = '_sort_key'

export interface KeyedQuery {
  /** Whether any ORDER BY decides the order of the result. */
  isSorted: boolean
  /** The query with a last column `BRANCH:KEY`. Rows tie where it is equal; the branches of a UNION ALL may mix. */
  sql: string
  /** The same without the LIMITs that choose among tied rows, if it has any. */
  unlimited?: string
}

const MAX_SELECTS = 1000
/** With these functions, a row depends on which other rows there are. */
const ACROSS_ROWS = /^(arrayJoin|neighbor|rowNumberIn\w+|running[A-Z]\w+)$/i

const hasWord = (items: Item[] = [], pattern: RegExp) => items.some((item) => pattern.test(wordOf(item)))
const insertAfter = ({ to }: Range, insert: string): Edit => ({ from: to, to, insert })

const hasSetOperator = ({ operators, parts }: Query): boolean =>
  operators.some((word) => word !== 'UNION') || parts.some((part) => part.kind === 'query' && hasSetOperator(part))

const looksAcrossRows = (node: Expression) =>
  node.kind === 'over' || (node.kind === 'call' && ACROSS_ROWS.test(node.name))

/** Whether each row that it gives comes from one row that it reads, whatever the other rows are. */
function isRowByRow(select: Select): boolean {
  const { sources, arrayJoins, clauses } = select
  if (sources.length !== 1 || arrayJoins.length > 0) return false
  if (wordOf(clauses.SELECT?.[0]) === 'DISTINCT' || hasWord(clauses.LIMIT, /^BY$/)) return false
  return !expressionsOf(select).nodes.some(looksAcrossRows)
}

/** The `*` of each `*` and `table.*` among the columns. */
const starsOf = (select: Select) =>
  selectedItems(select).flatMap((items, i) => {
    const isStar = expressionsOf(select).columns[i]!.kind === 'star'
    return (isStar && items.find((item) => item.type === 'symbol' && item.text === '*')) || []
  })

function bracketsAfter(items: Item[], position: number): Group {
  const group = items.find((item): item is Group => isParens(item) && item.to > position)!
  return group.from >= position ? group : bracketsAfter(group.items, position)
}

/** Rewrites a statement so that ClickHouse itself gives each row's sort key. */
class KeyWriter {
  readonly #sql: string
  readonly #columnNames: string[]
  readonly #statement
  readonly #references
  #visits = 0
  #branches = 0

  constructor(sql: string, columnNames: string[]) {
    this.#sql = sql
    this.#columnNames = columnNames
    this.#statement = parseStatement(sql)
    const [problem] = this.#statement.problems
    if (problem) throw new UnknownOrder(`the SQL has ${problem}`)
    this.#references = findReferences(this.#statement.query).references
  }

  #textOf = ({ from, to }: Range) => this.#sql.slice(from, to)

  /** The subquery or node that a source stands for. */
  #queryOf(source: Source | undefined): { query: Query; brackets: Range } | undefined {
    if (source?.group?.query && !source.name) return { query: source.group.query, brackets: source.group }
    const cte = source && this.#references.find((each) => each.source === source)?.cte
    return cte && { query: cte.query, brackets: bracketsAfter(readItems(this.#sql).items, cte.name.to) }
  }

  /** A select with no ORDER BY of its own keeps the order of what it reads first, unless it groups. */
  #sortedInput({ clauses, sources }: Select) {
    if (++this.#visits > MAX_SELECTS) throw new UnknownOrder('the query is recursive or too deep')
    if (clauses.ORDER || clauses.GROUP) return undefined
    const sorted = (source: Source | undefined) => {
      const input = this.#queryOf(source)
      return input && this.isSorted(input.query) ? input : undefined
    }
    if (sources.some((source) => source.join?.words.some((word) => /^(RIGHT|FULL)$/.test(word)) && sorted(source)))
      throw new UnknownOrder('sorted rows pass through a RIGHT or FULL JOIN')
    return sorted(sources[0])
  }

  isSorted(query = this.#statement.query): boolean {
    return branchesOf(query).some((select) => select.clauses.ORDER ?? this.#sortedInput(select))
  }

  /** The select's columns as expressions, for ORDER BY 2 and ORDER BY ALL. */
  #outputsOf(select: Select): string[] {
    const { columns } = expressionsOf(select)
    if (columns.every(({ kind }) => kind !== 'star'))
      return columns.map((column) => this.#textOf(column.kind === 'alias' ? column.token : column))
    if (branchesOf(this.#statement.query)[0] === select) return this.#columnNames.map(quoteName)
    throw new UnknownOrder('an inner query sorts by position among the columns of a *')
  }

  #keysOf(select: Select): string[] {
    const { ORDER: items = [] } = select.clauses
    if (items.some((item, i) => wordOf(item) === 'WITH' && wordOf(items[i + 1]) === 'FILL'))
      throw new UnknownOrder('WITH FILL adds rows')
    return expressionsOf(select).orderBy.flatMap((key) => {
      const text = this.#textOf(key)
      if (/^ALL$/i.test(text)) return this.#outputsOf(select)
      if (nodesIn([key]).some(({ kind }) => kind === 'name' || kind === 'call' || kind === 'subquery')) return text
      const column = /^\d+$/.test(text) ? this.#outputsOf(select)[Number(text) - 1] : undefined
      if (column === undefined) throw new UnknownOrder(`it sorts by ${text}`)
      return column
    })
  }

  #limitRemovals({ clauses: { LIMIT, OFFSET } }: Select): Edit[] {
    if (hasWord([...(LIMIT ?? []), ...(OFFSET ?? [])], /^(BY|TIES)$/)) return []
    return [LIMIT, OFFSET].flatMap((items) => {
      if (!items?.[0]) return []
      const keyword = lex(this.#sql.slice(0, items[0].from)).findLast(({ type }) => type !== 'comment')!
      return { from: keyword.from, to: items.at(-1)!.to, insert: '' }
    })
  }

  /** Adds the key to one SELECT, as the column `name`. */
  #editsOf(select: Select, name: string, dropsLimits: boolean): Edit[] {
    const endOfColumns = selectedItems(select).at(-1)?.at(-1)
    if (!endOfColumns) throw new UnknownOrder('a SELECT has no columns')
    const addKey = (key: string) => insertAfter(endOfColumns, `, ${key} AS ${name}`)
    const removals = dropsLimits ? this.#limitRemovals(select) : []
    const input = this.#sortedInput(select)
    if (!input) {
      const branch = this.#branches++
      const keys = ['0', ...this.#keysOf(select)].join(', ')
      return [addKey(`concat('${branch}:', hex(toString(tuple(${keys}))))`), ...removals]
    }

    // The key comes from the sorted input. It gets a copy, since the statement may read that node elsewhere too.
    const innerName = `${name}_`
    const inner = this.write(dropsLimits && isRowByRow(select), input.query, input.brackets, innerName)
    const { name: table, group, alias } = select.sources[0]!
    const { from, to } = (table ?? group)!
    return [
      ...starsOf(select).map((star) => insertAfter(star, ` EXCEPT (${innerName})`)),
      addKey(innerName),
      { from, to, insert: table && alias === undefined ? `${inner} AS ${table.text}` : inner },
      ...removals,
    ]
  }

  /** A query's text with the key as its last column. By default, the whole statement's. */
  write(
    dropsLimits: boolean,
    query = this.#statement.query,
    range: Range = { from: 0, to: this.#statement.end },
    name = SORT_KEY,
  ): string {
    if (name === SORT_KEY) this.#branches = 0
    // A key column would change which rows these take for equal.
    if (hasSetOperator(query) && this.isSorted(query))
      throw new UnknownOrder('sorted rows pass through INTERSECT or EXCEPT')
    const mayDrop = dropsLimits && !hasSetOperator(query)
    const edits = branchesOf(query).flatMap((select) => this.#editsOf(select, name, mayDrop))
    return applyEdits(this.#sql.slice(0, range.to), edits, range.from)
  }
}

/** `columnNames` are the result's. Throws an `UnknownOrder` where the keys cannot be had. */
export function withSortKeys(sql: string, columnNames: string[]): KeyedQuery {
  const writer = new KeyWriter(sql, columnNames)
  const [keyed, unlimited] = [writer.write(false), writer.write(true)]
  return { isSorted: writer.isSorted(), sql: keyed, unlimited: unlimited === keyed ? undefined : unlimited }
}
