<script lang="ts">
  import Banner from '../../../ui/Banner.svelte'
  import ProgressBar from '../../../ui/ProgressBar.svelte'
  import { engine } from './engine.svelte.ts'
</script>

{#if engine.progress}
  <ProgressBar {...engine.progress}><button onclick={() => engine.cancel()}>Cancel</button></ProgressBar>
{:else if engine.interruption?.isCancelled}
  <p class="muted padded">Cancelled.</p>
{:else if engine.interruption}
  <Banner mark="unknown" title="ClickHouse is not running"><p>{engine.interruption.message}</p></Banner>
{/if}
