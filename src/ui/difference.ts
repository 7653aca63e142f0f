/** A text in three pieces, of which the middle one differs from the other text. */
export type Pieces = [same: string, different: string, same: string]

/** A longer difference is shown as whole words, since a letter that two words share means nothing. */
const MAX_TYPO_LENGTH = 2

function sharedLength(a: string[], b: string[]): number {
  const first = a.findIndex((char, i) => char !== b[i])
  return first === -1 ? a.length : first
}

/** Finds the one stretch outside which two texts are the same. A number is never split. */
export function markDifference(first: string, second: string): [Pieces, Pieces] {
  const [a, b] = [[...first], [...second]]
  let start = sharedLength(a, b)
  let end = sharedLength(a.slice(start).reverse(), b.slice(start).reverse())
  const isTypo = Math.max(a.length, b.length) - start - end <= MAX_TYPO_LENGTH
  const unit = isTypo ? /\d/ : /[\p{L}\d]/u
  const isInUnit = (char = '') => unit.test(char)
  const splitsAt = (chars: string[], at: number) => isInUnit(chars[at - 1]) && isInUnit(chars[at])

  while (splitsAt(a, start) || splitsAt(b, start)) start--
  while (splitsAt(a, a.length - end) || splitsAt(b, b.length - end)) end--

  const piecesOf = (chars: string[]): Pieces => {
    const to = chars.length - end
    return [chars.slice(0, start).join(''), chars.slice(start, to).join(''), chars.slice(to).join('')]
  }
  return [piecesOf(a), piecesOf(b)]
}
