<script lang="ts">
  import Pane from '../../../ui/Pane.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import { drawnInOwnTask } from '../own-task.svelte.ts'
  import { SCRATCH_PATH } from '../project/open-project.svelte.ts'
  import { mayBeDatafile } from './extensions.ts'
  import FileEditor from './FileEditor.svelte'
  import FixturePreview from './FixturePreview.svelte'
  import ReaderList from './ReaderList.svelte'

  const { project, display } = getPipes()
  const { jumps } = display
  const { file } = $derived(project)
  const content = $derived(project.contentOf(file))
  const isPasted = $derived(project.isScratch && file === SCRATCH_PATH)
  const isEdited = $derived(!isPasted && file in project.data.edits)
  const ownPipes = $derived(project.definitions.pipesIn(file))
  const called = $derived(project.definitions.calledBy(project.pipe))
  const mayDraw = drawnInOwnTask(project)
  let editor = $state<FileEditor>()

  const SETTLE_MS = 300
  $effect(() => {
    void project.revision
    const timer = setTimeout(() => void jumps.refreshReaders(), SETTLE_MS)
    return () => clearTimeout(timer)
  })

  // A later file of the same name must not inherit the undo history.
  $effect(() => {
    const { paths } = project
    for (const path of display.editors.keys()) if (!paths.includes(path)) display.editors.delete(path)
  })
</script>

<Pane title={isPasted ? 'Pipe' : file} hint={isEdited ? 'edited' : ''}>
  {#snippet footer()}
    {#if jumps.readers}<ReaderList {...jumps.readers} />{/if}
  {/snippet}
  {#snippet tools()}
    {#if ownPipes.length > 1}
      <select aria-label="Definition to call" bind:value={() => called?.path, (path) => display.showFile(path!)}>
        {#each ownPipes as { path, name } (path)}<option value={path}>{name}</option>{/each}
      </select>
    {/if}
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
    {#if isEdited}
      <button class="quiet" onclick={() => project.revert(file)}>
        {file in project.data.files ? 'Revert' : 'Delete'}
      </button>
    {/if}
    {#if typeof content === 'string' && content !== ''}
      <button class="quiet" title="Find and replace in this file" onclick={() => editor?.find()}>Find</button>
      {#if mayBeDatafile(file) && !isPasted}
        <button
          class="quiet"
          title="Lists what reads this file, or the name at the cursor (Shift F12)"
          onclick={() => jumps.listReaders()}
        >
          Used by
        </button>
      {/if}
    {/if}
  {/snippet}
  {#if content instanceof Blob}
    <FixturePreview path={file} {content} />
  {:else if mayDraw()}
    {#key file}<FileEditor path={file} bind:this={editor} />{/key}
  {/if}
</Pane>
