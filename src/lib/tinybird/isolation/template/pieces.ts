import { and, not, type Formula } from '../../requests/formula.ts'
import { readItems } from '../../sql/items.ts'

/** All that a template can print: text with placeholders in it, and choices between such texts. */
export type Piece = string | Choice

export interface Choice {
  options: Option[]
}

/** What is printed for the requests that meet `when`. */
interface Option {
  when: Formula
  pieces: Piece[]
}

export function choose(options: Option[]): Piece[] {
  const possible = options.filter(({ when }) => when !== false)
  return possible.length > 1 ? [{ options: possible }] : (possible[0]?.pieces ?? [])
}

/** Whether the text, and each option in it, closes the brackets and quotes that it opens. */
export function isBalanced(pieces: Piece[]): boolean {
  const text = pieces.filter((piece) => typeof piece === 'string').join(' ')
  const options = pieces.flatMap((piece) => (typeof piece === 'string' ? [] : piece.options))
  return !readItems(text).problem && options.every((option) => isBalanced(option.pieces))
}

/** What sql_and() prints. Whatever stands before the call binds to the first condition given, so each may be the first. */
export function sqlAndPieces(conditions: Option[]): Piece[] {
  const optional = conditions.map(({ when, pieces }) =>
    choose([
      { when: not(when), pieces: [] },
      { when, pieces: [' and ', ...pieces] },
    ]),
  )
  const noneBefore = (end: number) => and(...conditions.slice(0, end).map(({ when }) => not(when)))
  const startingAtEach = conditions.map(({ when, pieces }, i) => ({
    when: and(noneBefore(i), when),
    pieces: [...pieces, ...optional.slice(i + 1).flat()],
  }))
  return choose([...startingAtEach, { when: noneBefore(conditions.length), pieces: [] }])
}
