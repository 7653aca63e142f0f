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
    padding: 5px 7px 5px 14px;
    border-top: var(--hairline);
    background: var(--selected);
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
