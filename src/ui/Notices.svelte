<script lang="ts">
  import { notices } from './notices.svelte.ts'
  import Prose from './Prose.svelte'

  let bar: HTMLElement
  notices.isHeld = () => document.hidden || bar.matches(':hover, :focus-within')
</script>

<aside aria-label="Notices" aria-live="polite" bind:this={bar}>
  <p class="unseen" role="status">{notices.announcement}</p>
  {#each notices.all as notice (notice)}
    <div>
      <p><Prose text={notice.message} /></p>
      {#if notice.action}
        {@const { label, run } = notice.action}
        <button
          onclick={() => {
            run()
            notices.dismiss(notice)
          }}
        >
          {label}
        </button>
      {/if}
      <button class="quiet" aria-label="Dismiss" onclick={() => notices.dismiss(notice)}>✕</button>
    </div>
  {/each}
</aside>

<style>
  aside {
    position: relative;
    flex: none;
  }
  div {
    display: flex;
    gap: 8px;
    align-items: center;
    padding: 4px 6px 4px 12px;
    border-top: 1px solid var(--field-line);
    background: var(--bar);
    box-shadow: inset 3px 0 var(--accent);
  }
  p {
    overflow-wrap: anywhere;
  }
  button {
    flex: none;
  }
  .quiet {
    margin-left: auto;
  }
</style>
