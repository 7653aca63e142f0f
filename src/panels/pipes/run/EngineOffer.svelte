<script lang="ts">
  import type { Snippet } from 'svelte'
  import Empty from '../../../ui/Empty.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    title: string
    /** The button that starts the job. */
    start?: { label: string; run: () => void }
    children: Snippet
  }
  const { title, start, children }: Props = $props()

  const { engine } = getPipes().runner
</script>

<!-- What a view shows until its SQL has run. -->
{#if !engine.progress}
  <Empty {title}>
    <p>{@render children()}</p>
    {#if engine.obstacle}
      <p><Prose text={engine.obstacle.message} /></p>
    {:else if !engine.isLoaded}
      <p>The first run loads ClickHouse (151 MB) from your own computer. Your rows stay in this tab.</p>
    {/if}
    {#if start && (!engine.obstacle || engine.obstacle.mayPass)}
      <div><button class="primary" onclick={start.run}>{start.label}</button></div>
    {/if}
  </Empty>
{/if}
