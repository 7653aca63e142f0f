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

const MAX_JOIN_WORDS = 6

/** The words of the join that starts at `i`, up to JOIN. */
function joinAt(items: Item[], i: number): string[] | undefined {
  if (!endsOperand(items, i - 1)) return undefined
  let end = i
  while (end < i + MAX_JOIN_WORDS && JOIN_WORDS.includes(wordOf(items[end]))) end++
  return wordOf(items[end]) === 'JOIN' ? items.slice(i, end).map(wordOf) : undefined
}

/** `name`, `database.name`, `(subquery)` or `function(arguments)`, and the items after it. */
function parseTable(items: Item[]): { table: Source; rest: Item[] } | undefined {
  const [first, dot, second] = items
  const table: Source = { from: first?.from ?? 0, to: 0 }
  let length = 0
  if (isName(first) && isSymbol(dot, '.') && isName(second)) {
    table.database = valueOf(first)
    table.name = second
    length = 3
  } else if (isName(first)) {
    table.name = first
    length = 1
  }
  const group = items[length]
  if (isParens(group)) {
    table.group = group
    length++
  }
  if (!table.name && !table.group?.query) return undefined
  table.to = items[length - 1]!.to
  return { table, rest: items.slice(length) }
}

/** Notes the alias and FINAL, skips SAMPLE, and returns what is left. */
function takeModifiers(source: Source, items: Item[]): Item[] {
  let i = 0
  for (; i < items.length; i++) {
    const [item, next] = [items[i], items[i + 1]]
    const word = wordOf(item)
    const mayBeAlias = source.alias === undefined
    if (word === 'FINAL') source.final = item as Token
    else if (word === 'SAMPLE') while (items[i + 1] && !isName(items[i + 1])) i++
    else if (mayBeAlias && word === 'AS' && isName(next)) {
      source.alias = valueOf(next)
      i++
    } else if (mayBeAlias && isName(item) && word !== 'ON' && word !== 'USING') source.alias = valueOf(item)
    else break
  }
  return items.slice(i)
}

/** `words` are those of its join. The first source has none. */
function parseSource(items: Item[], words: string[] | undefined, problems: string[]): Source | undefined {
  const parsed = parseTable(items)
  if (!parsed) {
    problems.push('a FROM or JOIN that names no table')
    return undefined
  }
  const source = parsed.table
  source.join = words && { words }
  const [first, ...condition] = takeModifiers(source, parsed.rest)
  if (!first) return source
  if (source.join && wordOf(first) === 'ON') source.join.on = condition
  else if (source.join && wordOf(first) === 'USING') {
    const [brackets, more] = condition
    source.join.using = splitAtCommas(isParens(brackets) && !more ? brackets.items : condition)
  } else {
    problems.push(`"${first.type === 'group' ? first.open : first.text}" after a table`)
    source.unread = [first, ...condition]
  }
  return source
}

/** Cuts the clause at each JOIN, and at each comma that stands for CROSS JOIN. */
function splitAtJoins(items: Item[]): { words?: string[]; items: Item[] }[] {
  const parts: { words?: string[]; items: Item[] }[] = [{ items: [] }]
  // In `USING a, b` and `ARRAY JOIN a, b`, a comma starts no new table.
  let isInList = false
  for (let i = 0; i < items.length; i++) {
    const item = items[i]!
    const words = joinAt(items, i)
    if (words) {
      parts.push({ words, items: [] })
      isInList = words.includes('ARRAY')
      i += words.length
    } else if (isSymbol(item, ',') && !isInList) parts.push({ words: ['CROSS'], items: [] })
    else {
      parts.at(-1)!.items.push(item)
      isInList ||= wordOf(item) === 'USING' && !isParens(items[i + 1])
    }
  }
  return parts
}

export function parseFrom(items: Item[] | undefined, problems: string[]): FromClause {
  const clause: FromClause = { sources: [], arrayJoins: [] }
  for (const part of items ? splitAtJoins(items) : []) {
    if (part.words?.includes('ARRAY')) {
      clause.arrayJoins.push(...splitAtCommas(part.items))
      continue
    }
    const source = parseSource(part.items, part.words, problems)
    if (source) clause.sources.push(source)
  }
  return clause
}
