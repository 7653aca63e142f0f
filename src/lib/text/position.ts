import type { Finding, Range } from '../finding.ts'

/** A finding placed in text that is no file of a project. `file` names the text. */
export function placeIn(file: string, text: string, range: Range, finding: Finding): Finding {
  const lines = text.slice(0, range.from).split('\n')
  return { ...finding, location: { file, line: lines.length, column: lines.at(-1)!.length + 1, range } }
}

/** The text of a node of a parsed JSON tree, with its own digits and escapes. */
export const sourceOf = (json: string, { offset, length }: { offset: number; length: number }) =>
  json.slice(offset, offset + length)

export const rangeOf = ({ offset, length }: { offset: number; length: number }): Range => ({
  from: offset,
  to: offset + length,
})
