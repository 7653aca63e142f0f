<script lang="ts">
  import Banner from '../../../ui/Banner.svelte'
  import Empty from '../../../ui/Empty.svelte'
  import ProgressBar from '../../../ui/ProgressBar.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import ProjectPane from '../ProjectPane.svelte'
  import EngineStatus from '../run/EngineStatus.svelte'
  import Assumptions from './Assumptions.svelte'
  import EndpointVerdict from './EndpointVerdict.svelte'
  import TenantParameters from './TenantParameters.svelte'
  import { grouped, isolationHeadline, isolationStatus, trialSummary } from './verdicts.ts'

  const { runner, checks } = getPipes()
  const { isolation } = checks
  const PAGE = 60
  let shown = $state(PAGE)
  const { result, status, failure } = $derived(isolation)
  const { leaks, unknown, intended, isolated } = $derived(grouped(result?.endpoints ?? []))
  const endpoints = $derived([...leaks, ...unknown, ...intended, ...isolated])
  const onPurpose = $derived(intended.length > 0 ? `, ${intended.length} crossing tenants on purpose` : '')
  const { obstacle } = $derived(runner.engine)
</script>

<ProjectPane title="Isolation">
  {#snippet actions()}
    {#if endpoints.length > 0 && !obstacle}
      <button
        class="quiet"
        title="Runs each endpoint on ClickHouse, with and without another tenant's generated rows"
        disabled={status !== 'idle' || isolation.trial === 'running'}
        onclick={() => isolation.tryOnRows()}
      >
        Try on rows
      </button>
    {/if}
  {/snippet}
  <TenantParameters />
  {#if isolation.trial}
    <EngineStatus />
    {#if obstacle}<p class="padded"><Prose text={obstacle.message} /></p>{/if}
  {/if}
  {#if isolation.names.length === 0}
    <Empty title="Can one tenant read another's rows?">
      <p>
        Above, choose the parameters that your tokens fix to one tenant. We then check every endpoint against everything
        that a caller could send.
      </p>
    </Empty>
  {:else if status === 'cancelled' || failure}
    <p class="row padded">
      {failure ?? 'The check was cancelled.'} <button onclick={() => isolation.run()}>Check again</button>
    </p>
  {:else if status === 'running' && (!result || isolation.progress)}
    <ProgressBar label="Auditing endpoints" {...isolation.progress}>
      <button onclick={() => isolation.cancel()}>Cancel</button>
    </ProgressBar>
  {:else if endpoints.length === 0}
    <Empty title="There are no endpoints"><p>So there is nothing that a tenant could call.</p></Empty>
  {:else if result}
    {@const { mark = 'skipped', text } = isolationStatus(isolation)}
    <div aria-busy={status === 'running'}>
      <Banner
        {mark}
        title={text}
        subject="{isolated.length} isolated, {unknown.length} unknown{onPurpose}"
        headline={isolationHeadline(endpoints)}
      >
        {#if endpoints.some(({ rows }) => rows)}<p>{trialSummary(leaks)}</p>{/if}
        {#if result.sources.length > 0}
          <Assumptions sources={result.sources} columns={result.columns} />
        {:else}
          <p class="muted">There are no data sources, so we assume that the column you compare names the tenant.</p>
        {/if}
      </Banner>
      <ul>
        {#each endpoints.slice(0, shown) as endpoint, i (endpoint.pipe)}
          <EndpointVerdict {endpoint} isFirst={i === 0} />
        {/each}
      </ul>
      {#if endpoints.length > shown}
        <p class="padded">
          <button class="link" onclick={() => (shown += 2 * PAGE)}>Show more of {endpoints.length}</button>
        </p>
      {/if}
    </div>
  {/if}
</ProjectPane>

<style>
  [aria-busy='true'] {
    opacity: 0.6;
  }
</style>
