<script lang="ts" module>
  import type EditorComponent from './Editor.svelte'

  const AFTER_FIRST_PAINT_MS = 100

  let Editor = $state.raw<typeof EditorComponent>()
</script>

<script lang="ts">
  import { untrack } from 'svelte'
  import type { Range } from '../../lib/finding.ts'
  import type { TextMark } from './base.ts'

  interface Props {
    label: string
    value: string
    placeholder: string
    /** With marks, the text wraps between words, and the marks' own styles say what may break anywhere. */
    marks?: readonly TextMark[]
    /** CodeMirror is as large as all else that a verdict needs. Until this is set on any box, a plain box of the same look stands in. */
    isWanted?: boolean
    /** It is all there is to do on the screen, so it takes the focus. */
    isFirst?: boolean
    answered?: () => Promise<void>
    /** Sees each paste, with the text that it would replace. True means that it has gone elsewhere. */
    divert?: (pasted: string, selected: string) => boolean
  }
  let { label, value = $bindable(), placeholder, marks, isWanted, isFirst, answered, divert }: Props = $props()

  let plain = $state<HTMLTextAreaElement>()
  let editor = $state<EditorComponent>()
  let selection = $state.raw<Range>()

  const isDue = $derived(isWanted && !Editor)

  export function focusEnd() {
    editor?.reveal({ from: value.length, to: value.length })
    plain?.focus()
    plain?.setSelectionRange(value.length, value.length)
  }

  function onpaste(event: ClipboardEvent) {
    const selected = value.slice(plain!.selectionStart, plain!.selectionEnd)
    if (divert?.(event.clipboardData?.getData('text/plain') ?? '', selected)) event.preventDefault()
  }

  $effect(() => {
    if (isFirst && document.activeElement === document.body) untrack(focusEnd)
  })

  $effect.pre(() => {
    const hasFocus = Editor && plain && plain === document.activeElement
    if (hasFocus) selection = { from: plain!.selectionStart, to: plain!.selectionEnd }
  })

  $effect(() => {
    if (!isDue) return
    // If it cannot be loaded, the plain box goes on working.
    const load = () =>
      import('./Editor.svelte').then(
        (module) => (Editor = module.default),
        () => {},
      )
    const timer = setTimeout(load, AFTER_FIRST_PAINT_MS)
    return () => clearTimeout(timer)
  })
</script>

{#if Editor}
  <Editor
    {label}
    {placeholder}
    {marks}
    {answered}
    {divert}
    wrap={marks ? 'words' : 'anywhere'}
    focusAt={selection}
    bind:value
    bind:this={editor}
  />
{:else}
  <textarea
    class="mono"
    aria-label={label}
    {placeholder}
    spellcheck="false"
    autocomplete="off"
    autocapitalize="off"
    {onpaste}
    bind:value
    bind:this={plain}></textarea>
{/if}

<style>
  textarea {
    display: block;
    width: 100%;
    height: 100%;
    padding: 8px 10px;
    border: 0;
    border-radius: 0;
    outline: var(--editor-ring, 1px solid var(--accent));
    outline-offset: -1px;
    resize: none;
    word-break: break-all;
  }
  ::placeholder {
    word-break: normal;
  }
  @media (width < 800px) {
    textarea {
      height: var(--narrow-height, 130px);
    }
  }
</style>
