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
    padding: 10px 16px 16px;
    border: 1px solid var(--field-line);
    border-radius: 8px;
    background: var(--bg);
    box-shadow: 0 8px 32px #0004;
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
    font-size: 14px;
  }
</style>
