import type { Range } from '../../finding.ts'

export type Edit = Range & { insert: string }

/** The SQL from `start` on, with edits that do not overlap. */
export function applyEdits(sql: string, edits: Edit[], start = 0): string {
  let text = ''
  let at = start
  for (const { from, to, insert } of edits.toSorted((a, b) => a.from - b.from)) {
    text += sql.slice(at, from) + insert
    at = to
  }
  return text + sql.slice(at)
}
