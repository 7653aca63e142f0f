export const escapeRegExp = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

type Part = RegExp | string

const sourceOf = (part: Part) => (typeof part === 'string' ? part : part.source)

/** The source of a pattern that matches any one of the parts. It adds no capturing group. */
export const either = (...parts: Part[]) => `(?:${parts.map(sourceOf).join('|')})`

/** Builds a long pattern from named parts, which match one after the other. The parts' own flags are ignored. */
export const sequence = (parts: Part[], flags?: string) => new RegExp(parts.map(sourceOf).join(''), flags)

/** What a sticky pattern matches at this offset. */
export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at
  return pattern.exec(text)?.[0]
}
