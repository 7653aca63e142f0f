/* `x IN name` reads a table without a FROM. This works on tokens, since the text of a block is seldom an expression. */
import { isName, isParens, isSymbol, wordOf, type Item } from '../../sql/items.ts'
import { valueOf, type Token } from '../../sql/lex.ts'
import { isInFunction, setAfterIn } from '../../sql/references.ts'
import type { Cause } from '../cause.ts'
import type { CollapsedBlock, Placeholders } from '../placeholders.ts'
import { SCALAR_FUNCTIONS } from './functions.ts'

/** What `x IN …` may read, other than a subquery. A block must be expanded to tell. */
export type ReadAfterIn = { kind: 'name'; name: Token } | { kind: 'unknown'; cause: Cause } | CollapsedBlock

export const unknownSet = (what: string): Cause => ({
  code: 'in-unknown-set',
  message: `IN is followed by ${what}.`,
  fix: 'Write the set as a subquery or a list of values.',
})

/** Undefined where `items[i]` is no IN, or its set reads nothing. */
export function readAfterIn(items: Item[], i: number, placeholders: Placeholders): ReadAfterIn | undefined {
  if (wordOf(items[i]) !== 'IN') return undefined
  // A block before the IN may be empty, or a NOT, which turns `x IN (a, b)` into the call `in(a, b)`.
  const mayBeCall = isInFunction(items, i) || placeholders.blockAt(items[i - 1]) !== undefined
  const set = setAfterIn(items, i, mayBeCall)
  function isIdentifier(item: Item | undefined): item is Token {
    const isValue = (placeholders.of(item)?.kind ?? 'name') !== 'name' || /^(NULL|TRUE|FALSE)$/.test(wordOf(item))
    return isName(item) && !isValue
  }

  // Without what the blocks print, or with one of them alone, the list may be a single name.
  const blocks = set.flatMap((item) => placeholders.blockAt(item) ?? [])
  const withName = blocks.find(({ names, isOpenEnded }) => names.size > 0 || isOpenEnded)
  if (blocks.length > 0) return withName ?? (set.some(isIdentifier) ? blocks[0] : undefined)

  const [first, second] = set
  if (!isIdentifier(first) || set.some((item) => isSymbol(item, ','))) return undefined
  if (!second || wordOf(second) === 'AS') return { kind: 'name', name: first }
  if (isSymbol(second, '.'))
    return { kind: 'unknown', cause: unknownSet('a name that may be a table of another database') }
  if (!isParens(second) || SCALAR_FUNCTIONS.test(valueOf(first))) return undefined
  return { kind: 'unknown', cause: unknownSet(`${valueOf(first)}(), which may read a table`) }
}
