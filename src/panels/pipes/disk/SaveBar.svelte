<script lang="ts">
  import { counted } from '../counted.ts'
  import { project } from '../project.svelte.ts'
  import { disk, reconnect, saveToFolder } from './disk.svelte.ts'

  const { connection } = $derived(disk)
  const unsaved = $derived(project.changes.length)
  const failures = $derived(connection?.failures.filter(({ path }) => path in project.data.edits) ?? [])
  const conflicts = $derived(connection?.conflicts.length ?? 0)
</script>

{#if disk.hasFolder}
  <div class="folder" role="group" aria-label="Folder on disk" aria-busy={disk.isBusy}>
    <div class="row">
      <span class="muted">{unsaved > 0 ? `${counted(unsaved, 'file')} unsaved` : 'No unsaved edits'}</span>
      <button title="Ctrl/⌘ S" aria-keyshortcuts="Control+S Meta+S" onclick={saveToFolder}>Save</button>
    </div>
    {#if !connection}
      <p class="warn">This is the browser's copy. <button class="link" onclick={reconnect}>Reconnect</button></p>
    {:else if connection.problem}
      <p class="warn" role="alert">{connection.problem} <button class="link" onclick={reconnect}>Reconnect</button></p>
    {/if}
    {#if conflicts > 0}
      <p class="warn">
        {counted(conflicts, 'file')} changed on disk too.
        <button class="link" onclick={() => (disk.isComparing = true)}>Compare</button>
      </p>
    {/if}
    {#each failures as { path, reason } (path)}
      <p class="bad" role="alert"><b>{path}</b> was not saved. {reason}</p>
    {/each}
  </div>
{/if}

<style>
  .folder {
    flex: none;
    max-height: 40vh;
    overflow: auto;
    border-bottom: var(--hairline);
    background: var(--bg);
    font-size: 12px;
  }
  .row {
    justify-content: space-between;
    padding: 3px 4px 3px 10px;
  }
  p {
    padding: 4px 10px;
    background: var(--tone-bg);
    overflow-wrap: anywhere;
  }
</style>
