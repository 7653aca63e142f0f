<script lang="ts" module>
  /** DevTools docked at the bottom, where this would push the failing claim out of sight. */
  const low = matchMedia('(height < 450px)')
  let isLow = $state(low.matches)
  low.addEventListener('change', () => (isLow = low.matches))
</script>

<script lang="ts">
  import type { Snippet } from 'svelte'
  import Disclosure from './Disclosure.svelte'

  interface Props {
    summary: string
    children: Snippet
  }
  const { summary, children }: Props = $props()
</script>

{#if isLow}<Disclosure {summary} {children} />{:else}{@render children()}{/if}
