import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { StateEffect, StateField } from '@codemirror/state'
import { Decoration, EditorView, highlightSpecialChars, keymap } from '@codemirror/view'
import type { Range } from '../../lib/finding.ts'

export interface TextMark extends Range {
  class: string
}

export const setMarks = StateEffect.define<readonly TextMark[]>()

const marks = StateField.define({
  create: () => Decoration.none,
  update(current, { changes, effects, newDoc }) {
    const next = effects.findLast((effect) => effect.is(setMarks))?.value as TextMark[] | undefined
    if (!next) return current.map(changes)
    const inside = next.filter(({ from, to }) => from < to && to <= newDoc.length)
    return Decoration.set(
      inside.map((mark) => Decoration.mark({ class: mark.class }).range(mark.from, mark.to)),
      true,
    )
  },
  provide: (field) => EditorView.decorations.from(field),
})

const theme = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: 'var(--mono)' },
  '.cm-content': { padding: '8px 0', caretColor: 'var(--text) !important' },
  '.cm-line': { padding: '0 10px' },
  '.cm-placeholder': { wordBreak: 'normal' },
  '.cm-specialChar': { color: 'var(--bad) !important' },
})

export const baseExtensions = [
  history(),
  keymap.of([...defaultKeymap, ...historyKeymap]),
  highlightSpecialChars(),
  marks,
  theme,
]

/** Selects a range, as far as the text has it, and brings its start to the middle of the editor. */
export function revealIn(view: EditorView, { from, to }: Range) {
  const { length } = view.state.doc
  const [anchor, head] = [Math.min(to, length), Math.min(from, length)]
  view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(head, { y: 'center' }) })
  view.focus()
}
