import { isolateHistory } from '@codemirror/commands'
import { Annotation, type EditorState, type StateEffect, type Text, type TransactionSpec } from '@codemirror/state'

export interface KeptEditor {
  /** With the selection and the undo history. */
  state: EditorState
  scroll?: StateEffect<unknown>
}

export const fromOutside = Annotation.define<true>()

/** The same column of the nearest line that reads the same, or else of the line with the same number. */
function samePlace(before: Text, after: Text, offset: number): number {
  const { number, text, from } = before.lineAt(offset)
  const alike = [...after.iterLines()].flatMap((line, i) => (line === text ? i + 1 : []))
  const [nearest = Math.min(number, after.lines)] = alike.sort((a, b) => Math.abs(a - number) - Math.abs(b - number))
  const line = after.line(nearest)
  return Math.min(line.from + offset - from, line.to)
}

/** Brings the editor to this text, as one step of undo that leaves the cursor near its place. */
export function changeTo(state: EditorState, text: string): TransactionSpec | undefined {
  const old = state.doc.toString()
  if (old === text) return undefined
  const doc = state.toText(text)
  const next = doc.toString()
  if (old === next) return undefined
  const shorter = Math.min(old.length, next.length)
  let [from, tail] = [0, 0]
  while (from < shorter && old[from] === next[from]) from++
  while (from + tail < shorter && old.at(-1 - tail) === next.at(-1 - tail)) tail++
  const to = old.length - tail
  const changes = state.changes({ from, to, insert: next.slice(from, next.length - tail) })
  const moved = (at: number) => (from < at && at < to ? samePlace(state.doc, doc, at) : changes.mapPos(at))
  const { anchor, head } = state.selection.main
  return {
    changes,
    selection: { anchor: moved(anchor), head: moved(head) },
    annotations: [fromOutside.of(true), isolateHistory.of('full')],
  }
}
