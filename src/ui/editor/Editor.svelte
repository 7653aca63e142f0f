<script lang="ts">
  import { Annotation, type Extension } from '@codemirror/state'
  import { EditorView, placeholder as showPlaceholder } from '@codemirror/view'
  import { untrack } from 'svelte'
  import type { Range } from '../../lib/finding.ts'
  import { baseExtensions, setMarks, type TextMark } from './base.ts'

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
    view = $bindable(),
  }: Props = $props()

  const fromOutside = Annotation.define<true>()

  export function reveal({ from, to }: Range) {
    if (!view) return
    const [anchor, head] = [to, from].map((offset) => Math.min(offset, view!.state.doc.length)) as [number, number]
    view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(head, { y: 'center' }) })
    view.focus()
  }

  function create(parent: HTMLElement) {
    const created = new EditorView({
      parent,
      doc: value,
      extensions: [
        extensions,
        baseExtensions,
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
    if (!view || view.state.doc.toString() === value) return
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: value }, annotations: fromOutside.of(true) })
  })
  $effect(() => view?.dispatch({ effects: setMarks.of(marks) }))
</script>

<div class:anywhere={wrap === 'anywhere'} {@attach (parent) => untrack(() => create(parent))}></div>

<style>
  div {
    position: relative;
    height: 100%;
  }
  div:focus-within::after {
    position: absolute;
    z-index: 201;
    inset: 0;
    border: 1px solid var(--accent);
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
