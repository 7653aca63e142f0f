import type { TextMark } from '../../ui/editor/base.ts'

const TOKEN = /(?<![\w-])e[wy][\w-]{8,}(?:\.[\w-]*){1,4}/g
const WRAPPED_ALONE = /^\s*e[wy][\w\s-]+\.[\w\s-]*\.[\w\s-]*$/g
const MAX_COLOURED = 100_000

/** Colours what looks like a token at once, without waiting for the worker to say what it is. */
export function segmentMarks(text: string): TextMark[] {
  const start = text.slice(0, MAX_COLOURED)
  const alone = [...start.matchAll(WRAPPED_ALONE)]
  return (alone.length > 0 ? alone : [...start.matchAll(TOKEN)]).flatMap(({ 0: token, index }) => {
    const parts = token.replace(/\.$/, '').split('.')
    let from = index
    return parts.map(({ length }, i) => {
      const part = i === 0 ? 'header' : i > 1 && i === parts.length - 1 ? 'signature' : 'payload'
      const mark = { from, to: from + length, class: `token-${part}` }
      from += length + 1
      return mark
    })
  })
}
