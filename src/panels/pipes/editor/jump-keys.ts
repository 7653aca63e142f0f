import { EditorView, keymap } from '@codemirror/view'
import type { Jumps } from './jumps.svelte.ts'

const handled = (action: (view: EditorView) => unknown) => (view: EditorView) => {
  action(view)
  return true
}

export function jumpKeys(jumps: Jumps) {
  /** The list takes room from the editor, and may cover the cursor. */
  async function listReadersBelow(view: EditorView) {
    await jumps.listReaders()
    view.dispatch({ scrollIntoView: true })
  }

  return [
    keymap.of([
      { key: 'F12', run: handled(() => jumps.toDefinition()), shift: handled(listReadersBelow) },
      { key: 'Alt-ArrowLeft', mac: 'Ctrl--', run: handled(() => jumps.back()) },
    ]),
    EditorView.domEventHandlers({
      mousedown(event, view) {
        const hasModifier = /Mac/.test(navigator.userAgent) ? event.metaKey : event.ctrlKey
        const anchor = hasModifier && event.button === 0 ? view.posAtCoords(event) : null
        if (anchor === null) return false
        view.dispatch({ selection: { anchor } })
        view.focus()
        void jumps.toDefinition()
        return true
      },
    }),
  ]
}
