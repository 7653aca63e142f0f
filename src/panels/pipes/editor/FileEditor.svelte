<script lang="ts">
  import { openSearchPanel } from '@codemirror/search'
  import { EditorState } from '@codemirror/state'
  import { EditorView } from '@codemirror/view'
  import { untrack } from 'svelte'
  import { revealIn, setMarks } from '../../../ui/editor/base.ts'
  import { showSquiggles } from '../../../ui/editor/code.ts'
  import { writeFile } from '../actions.svelte.ts'
  import { laterProblems } from '../problems.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { display, view } from '../view.svelte.ts'
  import { extensionsFor } from './extensions.ts'
  import { changeTo, fromOutside, keptEditors } from './kept-editors.ts'

  interface Props {
    /** Read once. */
    path: string
  }
  const props: Props = $props()
  const path = untrack(() => props.path)

  let editor = $state.raw<EditorView>()
  const text = $derived((project.contentOf(path) as string | undefined) ?? '')
  const current = $derived(view.value?.file === path ? view.value : undefined)
  const pointed = $derived(
    display.pointed?.location.file === path ? [{ ...display.pointed.location.range, class: 'cm-pointed' }] : [],
  )
  const marks = $derived([...(current?.untaken ?? []).map((range) => ({ ...range, class: 'cm-untaken' })), ...pointed])

  export function find() {
    if (editor) openSearchPanel(editor)
  }

  function create(parent: HTMLElement) {
    const all = keptEditors(project.data.id)
    const kept = all.get(path) ?? { state: EditorState.create({ doc: text, extensions: extensionsFor(path) }) }
    all.set(path, kept)
    const created = new EditorView({
      parent,
      state: kept.state,
      scrollTo: kept.scroll,
      dispatchTransactions(transactions, target) {
        target.update(transactions)
        kept.state = target.state
        for (const { changes } of transactions) kept.scroll = kept.scroll?.map(changes)
        if (transactions.some((each) => each.docChanged && !each.annotation(fromOutside)))
          writeFile(path, target.state.doc.toString())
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
    const problems = current ? [...current.problems, ...laterProblems.placed] : []
    if (editor)
      showSquiggles(
        editor,
        problems.filter(({ location }) => location?.file === path),
      )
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
  div:has(:global(.cm-focused))::after {
    position: absolute;
    z-index: 301;
    inset: 0;
    border: 1px solid var(--accent);
    content: '';
    pointer-events: none;
  }
  @media (width < 800px) {
    div {
      height: 60dvh;
    }
  }
</style>
