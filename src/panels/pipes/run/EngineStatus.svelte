<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import ProgressBar from '../../../ui/ProgressBar.svelte'
  import { getPipes } from '../instance.svelte.ts'

  const { engine } = getPipes().runner
</script>

{#if engine.progress}
  <ProgressBar {...engine.progress}><button onclick={() => engine.cancel()}>Cancel</button></ProgressBar>
{:else if engine.interruption?.isCancelled}
  <p class="muted padded">Cancelled.</p>
{:else if engine.interruption}
  <p class="padded" role="alert"><Mark name="warn" /> ClickHouse stopped. {engine.interruption.message}</p>
{/if}
