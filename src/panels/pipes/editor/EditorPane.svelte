<script lang="ts">
  import Pane from '../../../ui/Pane.svelte'
  import { editFile } from '../actions.svelte.ts'
  import { project } from '../project.svelte.ts'
  import FileEditor from './FileEditor.svelte'

  const PREVIEW_BYTES = 20_000
  const { file } = $derived(project)
  const content = $derived(project.contentOf(file))
  const isEdited = $derived(!project.isScratch && file in project.data.edits)
  const identity = $derived(`${project.data.id} ${file}`)
</script>

<Pane title={project.isScratch ? 'Pipe' : file} hint={isEdited ? 'edited' : ''}>
  {#snippet tools()}
    {#if isEdited}<button class="quiet" onclick={() => editFile(file, project.data.files[file] as string)}>
        Revert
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
  {:else}
    {#key identity}<FileEditor path={file} />{/key}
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
