<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    onclose: () => void
    children: Snippet
  }
  const { title, onclose, children }: Props = $props()

  let dialog: HTMLDialogElement
</script>

<dialog aria-label={title} bind:this={dialog} {onclose} {@attach (element) => element.showModal()}>
  <div class="row">
    <h2>{title}</h2>
    <button class="quiet" aria-label="Close" onclick={() => dialog.close()}>✕</button>
  </div>
  <div class="stack">{@render children()}</div>
</dialog>

<style>
  dialog {
    width: min(480px, 100vw - 24px);
    padding: 14px 20px 20px;
    border: var(--hairline);
    border-radius: 12px;
    background: var(--bg);
    box-shadow: var(--shadow);
    color: inherit;
  }
  dialog::backdrop {
    background: #0005;
  }
  .row {
    justify-content: space-between;
    margin: 0 -8px 6px 0;
  }
  h2 {
    font-size: 15px;
  }
</style>
