<script lang="ts">
  import type { BuildReport } from '../../../lib/tinybird/run/types.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    /** Of what the request reads. */
    report: BuildReport
    isEmpty: boolean
  }
  const { report, isEmpty }: Props = $props()

  const { runner } = getPipes()
  const { data } = runner
  const loaded = $derived(report.outcomes.filter(({ kind }) => kind === 'load').map(({ file }) => file))
  const readsSamples = $derived(data.sampleAdditions.some((each) => each.kind === 'file' && loaded.includes(each.file)))
  const tables = $derived(report.outcomes.filter(({ kind }) => kind === 'table').length)
  const lacksRows = $derived(tables > loaded.length && (isEmpty || loaded.length === 0))
</script>

{#if readsSamples}
  <p>
    These come from made-up sample rows.
    {#if isEmpty}<button class="link" onclick={() => runner.fillWithSampleValues()}>
        Find parameters that return rows
      </button>{/if}
  </p>
{:else if lacksRows && !data.samples}
  <p><button onclick={() => data.generateSamples()}>Generate sample rows</button></p>
{/if}
