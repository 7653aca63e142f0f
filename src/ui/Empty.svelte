<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    title: string
    children: Snippet
  }
  const { title, children }: Props = $props()
</script>

<div class="stack">
  <h3>{title}</h3>
  {@render children()}
</div>

<style>
  div {
    gap: 10px;
    max-width: 600px;
    padding: 20px var(--gutter);
  }
  h3 {
    font-size: 15px;
  }
  div > :global(p) {
    color: var(--muted);
  }
</style>
