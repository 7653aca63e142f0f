<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'

  const { project, disk } = getPipes()
  const { connection } = $derived(disk)
  const unsaved = $derived(project.changes.length)
  const failures = $derived(connection?.failures.filter(({ path }) => path in project.data.edits) ?? [])
  const conflicts = $derived(connection?.conflicts.length ?? 0)
</script>

{#snippet reconnect()}<button class="link" onclick={() => disk.reconnect()}>Reconnect</button>{/snippet}

{#if disk.hasFolder}
  <div class="stack folder" role="group" aria-label="Folder on disk" aria-busy={disk.isBusy}>
    <div class="row">
      <span class:muted={unsaved === 0}>
        {unsaved > 0 ? `${counted(unsaved, 'file')} unsaved` : 'No unsaved edits'}
      </span>
      <button title="Ctrl/⌘ S" aria-keyshortcuts="Control+S Meta+S" onclick={() => disk.save()}>Save</button>
    </div>
    {#if !connection}
      <p><Mark name="warn" /> This is the browser's copy of the folder. {@render reconnect()}</p>
    {:else if connection.problem}
      <p role="alert"><Mark name="warn" /> {connection.problem} {@render reconnect()}</p>
    {/if}
    {#if conflicts > 0}
      <p>
        <Mark name="warn" />
        {counted(conflicts, 'file')} changed on disk too.
        <button class="link" onclick={() => (disk.isComparing = true)}>Compare</button>
      </p>
    {/if}
    {#each failures as { path, reason } (path)}
      <p role="alert"><Mark name="bad" /> <b>{path}</b> was not saved. {reason}</p>
    {/each}
  </div>
{/if}

<style>
  .folder {
    flex: none;
    gap: 4px;
    max-height: 35vh;
    padding: 6px var(--gutter);
    overflow: auto;
    border-top: var(--hairline);
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  .row {
    justify-content: space-between;
  }
</style>
