import type { Range } from '../../finding.ts'
import { FILTER_CLAUSES, TIME_UNIT } from './keywords.ts'
import { lex, type Token } from './lex.ts'
import type { Query } from './query.ts'

/** What stands between a pair of brackets, brackets included in its range. */
export interface Group extends Range {
  type: 'group'
  open: string
  items: Item[]
  /** Set by the query parser where the group is a subquery. */
  query?: Query
}

export type Item = Token | Group

const MAX_DEPTH = 200
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' }

/** After one of these words an operand must come, so the next word is a name even if it is spelled like a keyword. */
const OPERAND_FOLLOWS = new Set([
  ...FILTER_CLAUSES,
  ...'SELECT DISTINCT WITH FROM JOIN ON USING BY AS'.split(' '),
  ...'AND OR XOR NOT IN IS LIKE ILIKE REGEXP BETWEEN CASE WHEN THEN ELSE INTERVAL OVER DIV MOD'.split(' '),
])

/** The word in capitals, or '' for anything else. */
export const wordOf = (item: Item | undefined) => (item?.type === 'word' ? item.word : '')

export const isSymbol = (item: Item | undefined, text: string) => item?.type === 'symbol' && item.text === text

const COMPARISON = /^(==?|!=|<>|[<>]=?)$/

export const isComparison = (item: Item) => item.type === 'symbol' && COMPARISON.test(item.text)

export const isName = (item: Item | undefined): item is Token => item?.type === 'word' || item?.type === 'quoted'

export const isParens = (item: Item | undefined): item is Group => item?.type === 'group' && item.open === '('

const INFIX = /^(XOR|LIKE|ILIKE|REGEXP|BETWEEN|OVER|DIV|MOD)$/

/** Whether an operator's word, such as `interval` or `mod`, is a column or an alias here. */
function isUsedAsName(items: Item[], i: number): boolean {
  const [before, word, next] = [items[i - 1], wordOf(items[i]), items[i + 1]]
  if (isSymbol(before, '.') || (wordOf(before) === 'AS' && word !== 'AS')) return true
  if (word === 'INTERVAL')
    return !next || wordOf(next) === 'FROM' || (next.type === 'word' && !TIME_UNIT.test(wordOf(items[i + 2])))
  const startsOperand =
    !before ||
    (before.type === 'symbol' && before.text !== '*') ||
    /^(SELECT|DISTINCT|BY|WHERE|AND|OR|ON|FROM|JOIN)$/.test(wordOf(before))
  return INFIX.test(word) && startsOperand
}

/** Whether `items[i]` can be the end of an expression. */
export function endsOperand(items: Item[], i: number): boolean {
  const [before, item] = [items[i - 1], items[i]]
  if (!item) return false
  if (item.type === 'word') return !OPERAND_FOLLOWS.has(item.word) || isUsedAsName(items, i)
  if (item.type !== 'symbol') return true
  const startsColumn =
    !before || isSymbol(before, ',') || isSymbol(before, '.') || /^(SELECT|DISTINCT|ALL)$/.test(wordOf(before))
  return item.text === '*' && (startsColumn || wordOf(items[i + 1]) === 'FROM')
}

export function splitAt(items: Item[], isSeparator: (item: Item, index: number) => boolean): Item[][] {
  const parts: Item[][] = [[]]
  items.forEach((item, i) => (isSeparator(item, i) ? parts.push([]) : parts.at(-1)!.push(item)))
  return items.length > 0 ? parts : []
}

export const splitAtCommas = (items: Item[]) => splitAt(items, (item) => isSymbol(item, ','))

const COMMA: Token = { type: 'symbol', text: ',', word: '', from: 0, to: 0 }

export const joinWithCommas = (lists: Item[][]) => lists.flatMap((items, i) => (i > 0 ? [COMMA, ...items] : items))

/** Tokens without comments, nested by their brackets. `problem` says why the nesting cannot be trusted. */
export function readItems(sql: string): { items: Item[]; problem?: string } {
  const items: Item[] = []
  const open: Group[] = []
  let problem: string | undefined
  for (const token of lex(sql)) {
    if (token.type === 'comment') continue
    const group = open.at(-1)
    const siblings = group?.items ?? items
    const bracket = token.type === 'symbol' && '()[]{}'.includes(token.text) ? token.text : undefined
    if (token.type === 'broken') problem ??= 'a string or comment that never ends'
    if (!bracket) siblings.push(token)
    else if (group && bracket === CLOSERS[group.open]) open.pop()!.to = token.to
    else if (!CLOSERS[bracket]) problem ??= `a ${bracket} that closes nothing`
    else if (open.length === MAX_DEPTH) problem ??= `more than ${MAX_DEPTH} levels of brackets`
    else {
      const inner: Group = { type: 'group', open: bracket, items: [], from: token.from, to: sql.length }
      siblings.push(inner)
      open.push(inner)
    }
  }
  return { items, problem: problem ?? (open[0] && `a ${open[0].open} that is never closed`) }
}
