<script lang="ts">
  import { autocompletion, type CompletionContext } from '@codemirror/autocomplete'
  import { json } from '@codemirror/lang-json'
  import { lineNumbers, type EditorView } from '@codemirror/view'
  import type { PresetName } from '../../lib/clerk/mint/presets.ts'
  import { SHORTCODES } from '../../lib/clerk/mint/vocabulary.ts'
  import { codeExtensions, showSquiggles } from '../../ui/editor/code.ts'
  import Editor from '../../ui/editor/Editor.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { PRESETS } from './presets.ts'
  import { choosePreset, draft, minted } from './state.svelte.ts'

  let editor: Editor
  let view = $state<EditorView>()
  const { templateFindings = [] } = $derived(minted.fields)
  const options = Object.entries(SHORTCODES).map(([label, detail]) => ({ label, detail }))

  function completeShortcode(context: CompletionContext) {
    const open = context.matchBefore(/\{\{(?:[^{}]*\|\|)?\s*[\w.]*/)
    return open && { from: context.matchBefore(/[\w.]*/)!.from, options, validFor: /^[\w.]*$/ }
  }

  $effect(() => view && showSquiggles(view, templateFindings))
</script>

<Pane title="Template" hint={PRESETS[draft.preset].hint} scrollsInside>
  {#snippet tools()}
    <select
      class="quiet"
      aria-label="Preset"
      bind:value={() => draft.preset, (preset: PresetName) => choosePreset(preset)}
    >
      {#each Object.entries(PRESETS) as [name, { title }] (name)}<option value={name}>{title}</option>{/each}
    </select>
  {/snippet}
  <div class="box fills">
    <Editor
      label="Template"
      wrap="words"
      extensions={[
        codeExtensions,
        lineNumbers(),
        json(),
        autocompletion({ override: [completeShortcode], icons: false }),
      ]}
      --narrow-height="240px"
      bind:value={draft.template}
      bind:view
      bind:this={editor}
    />
  </div>
  {#snippet footer()}<FindingList
      findings={templateFindings}
      onreveal={({ range }) => editor.reveal(range)}
    />{/snippet}
</Pane>
