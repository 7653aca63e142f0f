<script lang="ts">
  import { structuredPatch } from 'diff'
  import Dialog from '../../../ui/Dialog.svelte'
  import { notices } from '../../../ui/notices.svelte.ts'
  import type { Content } from '../project/changes.ts'
  import { getPipes } from '../instance.svelte.ts'
  import type { Conflict, Connection } from './connection.svelte.ts'

  interface Props {
    connection: Connection
    conflict: Conflict
    onclose: () => void
  }
  const { connection, conflict, onclose }: Props = $props()

  const { project } = getPipes()
  const MAX_CHANGED_LINES = 2000
  const { path, onDisk } = $derived(conflict)
  const ours = $derived(project.contentOf(path) ?? null)
  const others = $derived(connection.conflicts.length - 1)
  const what = $derived.by(() => {
    if (onDisk === null) return 'was deleted on disk, and edited here.'
    return ours === null ? 'was changed on disk, and deleted here.' : 'was changed both on disk and here.'
  })
  const hunks = $derived.by(() => {
    if (onDisk instanceof Blob || ours instanceof Blob) return undefined
    return structuredPatch('', '', onDisk ?? '', ours ?? '', '', '', { context: 3, maxEditLength: MAX_CHANGED_LINES })
      ?.hunks
  })

  const sizeOf = (content: Content | null) =>
    content === null ? 'no file' : `${new Blob([content]).size.toLocaleString('en')} bytes`

  async function takeTheirs() {
    const [held, replaced] = [connection, { [path]: ours }]
    const message = `${path} is now as on disk.`
    await held.resolve(conflict, 'disk')
    notices.offerUndo(message, () => held.isOpen && project.change(replaced))
  }
</script>

<div class="wide">
  <Dialog title="Changed on disk" {onclose}>
    <p><b>{path}</b> {what}</p>
    {#if hunks}
      <p class="row"><span class="key bad">− only on disk</span><span class="key ours">+ only here</span></p>
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
      <div class="diff mono" role="region" aria-label="Difference" tabindex="0">
        {#each hunks as { oldStart, lines } (oldStart)}
          <div class="plain muted">Line {oldStart}</div>
          {#each lines as line, index (index)}
            <div class={{ bad: line[0] === '-', ours: line[0] === '+' }}>{line[0]} {line.slice(1)}</div>
          {/each}
        {/each}
      </div>
    {:else}
      <p>We can't show this difference line by line. On disk: {sizeOf(onDisk)}. Here: {sizeOf(ours)}.</p>
    {/if}
    <div class="row">
      <button onclick={() => connection.resolve(conflict, 'ours')}>Keep mine</button>
      <button onclick={takeTheirs}>Use the version on disk</button>
      <span class="muted">Nothing is written until you save.{others > 0 ? ` ${others} more to compare.` : ''}</span>
    </div>
  </Dialog>
</div>

<style>
  .wide {
    display: contents;
  }
  .wide > :global(dialog[open]) {
    width: min(820px, 100vw - 24px);
  }
  .ours {
    --tone-bg: var(--selected);
  }
  b {
    overflow-wrap: anywhere;
  }
  .diff {
    max-height: 55vh;
    overflow: auto;
    border: var(--hairline);
    border-radius: 8px;
  }
  .diff > div,
  .key {
    padding: 0 8px;
    background: var(--tone-bg);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
</style>
