import { endsOperand, isName, isSymbol, wordOf } from '../../sql/items.ts'
import { lex, type Token } from '../../sql/lex.ts'
import { CLAUSES, FILTER_CLAUSES, SET_OPERATORS } from '../../sql/keywords.ts'
import { CannotFollow, type Cause } from '../cause.ts'
import {
  NeedsExpansion,
  PLACEHOLDER,
  type CollapsedBlock,
  type Placeholder,
  type Placeholders,
} from '../placeholders.ts'

/** The words that end a condition or a list item, and those after which one starts. */
const MAY_FOLLOW = new Set([
  ...CLAUSES.filter((word) => word !== 'SELECT'),
  ...SET_OPERATORS,
  ...'JOIN GLOBAL INNER LEFT RIGHT FULL CROSS ARRAY ANY ASOF AND OR THEN'.split(' '),
])
const MAY_PRECEDE = new Set([...FILTER_CLAUSES, ...'SELECT DISTINCT WITH BY ON AND OR WHEN'.split(' ')])
/** Any other word ends the whole list or condition, so it counts as looser than these. */
const LOOSEST_FIRST = [',', 'OR', 'AND']

const MINUS_BEFORE_TAG: Cause = {
  code: 'minus-before-tag',
  message: 'A negative number after this minus sign would start a comment.',
  fix: 'Put a space after the minus sign.',
}

const tagInside = (place: string): Cause => ({
  code: 'tag-inside-text',
  message: `A tag is printed inside a ${place}, where the caller can change what the SQL means.`,
  fix: 'Let the tag stand alone: it prints its own quotes, and concat() joins texts.',
})

/** Line breaks in values are escaped, so no value can leave a line comment. A number can't leave a string. */
function isHarmlessIn({ type, text }: Token, placeholder: Placeholder): boolean {
  if (type === 'comment') return !text.startsWith('/*')
  return type === 'string' && placeholder.kind === 'value' && placeholder.isBare === true
}

const mayBeNegative = (placeholder: Placeholder | undefined) =>
  placeholder?.kind === 'derived' || (placeholder?.kind === 'value' && !placeholder.isUnsigned)

/** Only a placeholder that is a token of its own is what it claims to be. */
export function checkStandsAlone(token: Token, placeholders: Placeholders) {
  const { type, text, from } = token
  if (text.length === 1) return
  for (const character of text.match(PLACEHOLDER) ?? []) {
    const placeholder = placeholders.read(character)!
    if (placeholder.kind === 'block') throw new NeedsExpansion(placeholder)
    if (isHarmlessIn(token, placeholder)) continue
    const place = type === 'word' || type === 'quoted' ? 'name' : 'string or comment'
    const at = from + text.indexOf(character)
    throw new CannotFollow(tagInside(place), { from: at, to: at + 1 })
  }
}

/** With the block absent, its neighbours meet. With it present, a neighbour that binds tighter takes only part of it. */
function isSeparated({ text, leads }: NonNullable<CollapsedBlock['separator']>, neighbour: Token | undefined): boolean {
  if (!neighbour) return true
  if (neighbour.type === 'symbol') return (leads ? ',)];' : ',([').includes(neighbour.text)
  const word = wordOf(neighbour)
  const isBoundary = (leads ? MAY_FOLLOW : MAY_PRECEDE).has(word)
  const bindsTighter = LOOSEST_FIRST.indexOf(word) > LOOSEST_FIRST.indexOf(text)
  return isBoundary && !bindsTighter
}

/** Whether the block may hold the name or the arguments of a call whose other half is outside it. */
function maySplitCall({ names, isOpenEnded, mayOpenCall }: CollapsedBlock, tokens: Token[], i: number): boolean {
  const isAfterName = isName(tokens[i - 1]) && endsOperand(tokens, i - 1)
  const mayEndInName = isAfterName || isOpenEnded || [...names].some((name) => name.toUpperCase() !== 'NOT')
  return (isAfterName && mayOpenCall) || (mayEndInName && isSymbol(tokens[i + 1], '('))
}

/** Throws where a placeholder can't be trusted to stay within its token: `NeedsExpansion` or `CannotFollow`. */
export function checkPlacement(sql: string, placeholders: Placeholders) {
  const all = lex(sql)
  for (const token of all) checkStandsAlone(token, placeholders)
  const tokens = all.filter(({ type }) => type !== 'comment')
  for (const [i, token] of tokens.entries()) {
    const placeholder = placeholders.of(token)
    const before = sql[token.from - 1] ?? ' '
    if (before === '-' && mayBeNegative(placeholder)) throw new CannotFollow(MINUS_BEFORE_TAG, token)
    if (placeholder?.kind !== 'block') continue
    const { separator } = placeholder
    const mayStartComment = '-/#'.includes(before)
    const neighbour = tokens[separator?.leads ? i + 1 : i - 1]
    const isSafe = separator
      ? isSeparated(separator, neighbour)
      : !mayStartComment && !maySplitCall(placeholder, tokens, i)
    if (!isSafe) throw new NeedsExpansion(placeholder)
  }
}
