<script lang="ts">
  import type { BuildReport } from '../../../lib/tinybird/run/types.ts'
  import Mark from '../../../ui/Mark.svelte'
  import { counted, firstFew } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    report: BuildReport
  }
  const { report }: Props = $props()

  const { display } = getPipes()
  const { outcomes } = $derived(report)
  const failed = $derived(outcomes.filter(({ problem }) => problem).map(({ name }) => name))
  const rejected = $derived(outcomes.reduce((sum, { rejected = 0 }) => sum + rejected, 0))
  const doubtful = $derived(outcomes.find(({ notes }) => notes?.length))
  const isEmpty = $derived(outcomes.length > 0 && !outcomes.some(({ kind }) => kind === 'load' || kind === 'copy'))
</script>

{#if failed.length > 0 || rejected > 0 || doubtful || isEmpty}
  <p>
    <Mark name="warn" />
    {#if failed.length > 0}{firstFew(failed, 1)} failed to build.{/if}
    {#if rejected > 0}{counted(rejected, 'row')} did not fit.{/if}
    {#if doubtful}We may not have read {doubtful.file} as you meant.{/if}
    {#if isEmpty}The tables that this reads have no fixtures, so they are empty.{/if}
    <button class="link" onclick={() => (display.tab = 'Data')}>See Data</button>
  </p>
{/if}
