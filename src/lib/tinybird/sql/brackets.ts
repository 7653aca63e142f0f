/* The forms that the text between a pair of brackets takes in an expression. */
import type { Expression, WindowDefinition } from './expression.ts'
import { isName, isParens, isSymbol, splitAtCommas, wordOf, type Group, type Item } from './items.ts'
import { valueOf } from './lex.ts'

type Parse = (items: Item[]) => Expression

const FRAME_WORD = /^(ORDER|ROWS|RANGE)$/

export function typeText(items: Item[]): string {
  return items.map((item) => (item.type === 'group' ? `(${typeText(item.items)})` : valueOf(item))).join('')
}

export const holdsQuery = (item: Item): boolean =>
  item.type === 'group' && (!!item.query || item.items.some(holdsQuery))

export const listIn = (items: Item[], parse: Parse) =>
  splitAtCommas(items)
    .filter((part) => part.length > 0)
    .map(parse)

export function argumentsIn(brackets: Group, parse: Parse): Expression[] {
  if (brackets.query) return [bracketed(brackets, parse)]
  const [first, second] = brackets.items
  const isDistinct = wordOf(first) === 'DISTINCT' && second !== undefined && second.type !== 'symbol'
  return listIn(isDistinct ? brackets.items.slice(1) : brackets.items, parse)
}

export function bracketed(brackets: Group, parse: Parse): Expression {
  const { from, to, open, query } = brackets
  if (query) return { kind: 'subquery', query, from, to }
  const items = listIn(brackets.items, parse)
  if (open === '{') return { kind: 'unparsed', parts: items, from, to }
  const onlyGroups = open === '(' && items.length === 1 && !isSymbol(brackets.items.at(-1), ',')
  return onlyGroups ? items[0]! : { kind: 'list', items, brackets, from, to }
}

/** The arguments of CAST, if they are `value AS Type` or `value, 'Type'`. */
export function castIn({ items }: Group, parse: Parse): { value: Expression; type: string } | undefined {
  const [value = [], type, more] = splitAtCommas(items)
  if (type) {
    const isWritten = !more && type.length === 1 && type[0]!.type === 'string'
    return isWritten ? { value: parse(value), type: typeText(type).replace(/\s/g, '') } : undefined
  }
  const as = value.findLastIndex((item) => wordOf(item) === 'AS')
  if (as < 0 || value.slice(as).some(holdsQuery)) return undefined
  return { value: parse(value.slice(0, as)), type: typeText(value.slice(as + 1)) }
}

export function windowIn(item: Item | undefined, parse: Parse): WindowDefinition {
  if (!isParens(item)) return { base: isName(item) ? valueOf(item) : undefined, partitionBy: [], rest: [] }
  if (item.query) return { partitionBy: [], rest: [bracketed(item, parse)] }
  const [first] = item.items
  const hasBase = isName(first) && first.word !== 'PARTITION' && !FRAME_WORD.test(first.word)
  const base = hasBase ? valueOf(first) : undefined
  if (wordOf(first) !== 'PARTITION' || wordOf(item.items[1]) !== 'BY')
    return { base, partitionBy: [], rest: listIn(item.items, parse) }
  const frame = item.items.findIndex((each) => FRAME_WORD.test(wordOf(each)))
  const end = frame < 0 ? item.items.length : frame
  return { partitionBy: listIn(item.items.slice(2, end), parse), rest: listIn(item.items.slice(end), parse) }
}
