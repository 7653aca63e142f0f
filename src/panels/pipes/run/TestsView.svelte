<script lang="ts">
  import Banner from '../../../ui/Banner.svelte'
  import Empty from '../../../ui/Empty.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import ProjectPane from '../ProjectPane.svelte'
  import BuildWarning from './BuildWarning.svelte'
  import SqlClockNote from './SqlClockNote.svelte'
  import EngineOffer from './EngineOffer.svelte'
  import EngineStatus from './EngineStatus.svelte'
  import { briefTestsStatus, sortedResults, testsHeadline } from './test-status.ts'
  import TestRow from './TestRow.svelte'

  const { tests } = getPipes().runner
  const { outcome } = $derived(tests)
  const { failed, fragile, steady } = $derived(sortedResults(outcome?.results ?? []))
  const disputed = $derived(outcome?.results.filter(({ tbNote }) => tbNote) ?? [])

  function followCopies(isOn: boolean) {
    tests.followsCopies = isOn
    if (outcome) void tests.run()
  }
</script>

<ProjectPane title="Tests" region="Test results">
  {#if tests.files.length === 0}
    <Empty title="This project has no tests">
      <p>Tinybird keeps them in tests/, in one YAML file for each endpoint.</p>
      <p>To make one, open an endpoint, run a request, and choose Add as a test.</p>
    </Empty>
  {:else if !outcome}
    <EngineStatus />
    {#if !tests.isRunning}
      <EngineOffer title="The tests haven't run yet" start={{ label: 'Run the tests', run: () => tests.run() }}>
        Each request in tests/ runs on the fixtures, and its rows are compared with the expected ones.
      </EngineOffer>
    {/if}
    <div class="padded"><SqlClockNote /></div>
  {:else}
    <Banner
      mark={briefTestsStatus(tests).mark ?? 'skipped'}
      title="{fragile.length + steady.length} passed, {failed.length} failed"
      subject={fragile.length > 0 ? `${fragile.length} fragile` : undefined}
      headline={testsHeadline(outcome.results, tests.isStale)}
    >
      {#if tests.isStale}<p><button class="primary" onclick={() => tests.run()}>Run them again</button></p>{/if}
      {#if disputed.length > 0}<p><code>tb test run</code> may decide differently on {disputed.length} of them.</p>{/if}
      <SqlClockNote />
      <BuildWarning report={outcome.report} />
    </Banner>
  {/if}
  {#if tests.files.length > 0 && tests.copies.length > 0}
    <label class="row padded">
      <input type="checkbox" disabled={tests.isRunning} bind:checked={() => tests.followsCopies, followCopies} />
      Run after the copies made in Data: <code>{tests.copies.map(({ name }) => name).join(', ')}</code>
    </label>
  {/if}
  {#if outcome}
    <ul>
      {#each [...failed, ...fragile, ...steady] as result (result)}<TestRow {result} />{/each}
    </ul>
  {/if}
</ProjectPane>
