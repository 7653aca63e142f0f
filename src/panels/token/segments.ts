import type { TextMark } from '../../ui/editor/base.ts'

const TOKEN = /(?<![\w-])e[wy][\w-]{8,}(?:\.[\w-]*){1,4}/g
const WRAPPED_ALONE = /^\s*e[wy][\w\s-]+\.[\w\s-]*\.[\w\s-]*$/g
const REFUSAL_STATUS = /(?<=HTTP\/[\d.]{1,3} )40[13]\b/g
const MAX_COLOURED = 100_000

function partName(index: number, count: number): string {
  if (index === 0) return 'header'
  return index > 1 && index === count - 1 ? 'signature' : 'payload'
}

function tokenMarks({ 0: token, index }: RegExpExecArray): TextMark[] {
  const parts = token.replace(/\.$/, '').split('.')
  let from = index
  return parts.map(({ length }, i) => {
    const mark = { from, to: from + length, class: `token-part token-${partName(i, parts.length)}` }
    from += length + 1
    return mark
  })
}

/** Colours what looks like a token or a refusal at once, without waiting for the worker to say what it is. */
export function segmentMarks(text: string): TextMark[] {
  const start = text.slice(0, MAX_COLOURED)
  const alone = [...start.matchAll(WRAPPED_ALONE)]
  if (alone.length > 0) return alone.flatMap(tokenMarks)
  const statuses = [...start.matchAll(REFUSAL_STATUS)]
  return [
    ...[...start.matchAll(TOKEN)].flatMap(tokenMarks),
    ...statuses.map(({ index }) => ({ from: index, to: index + 3, class: 'refusal-status' })),
  ]
}
