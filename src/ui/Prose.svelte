<script lang="ts">
  /** A message of ours, in which backticks mark code. */
  const { text = '' }: { text?: string } = $props()
</script>

{#each text.split(/`([^`]+)`/) as part, i (i)}{#if i % 2}<code>{part}</code>{:else}{part}{/if}{/each}
