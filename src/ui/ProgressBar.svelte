<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    label: string
    done?: number
    /** Zero where it is not known. */
    total?: number
    children?: Snippet
  }
  const { label, done = 0, total = 0, children }: Props = $props()
</script>

<div class="row padded">
  {#if total > 0}<progress aria-label={label} value={done} max={total}></progress>{:else}<progress aria-label={label}
    ></progress>{/if}
  <span class="muted">{label}…</span>
  {@render children?.()}
</div>

<style>
  progress {
    accent-color: var(--accent);
  }
</style>
