<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    onfiles: (files: File[], transfer: DataTransfer) => void
    children: Snippet
  }
  const { onfiles, children }: Props = $props()

  let zone: HTMLElement
  let isOver = $state(false)

  /** Captured, to come before the editor, which would insert the file. The innermost zone takes it. */
  function take(event: DragEvent): boolean {
    isOver = !!event.dataTransfer?.types.includes('Files') && (event.target as Element).closest('[data-drop]') === zone
    if (!isOver) return false
    event.preventDefault()
    event.stopPropagation()
    return true
  }

  function ondropcapture(event: DragEvent) {
    if (take(event)) onfiles([...event.dataTransfer!.files], event.dataTransfer!)
    isOver = false
  }
</script>

<div
  data-drop
  class:isOver
  role="presentation"
  bind:this={zone}
  ondragovercapture={take}
  ondragleave={() => (isOver = false)}
  {ondropcapture}
>
  {@render children()}
</div>

<style>
  div {
    position: relative;
    display: flex;
    flex: 1;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
  .isOver::after {
    position: absolute;
    z-index: 250;
    inset: 0;
    border: 2px dashed var(--accent);
    content: '';
    pointer-events: none;
  }
</style>
