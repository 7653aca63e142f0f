<script lang="ts">
  import { notices } from './notices.svelte.ts'
</script>

<aside aria-label="Notices" aria-live="polite">
  <p class="unseen" role="status">{notices.announcement}</p>
  {#each notices.all as notice (notice)}
    <div>
      <p>{notice.message}</p>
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
    position: fixed;
    z-index: 300;
    right: 12px;
    bottom: 12px;
    display: grid;
    gap: 6px;
    max-width: min(480px, 100vw - 24px);
  }
  div {
    display: flex;
    gap: 8px;
    align-items: center;
    padding: 6px 6px 6px 12px;
    border: 1px solid var(--field-line);
    border-radius: 6px;
    background: var(--bar);
    box-shadow: 0 4px 16px #0003;
  }
  p {
    flex: 1;
    overflow-wrap: anywhere;
  }
</style>
