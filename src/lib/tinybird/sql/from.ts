import type { Range } from '../../finding.ts'
import { endsOperand, isName, isParens, isSymbol, splitAtCommas, wordOf, type Group, type Item } from './items.ts'
import { JOIN_WORDS } from './keywords.ts'
import { valueOf, type Token } from './lex.ts'

export interface Join {
  /** The words before JOIN, such as LEFT and ANY. A comma is CROSS. */
  words: string[]
  on?: Item[]
  using?: Item[][]
}

/** One thing that FROM or JOIN reads: a table, a subquery or a table function. */
export interface Source extends Range {
  name?: Token
  database?: string
  /** A subquery; with `name`, the arguments of a table function. */
  group?: Group
  alias?: string
  final?: Token
  /** Absent on the first source. */
  join?: Join
  /** What follows the table and was not understood. */
  unread?: Item[]
}

export interface FromClause {
  sources: Source[]
  /** Each expression of ARRAY JOIN, with its alias. */
  arrayJoins: Item[][]
}

const NOT_AN_ALIAS = new Set(['FINAL', 'SAMPLE', 'ON', 'USING'])

/** The words of the join that starts at `i`, up to JOIN. */
function joinAt(items: Item[], i: number): string[] | undefined {
  if (!endsOperand(items, i - 1)) return undefined
  let end = i
  while (end < i + 6 && JOIN_WORDS.includes(wordOf(items[end]))) end++
  return wordOf(items[end]) === 'JOIN' ? items.slice(i, end).map(wordOf) : undefined
}

function parseSource(items: Item[], words: string[] | undefined, problems: string[]): Source | undefined {
  const [first] = items
  const source: Source = { from: first?.from ?? 0, to: 0, join: words && { words } }
  let i = 0
  if (isName(first)) {
    const isQualified = isSymbol(items[1], '.') && isName(items[2])
    if (isQualified) source.database = valueOf(first)
    source.name = items[isQualified ? 2 : 0] as Token
    i = isQualified ? 3 : 1
  }
  const group = items[i]
  if (isParens(group)) {
    source.group = group
    i++
  }
  if (!source.name && !source.group?.query) {
    problems.push('a FROM or JOIN that names no table')
    return undefined
  }
  source.to = items[i - 1]!.to

  for (; i < items.length; i++) {
    const [item, word, next] = [items[i], wordOf(items[i]), items[i + 1]]
    if (word === 'FINAL') source.final = item as Token
    else if (word === 'AS' && isName(next) && source.alias === undefined) {
      source.alias = valueOf(next)
      i++
    } else if (isName(item) && !NOT_AN_ALIAS.has(word) && source.alias === undefined) source.alias = valueOf(item)
    else if (word === 'SAMPLE') while (items[i + 1] && !isName(items[i + 1])) i++
    else if (word === 'ON' && source.join) return { ...source, join: { ...source.join, on: items.slice(i + 1) } }
    else if (word === 'USING' && source.join) {
      const columns = isParens(next) && i + 2 === items.length ? next.items : items.slice(i + 1)
      return { ...source, join: { ...source.join, using: splitAtCommas(columns) } }
    } else {
      problems.push(`"${item?.type === 'group' ? item.open : item?.text}" after a table`)
      source.unread = items.slice(i)
      break
    }
  }
  return source
}

export function parseFrom(items: Item[] | undefined, problems: string[]): FromClause {
  const clause: FromClause = { sources: [], arrayJoins: [] }
  if (!items) return clause
  let words: string[] | undefined
  let start = 0
  // In `USING a, b` and `ARRAY JOIN a, b`, a comma starts no new table.
  let isInList = false
  for (let i = 0; i <= items.length; i++) {
    isInList ||= wordOf(items[i]) === 'USING' && !isParens(items[i + 1])
    const join = joinAt(items, i)
    if (i < items.length && !join && (isInList || !isSymbol(items[i], ','))) continue
    const part = items.slice(start, i)
    if (words?.includes('ARRAY')) clause.arrayJoins.push(...splitAtCommas(part))
    else {
      const source = parseSource(part, words, problems)
      if (source) clause.sources.push(source)
    }
    words = join ?? ['CROSS']
    isInList = words.includes('ARRAY')
    i += join?.length ?? 0
    start = i + 1
  }
  return clause
}
