import { SECRET_PREFIX } from './redact.ts'
import { either, sequence } from './regexp.ts'

const MAX_SHOWN = 160
/** Clerk's prefixes, and the `p.` of a Tinybird token. */
const PUBLIC_PREFIX = sequence(['^', either(SECRET_PREFIX, /p\.(?=eyJ)/)])

export const shorten = (text: string, most = MAX_SHOWN) => (text.length > most ? `${text.slice(0, most - 1)}…` : text)

/** A value as a message quotes it. */
export const show = (value: unknown) => (value === undefined ? 'absent' : shorten(JSON.stringify(value)))

export const anyOf = (values: readonly unknown[]) => values.map(show).join(' or ')

export const count = (n: number, noun: string) => `${n.toLocaleString('en-US')} ${noun}${n === 1 ? '' : 's'}`

export function listOf(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : (items[0] ?? '')
}

/** The first few, as in "a, b, c and 4 more". */
export function someOf(items: readonly string[], most = 3): string {
  return listOf(items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items)
}

/** Enough of a secret to tell it from another: its public prefix, if it has one, and its length. */
export function mask(secret: string): string {
  const prefix = PUBLIC_PREFIX.exec(secret)?.[0] ?? ''
  return `${prefix}•••••••• (${count(secret.length, 'character')})`
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)))
    }
    row = next
  }
  return row[b.length]!
}

/** The candidate that `word` most likely misspells. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 200) return undefined
  let best: string | undefined
  let limit = word.length > 5 ? 2 : 1
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > limit) continue
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase())
    if (distance > limit) continue
    best = candidate
    limit = distance - 1
  }
  return best
}
