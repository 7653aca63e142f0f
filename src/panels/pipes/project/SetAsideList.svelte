<script lang="ts">
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { titleOf } from './open-project.svelte.ts'

  const { projects } = getPipes()
  const TIME = { month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit', second: '2-digit' } as const
  const timeOf = (at: number) => new Date(at).toLocaleString('en-GB', TIME)
</script>

{#if projects.setAside.length > 0}
  <details>
    <summary>Set aside ({projects.setAside.length})</summary>
    <ul aria-label="Set aside">
      {#each projects.setAside as kept (kept.id)}
        <li>
          <button class="link" onclick={() => projects.reopen(kept.id)}>{titleOf(kept)}</button>
          <button
            class="quiet"
            aria-label="Discard the edits to {titleOf(kept)}"
            onclick={() => projects.discard(kept)}
          >
            Discard
          </button>
          <span class="muted">
            {counted(kept.editedFiles, 'file')}{kept.editedAt ? `, ${timeOf(kept.editedAt)}` : ' edited'}
          </span>
        </li>
      {/each}
    </ul>
  </details>
{/if}

<style>
  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    margin: 2px -7px 4px 0;
    overflow-wrap: anywhere;
  }
  span {
    grid-column: 1 / -1;
  }
</style>
