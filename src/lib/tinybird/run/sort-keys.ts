import type { Range } from '../../finding.ts'
import { applyEdits, type Edit } from '../endpoint/edits.ts'
import {
  endsOperand,
  isName,
  isParens,
  isSymbol,
  readItems,
  splitAtCommas,
  wordOf,
  type Group,
  type Item,
} from '../sql/items.ts'
import { lex, quoteName } from '../sql/lex.ts'
import { parseStatement, type Query, type Select } from '../sql/query.ts'
import { findReferences } from '../sql/references.ts'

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
const DIRECTION = /^((ASC|DESC)(ENDING)?|NULLS|COLLATE)$/
/** With these, a row depends on which other rows there are. */
const ACROSS_ROWS = /^(OVER|DISTINCT|ARRAYJOIN|NEIGHBOR|ROWNUMBERIN\w+|RUNNING(DIFFERENCE\w*|ACCUMULATE|CONCURRENCY))$/

const hasWord = (items: Item[] = [], pattern: RegExp) => items.some((item) => pattern.test(wordOf(item)))
const flatten = (items: Item[]): Item[] => items.flatMap((item) => (item.type === 'group' ? flatten(item.items) : item))
const selectsOf = (query: Query): Select[] =>
  query.parts.flatMap((part) => (part.kind === 'query' ? selectsOf(part) : part))

const hasSetOperator = ({ operators, parts }: Query): boolean =>
  operators.some((word) => word !== 'UNION') || parts.some((part) => part.kind === 'query' && hasSetOperator(part))

function columnsOf({ clauses: { SELECT: items = [] } }: Select): Item[][] {
  const isDistinct = wordOf(items[0]) === 'DISTINCT'
  const start = isDistinct && wordOf(items[1]) === 'ON' ? 3 : Number(isDistinct)
  return splitAtCommas(items.slice(start)).filter((column) => column.length > 0)
}

const starOf = (column: Item[]) =>
  column.find((item, i) => isSymbol(item, '*') && (i === 0 || isSymbol(column[i - 1], '.')))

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

  #textOf = (items: Item[]) => this.#sql.slice(items[0]!.from, items.at(-1)!.to)

  /** The subquery or node that a source stands for. */
  #queryOf(source: Select['sources'][number] | undefined): { query: Query; brackets: Range } | undefined {
    if (source?.group?.query && !source.name) return { query: source.group.query, brackets: source.group }
    const cte = source && this.#references.find((each) => each.source === source)?.cte
    return cte && { query: cte.query, brackets: bracketsAfter(readItems(this.#sql).items, cte.name.to) }
  }

  /** A select with no ORDER BY of its own keeps the order of what it reads first, unless it groups. */
  #sortedInput({ clauses, sources }: Select) {
    if (++this.#visits > MAX_SELECTS) throw new UnknownOrder('the query is recursive or too deep')
    if (clauses.ORDER || clauses.GROUP) return undefined
    const sorted = (source: Select['sources'][number] | undefined) => {
      const input = this.#queryOf(source)
      return input && this.isSorted(input.query) ? input : undefined
    }
    if (sources.some((source) => source.join?.words.some((word) => /^(RIGHT|FULL)$/.test(word)) && sorted(source)))
      throw new UnknownOrder('sorted rows pass through a RIGHT or FULL JOIN')
    return sorted(sources[0])
  }

  isSorted(query = this.#statement.query): boolean {
    return selectsOf(query).some((select) => select.clauses.ORDER ?? this.#sortedInput(select))
  }

  /** The select's columns as expressions, for ORDER BY 2 and ORDER BY ALL. */
  #outputsOf(select: Select): string[] {
    const columns = columnsOf(select)
    if (columns.some((column) => starOf(column) ?? wordOf(column[0]) === 'COLUMNS')) {
      if (selectsOf(this.#statement.query)[0] === select) return this.#columnNames.map(quoteName)
      throw new UnknownOrder('an inner query sorts by position among the columns of a *')
    }
    return columns.map((column) => {
      const last = column.length - 1
      const isBareAlias = endsOperand(column, last - 1) && !hasWord(column, /^(CASE|INTERVAL)$/)
      const hasAlias = isName(column[last]) && (wordOf(column[last - 1]) === 'AS' || isBareAlias)
      return this.#textOf(hasAlias ? column.slice(last) : column)
    })
  }

  #keysOf(select: Select): string[] {
    const { ORDER: items = [] } = select.clauses
    if (items.some((item, i) => wordOf(item) === 'WITH' && wordOf(items[i + 1]) === 'FILL'))
      throw new UnknownOrder('WITH FILL adds rows')
    return splitAtCommas(items).flatMap((element) => {
      const end = element.findIndex((item, i) => DIRECTION.test(wordOf(item)) && endsOperand(element, i - 1))
      const key = end < 0 ? element : element.slice(0, end)
      if (key.length === 0) throw new UnknownOrder('a sort key is missing')
      const text = this.#textOf(key)
      if (/^ALL$/i.test(text)) return this.#outputsOf(select)
      if (flatten(key).some(isName)) return text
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

  #editsOf(select: Select, name: string, dropsLimits: boolean): Edit[] {
    const after = ({ to }: Range, insert: string) => ({ from: to, to, insert })
    const columns = columnsOf(select)
    if (columns.length === 0) throw new UnknownOrder('a SELECT has no columns')
    const addKey = (key: string) => after(columns.at(-1)!.at(-1)!, `, ${key} AS ${name}`)
    const removals = dropsLimits ? this.#limitRemovals(select) : []
    const input = this.#sortedInput(select)
    if (!input) {
      const keys = ['0', ...this.#keysOf(select)].join(', ')
      return [addKey(`concat('${this.#branches++}:', hex(toString(tuple(${keys}))))`), ...removals]
    }
    const { sources, arrayJoins, clauses } = select
    const isRowByRow =
      sources.length === 1 &&
      arrayJoins.length === 0 &&
      !hasWord(
        flatten(
          Object.values(clauses)
            .flat()
            .filter((item) => !clauses.FROM?.includes(item)),
        ),
        ACROSS_ROWS,
      ) &&
      !hasWord(clauses.LIMIT, /^BY$/)
    const innerName = `${name}_`
    const inner = this.write(dropsLimits && isRowByRow, input.query, input.brackets, innerName)
    // A copy of the node, since the statement may read it elsewhere too.
    const { name: table, group, alias } = sources[0]!
    const { from, to } = (table ?? group)!
    return [
      ...columns.flatMap((column) => starOf(column) ?? []).map((star) => after(star, ` EXCEPT (${innerName})`)),
      addKey(innerName),
      { from, to, insert: table && alias === undefined ? `${inner} AS ${table.text}` : inner },
      ...removals,
    ]
  }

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
    const edits = selectsOf(query).flatMap((select) => this.#editsOf(select, name, mayDrop))
    return applyEdits(this.#sql.slice(0, range.to), edits, range.from)
  }
}

/** `columnNames` are the result's. Throws an `UnknownOrder` where the keys cannot be had. */
export function withSortKeys(sql: string, columnNames: string[]): KeyedQuery {
  const writer = new KeyWriter(sql, columnNames)
  const [keyed, unlimited] = [writer.write(false), writer.write(true)]
  return { isSorted: writer.isSorted(), sql: keyed, unlimited: unlimited === keyed ? undefined : unlimited }
}
