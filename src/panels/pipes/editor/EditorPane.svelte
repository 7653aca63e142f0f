<script lang="ts">
  import Pane from '../../../ui/Pane.svelte'
  import { revertFile } from '../actions.svelte.ts'
  import { drawnInOwnTask } from '../own-task.svelte.ts'
  import { project, SCRATCH_PATH } from '../project.svelte.ts'
  import { mayBeDatafile } from './extensions.ts'
  import FileEditor from './FileEditor.svelte'
  import { jumps } from './jumps.svelte.ts'
  import { keptEditors } from './kept-editors.ts'
  import ReaderList from './ReaderList.svelte'

  const PREVIEW_BYTES = 20_000
  const { file } = $derived(project)
  const content = $derived(project.contentOf(file))
  const isPasted = $derived(project.isScratch && file === SCRATCH_PATH)
  const isEdited = $derived(!isPasted && file in project.data.edits)
  const id = $derived(project.data.id)

  let editor = $state<FileEditor>()

  const SETTLE_MS = 300
  $effect(() => {
    void project.revision
    const timer = setTimeout(() => void jumps.refreshReaders(), SETTLE_MS)
    return () => clearTimeout(timer)
  })

  // A later file of the same name must not inherit the undo history.
  $effect(() => {
    const [kept, paths] = [keptEditors(id), project.paths]
    for (const path of kept.keys()) if (!paths.includes(path)) kept.delete(path)
  })

  const mayDraw = drawnInOwnTask()
</script>

<Pane title={isPasted ? 'Pipe' : file} hint={isEdited ? 'edited' : ''}>
  {#snippet footer()}
    {#if jumps.readers}<ReaderList {...jumps.readers} />{/if}
  {/snippet}
  {#snippet tools()}
    {#if jumps.previous}
      <button
        class="quiet"
        aria-label="Back"
        title="Back to {jumps.previous.file}:{jumps.previous.line}"
        onclick={() => jumps.back()}
      >
        ← Back
      </button>
    {/if}
    {#if typeof content === 'string'}
      <button class="quiet" title="Find and replace in this file" onclick={() => editor?.find()}>Find</button>
      {#if mayBeDatafile(file) && !isPasted}
        <button
          class="quiet"
          title="What reads the name at the cursor, or else this file (Shift F12)"
          onclick={() => jumps.listReaders()}
        >
          Readers
        </button>
      {/if}
    {/if}
    {#if isEdited}<button class="quiet" onclick={() => revertFile(file)}>
        {file in project.data.files ? 'Revert' : 'Delete'}
      </button>{/if}
  {/snippet}
  {#if content instanceof Blob}
    {#await content.slice(0, PREVIEW_BYTES).text() then start}
      <textarea
        class="mono"
        readonly
        wrap="off"
        aria-label="Start of the fixture"
        value={start + (content.size > PREVIEW_BYTES ? '\n…' : '')}></textarea>
    {/await}
  {:else if mayDraw()}
    {#key file}<FileEditor path={file} bind:this={editor} />{/key}
  {/if}
</Pane>

<style>
  textarea {
    display: block;
    width: 100%;
    height: 100%;
    min-height: 200px;
    padding: 6px 10px;
    border: 0;
    resize: none;
  }
</style>
