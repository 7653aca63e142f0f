<script lang="ts">
  import { openSearchPanel } from '@codemirror/search'
  import { EditorState } from '@codemirror/state'
  import { EditorView } from '@codemirror/view'
  import { untrack } from 'svelte'
  import { revealIn, setMarks } from '../../../ui/editor/base.ts'
  import { showSquiggles } from '../../../ui/editor/code.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { extensionsFor } from './extensions.ts'
  import { changeTo, fromOutside } from './kept-editors.ts'

  interface Props {
    /** Read once. */
    path: string
  }
  const props: Props = $props()
  const path = untrack(() => props.path)

  const pipes = getPipes()
  const { project, display, request, checks } = pipes
  let editor = $state.raw<EditorView>()
  const text = $derived((project.contentOf(path) as string | undefined) ?? '')
  const current = $derived(request.view.value?.file === path ? request.view.value : undefined)
  const pointed = $derived(
    display.pointed?.location.file === path ? [{ ...display.pointed.location.range, class: 'cm-pointed' }] : [],
  )
  const marks = $derived([...(current?.untaken ?? []).map((range) => ({ ...range, class: 'cm-untaken' })), ...pointed])

  export function find() {
    if (editor) openSearchPanel(editor)
  }

  function create(parent: HTMLElement) {
    const all = display.editors
    const kept = all.get(path) ?? { state: EditorState.create({ doc: text, extensions: extensionsFor(pipes, path) }) }
    all.set(path, kept)
    const created = new EditorView({
      parent,
      state: kept.state,
      scrollTo: kept.scroll,
      dispatchTransactions(transactions, target) {
        target.update(transactions)
        kept.state = target.state
        for (const { changes } of transactions) kept.scroll = kept.scroll?.map(changes)
        const isTyping = transactions.some((each) => each.docChanged && !each.annotation(fromOutside))
        if (isTyping || transactions.some((each) => each.isUserEvent('select')))
          project.moveCursor(target.state.selection.main.head, isTyping)
        if (isTyping) project.write(path, target.state.doc.toString())
      },
    })
    // By the time the editor is destroyed, it has left the page and lost its scroll.
    created.scrollDOM.addEventListener('scroll', () => {
      if (created.scrollDOM.clientHeight > 0) kept.scroll = created.scrollSnapshot()
    })
    editor = created
    return () => created.destroy()
  }

  $effect(() => {
    const change = editor && changeTo(editor.state, text)
    if (change) editor?.dispatch(change)
  })

  $effect(() => editor?.dispatch({ effects: setMarks.of(marks) }))

  $effect(() => {
    const problems = current ? checks.placed.filter(({ location }) => location?.file === path) : []
    if (editor) showSquiggles(editor, problems)
  })

  $effect(() => {
    if (!editor || display.wanted?.file !== path) return
    revealIn(editor, display.wanted.range)
    display.wanted = undefined
  })
</script>

<div {@attach (parent) => untrack(() => create(parent))}></div>

<style>
  div {
    position: relative;
    height: 100%;
  }
  @media (width < 800px) {
    div {
      height: var(--editor-height, 55dvh);
    }
  }
</style>
