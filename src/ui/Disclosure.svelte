<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    summary: string
    isOpen?: boolean
    children: Snippet
  }
  let { summary, isOpen = false, children }: Props = $props()
</script>

<!-- What is folded away isn't drawn at all. -->
<details bind:open={isOpen}>
  <summary>{summary}</summary>
  {#if isOpen}{@render children()}{/if}
</details>

<style>
  summary {
    padding: 3px var(--gutter);
  }
</style>
