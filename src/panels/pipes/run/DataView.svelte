<script lang="ts">
  import type { BuildReport, StepOutcome } from '../../../lib/tinybird/run/types.ts'
  import Banner from '../../../ui/Banner.svelte'
  import Empty from '../../../ui/Empty.svelte'
  import FileButton from '../../../ui/FileButton.svelte'
  import { withPaths } from '../files/dropped.ts'
  import { getPipes } from '../instance.svelte.ts'
  import ProjectPane from '../ProjectPane.svelte'
  import SqlClockNote from './SqlClockNote.svelte'
  import CopyPipes from './CopyPipes.svelte'
  import { dataStatus } from './data-status.ts'
  import EngineOffer from './EngineOffer.svelte'
  import EngineStatus from './EngineStatus.svelte'
  import SampleSummary from './SampleSummary.svelte'
  import StepRow from './StepRow.svelte'

  const { data, engine } = getPipes().runner
  const SETTLE_MS = 200
  const GROUPS: [string, StepOutcome['kind'][]][] = [
    ['Rows loaded', ['load', 'copy']],
    ['Tables', ['table']],
    ['Materialized views', ['view']],
  ]

  let built = $state.raw<{ version: string; report: BuildReport }>()
  const report = $derived(built?.version === data.version ? built.report : undefined)
  const hasTables = $derived(data.tables.length > 0)

  const build = () =>
    engine.run(async (clickhouse) => {
      const { version } = data
      built = { version, report: await clickhouse.build(await data.steps()) }
    })

  async function generate() {
    await data.generateSamples()
    if (!engine.isOn && data.sampleAdditions.length > 0) await build()
  }

  $effect(() => {
    void data.version
    if (!engine.isOn) return
    const timer = setTimeout(build, SETTLE_MS)
    return () => clearTimeout(timer)
  })
</script>

<ProjectPane title="Data">
  {#if report?.outcomes.length}
    {@const { mark = 'skipped', text, headline } = dataStatus(report)}
    <Banner {mark} title={text} {headline}><SqlClockNote /></Banner>
  {:else if !hasTables}
    <Empty title="There are no data sources">
      <p>Open a project that has some, to give its pipes rows to read.</p>
    </Empty>
  {:else if !engine.isOn || engine.interruption}
    <EngineOffer title="The tables aren't built yet" start={{ label: 'Build', run: build }}>
      Build creates each table and view, loads the fixtures, and shows any row that doesn't fit.
    </EngineOffer>
  {/if}
  <EngineStatus />
  {#if hasTables}
    <div class="row padded adding">
      <button onclick={generate}>Generate sample rows</button>
      <FileButton label="Add rows from a file" multiple onfiles={(files) => data.addFiles(withPaths(files))}>
        Add rows from a file…
      </FileButton>
      {#if data.additions.length > 0}
        <button class="quiet" onclick={() => (data.additions = [])}>Remove added and copied rows</button>
      {/if}
    </div>
  {/if}
  <SampleSummary />
  {#each data.additions as addition, i (i)}
    {#if addition.kind === 'file'}
      <label class="row padded">
        <code>{addition.file}</code> goes into
        <select
          bind:value={
            () => addition.table, (table) => (data.additions = data.additions.with(i, { ...addition, table }))
          }
        >
          <option value="">Choose a data source</option>
          {#each data.tables as name, j (j)}<option>{name}</option>{/each}
        </select>
      </label>
    {/if}
  {/each}
  {#if report}
    <div class="steps">
      {#each GROUPS as [title, kinds] (title)}
        {@const outcomes = report.outcomes.filter(({ kind }) => kinds.includes(kind))}
        {#if outcomes.length > 0}
          <h2 class="subhead">{title}</h2>
          <ul>
            {#each outcomes.toSorted((a, b) => Number(!a.problem) - Number(!b.problem)) as outcome, i (i)}
              <StepRow {outcome} rows={outcome.kind === 'table' ? report.rowCounts.get(outcome.name) : outcome.rows} />
            {/each}
          </ul>
        {/if}
      {/each}
      <CopyPipes />
    </div>
  {/if}
</ProjectPane>

<style>
  .adding {
    padding-block: 12px 4px;
  }
  select {
    max-width: 100%;
  }
  .steps {
    padding-bottom: 16px;
  }
</style>
