<script lang="ts">
  import { Annotation, type Extension, type Transaction } from '@codemirror/state'
  import { EditorView, placeholder as showPlaceholder } from '@codemirror/view'
  import { tick, untrack } from 'svelte'
  import type { Range } from '../../lib/finding.ts'
  import { baseExtensions, revealIn, setMarks, type TextMark } from './base.ts'

  interface Props {
    /** The accessible name. */
    label: string
    value: string
    placeholder?: string
    /** `anywhere` suits base64, which has no words. */
    wrap?: 'anywhere' | 'words'
    marks?: readonly TextMark[]
    /** Read once. */
    extensions?: Extension
    /** Read once: it takes the focus, with this selected. */
    focusAt?: Range
    /** Settles when the answer to the current value is drawn. A paste waits a moment for it, so that one frame shows both. */
    answered?: () => Promise<void>
    /** Sees each paste, with the text that it would replace. True means that it has gone elsewhere. */
    divert?: (pasted: string, selected: string) => boolean
    view?: EditorView
  }
  let {
    label,
    value = $bindable(),
    placeholder,
    wrap,
    marks = [],
    extensions = [],
    focusAt,
    answered,
    divert,
    view = $bindable(),
  }: Props = $props()

  const fromOutside = Annotation.define<true>()
  /** An answer takes a few milliseconds. On a busy machine it takes longer, and up to this still feels instant. */
  const MAX_PASTE_WAIT_MS = 100
  /** While there is one, the value is ahead of the editor. */
  let heldPaste = $state.raw<Transaction>()
  let shownMarks: readonly TextMark[] | undefined

  /** Laying out the pasted text takes as long as judging it, and the browser would paint it before reading the answer. */
  async function pasteWithAnswer(paste: Transaction) {
    heldPaste = paste
    value = paste.newDoc.toString()
    await Promise.resolve()
    await Promise.race([answered!(), new Promise((resolve) => setTimeout(resolve, MAX_PASTE_WAIT_MS))])
    await tick()
    if (heldPaste === paste) showHeldPaste()
  }

  /** The user's next input also ends the wait, so that it applies to the pasted text. */
  function showHeldPaste() {
    const paste = heldPaste
    heldPaste = undefined
    if (!paste || view?.state !== paste.startState) return
    // One update for the text and its marks, since each forces a layout.
    view.update([paste, paste.state.update({ effects: setMarks.of(marks) })])
    shownMarks = marks
  }

  /** In place of CodeMirror's own handler, which asks for a frame before there is anything new to draw. */
  function onPaste({ clipboardData }: ClipboardEvent, target: EditorView): boolean {
    if (!clipboardData || (!divert && !answered)) return false
    const { state } = target
    const pasted = clipboardData.getData('text/plain')
    const { from, to } = state.selection.main
    if (divert?.(pasted, state.sliceDoc(from, to))) return true
    const paste = state.update(state.replaceSelection(pasted), { userEvent: 'input.paste', scrollIntoView: true })
    if (answered) void pasteWithAnswer(paste)
    else target.dispatch(paste)
    return true
  }

  function beforeKey(event: KeyboardEvent) {
    showHeldPaste()
    // CodeMirror asks for a frame on every key. That frame would be empty, and the paste would wait for the next.
    if (answered && event.key === 'v' && (event.ctrlKey || event.metaKey)) event.stopPropagation()
  }

  export function reveal(range: Range) {
    if (view) revealIn(view, range)
  }

  function create(parent: HTMLElement) {
    const created = new EditorView({
      parent,
      doc: value,
      extensions: [
        extensions,
        baseExtensions,
        EditorView.domEventHandlers({ paste: onPaste }),
        wrap ? EditorView.lineWrapping : [],
        placeholder ? showPlaceholder(placeholder) : [],
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((each) => each.annotation(fromOutside))) value = state.doc.toString()
        }),
      ],
    })
    view = created
    if (focusAt) reveal(focusAt)
    return () => created.destroy()
  }

  $effect(() => {
    if (!view || heldPaste || view.state.doc.toString() === value) return
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: value }, annotations: fromOutside.of(true) })
  })
  $effect(() => {
    if (!view || heldPaste || marks === shownMarks) return
    shownMarks = marks
    view.dispatch({ effects: setMarks.of(marks) })
  })
</script>

<div
  onkeydowncapture={beforeKey}
  onbeforeinputcapture={showHeldPaste}
  onpastecapture={showHeldPaste}
  onpointerdowncapture={showHeldPaste}
  class:anywhere={wrap === 'anywhere'}
  {@attach (parent) => untrack(() => create(parent))}
></div>

<style>
  div {
    position: relative;
    height: 100%;
  }
  div:focus-within::after {
    position: absolute;
    z-index: 201;
    inset: 0;
    border: var(--editor-ring, 1px solid var(--accent));
    content: '';
    pointer-events: none;
  }
  .anywhere :global(.cm-editor .cm-content) {
    word-break: break-all;
  }
  @media (width < 800px) {
    div {
      height: var(--narrow-height, 130px);
    }
  }
</style>
