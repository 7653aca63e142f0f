<script lang="ts">
  import type { Readers } from '../../../lib/tinybird/project/definitions.ts'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'

  const { of, readers, writers }: Readers = $props()

  const { jumps } = getPipes().display
  const PAGE = 200
  let shown = $state(PAGE)
  const rows = $derived([...writers.map((writer) => ({ ...writer, name: `${writer.name} (writes)` })), ...readers])
  const tally = $derived([
    readers.length > 0 ? counted(readers.length, 'reader') : 'nothing in this project reads it',
    ...(writers.length > 0 ? [counted(writers.length, 'writer')] : []),
  ])
</script>

<section aria-label="Used by">
  <header>
    <p role="status"><b>{of.name}</b> <span class="muted">{of.kind}, {tally.join(', ')}</span></p>
    <button class="quiet" aria-label="Close the list" onclick={() => (jumps.readers = undefined)}>✕</button>
  </header>
  <ul>
    {#each rows.slice(0, shown) as { name, location }, i (i)}
      <li>
        <button class="link" onclick={() => jumps.go(location)}>
          {name} <span class="muted">{location.file.split('/').at(-1)}:{location.line}</span>
        </button>
      </li>
    {/each}
    {#if rows.length > shown}
      <li><button class="link" onclick={() => (shown += PAGE)}>Show more of {rows.length}</button></li>
    {/if}
  </ul>
</section>

<style>
  section {
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  header {
    display: flex;
    align-items: baseline;
    justify-content: space-between;
  }
  ul {
    max-height: 130px;
    overflow: auto;
  }
  li button {
    min-height: 24px;
  }
</style>
