import type { Location, Range } from '../../../finding.ts'
import { shorten } from '../../../text/wording.ts'
import { locate } from '../../datafile/source.ts'
import { PLACEHOLDER } from '../placeholders.ts'
import type { Origin } from '../sql/relation.ts'

const TAG = '\ue000'
const MAX_COMPARED = 300
const MAX_QUOTED = 100

export const quoted = (text: string) => `\`${shorten(text.replace(/\s+/g, ' ').trim(), MAX_QUOTED)}\``

/** What a template or its SQL holds but for white space and blocks, with every printing tag and placeholder alike. */
const unitsOf = (text: string) =>
  [...text.matchAll(/\{%[^]*?%\}|\{\{[^]*?\}\}|\S/g)]
    .filter(([unit]) => !unit.startsWith('{%'))
    .map(({ 0: unit, index }) => ({
      text: unit.length > 1 ? TAG : unit.replace(PLACEHOLDER, TAG),
      from: index,
      to: index + unit.length,
    }))

type Unit = ReturnType<typeof unitsOf>[number]

/** How many units agree from these two indexes on, going forwards (1) or backwards (-1). */
function agreement(a: Unit[], inA: number, b: Unit[], inB: number, step: 1 | -1): number {
  for (let n = 0; n < MAX_COMPARED; n++) {
    const unit = a[inA + n * step]
    if (!unit || unit.text !== b[inB + n * step]?.text) return n
  }
  return MAX_COMPARED
}

/** The place in the template that reads most like `length` printed units from `start` on, and like their surroundings. */
function bestMatch(
  written: Unit[],
  printed: Unit[],
  start: number,
  length: number,
): { index: number; matched: number } {
  let best = { index: 0, matched: 0, score: 0 }
  for (const index of written.keys()) {
    const ahead = agreement(written, index, printed, start, 1)
    if (ahead === 0) continue
    const behind = agreement(written, index - 1, printed, start - 1, -1)
    const bonusForWhole = ahead >= length ? MAX_COMPARED : 0
    const score = ahead + behind + bonusForWhole
    if (score > best.score) best = { index, matched: Math.min(ahead, length), score }
  }
  return best
}

/** Where a range of a node's SQL was printed from, and how to quote it. */
export function sourceOf({ node, sql }: Origin, range: Range): { location: Location; quote: string } {
  const [written, printed] = [unitsOf(node.sql), unitsOf(sql)]
  const start = printed.findIndex(({ to }) => to > range.from)
  const { length } = printed.filter(({ from, to }) => to > range.from && from < range.to)
  const { index, matched } = bestMatch(written, printed, start, length)
  const asPrinted = quoted(sql.slice(range.from, range.to).replace(PLACEHOLDER, '{{…}}'))
  if (matched === 0) return { location: node.location, quote: asPrinted }
  const found = { from: written[index]!.from, to: written[index + matched - 1]!.to }
  const quote = matched === length ? quoted(node.sql.slice(found.from, found.to)) : asPrinted
  return { location: locate(node.map, found), quote }
}
