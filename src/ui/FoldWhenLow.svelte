<script lang="ts">
  import type { Snippet } from 'svelte'
  import { MediaQuery } from 'svelte/reactivity'

  interface Props {
    summary: string
    children: Snippet
  }
  const { summary, children }: Props = $props()

  /** DevTools docked at the bottom, where this would push the failing claim out of sight. */
  const isLow = new MediaQuery('(height < 450px)')
</script>

{#if isLow.current}
  <details>
    <summary>{summary}</summary>
    {@render children()}
  </details>
{:else}
  {@render children()}
{/if}

<style>
  summary {
    padding: 1px var(--gutter);
    font-size: 12px;
  }
</style>
