import type { Location } from '../../../lib/finding.ts'
import type { Content } from '../project/changes.ts'

/** The first match on a line, and what stands around it. */
export interface Hit {
  location: Location
  before: string
  match: string
  after: string
}

export interface Found {
  files: { path: string; hits: Hit[] }[]
  /** Whether there is more than the limit let in. */
  isCut: boolean
}

const SHOWN_BEFORE = 10
const SHOWN_AFTER = 120

function hitsIn(file: string, text: string, pattern: RegExp, limit: number): Hit[] {
  if (!pattern.test(text)) return []
  const hits: Hit[] = []
  let lineStart = 0
  for (const [i, line] of text.split('\n').entries()) {
    const found = pattern.exec(line)
    if (found) {
      const { index, 0: match } = found
      const range = { from: lineStart + index, to: lineStart + index + match.length }
      const [before, after] = [line.slice(0, index).trimStart(), line.slice(index + match.length)]
      hits.push({
        location: { file, line: i + 1, column: index + 1, range },
        before: before.length > SHOWN_BEFORE ? `…${before.slice(1 - SHOWN_BEFORE)}` : before,
        match,
        after: after.length > SHOWN_AFTER ? `${after.slice(0, SHOWN_AFTER)}…` : after,
      })
    }
    if (hits.length === limit) break
    lineStart += line.length + 1
  }
  return hits
}

/** Finds the query as written, in any case. `limit` counts lines. */
export function findText(
  paths: string[],
  contentOf: (path: string) => Content | undefined,
  query: string,
  limit: number,
): Found {
  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i')
  const files: Found['files'] = []
  let room = limit
  for (const path of paths) {
    const content = contentOf(path)
    const hits = typeof content === 'string' ? hitsIn(path, content, pattern, room + 1) : []
    if (hits.length === 0) continue
    if (room > 0) files.push({ path, hits: hits.slice(0, room) })
    room -= hits.length
    if (room < 0) return { files, isCut: true }
  }
  return { files, isCut: false }
}
