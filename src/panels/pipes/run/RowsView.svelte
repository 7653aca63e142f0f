<script lang="ts">
  import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'
  import type { Answer } from '../../../lib/tinybird/run/types.ts'
  import Banner from '../../../ui/Banner.svelte'
  import Choice from '../../../ui/Choice.svelte'
  import CopyButton from '../../../ui/CopyButton.svelte'
  import JsonText from '../../../ui/JsonText.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { project } from '../project.svelte.ts'
  import { asText } from '../request.svelte.ts'
  import FailureBanner from '../result/FailureBanner.svelte'
  import { reveal, view } from '../view.svelte.ts'
  import BuildWarning from './BuildWarning.svelte'
  import { engine } from './engine.svelte.ts'
  import EngineOffer from './EngineOffer.svelte'
  import EngineStatus from './EngineStatus.svelte'
  import ResultTable from './ResultTable.svelte'
  import { rows } from './rows.svelte.ts'
  import SampleNote from './SampleNote.svelte'
  import { rowCount } from './row-count.ts'

  rows.follow()

  let form = $state<'Table' | 'JSON'>('Table')
  const { statement, honest, call, key } = $derived(rows.question.fields)
  // The last rows stay, dimmed, only while new ones are on their way.
  const outcome = $derived(
    rows.outcome?.key === key || (engine.isOn && !engine.interruption && rows.outcome?.project === project.data.id)
      ? rows.outcome
      : undefined,
  )
  const doubts = $derived(view.value?.call?.steps.filter(({ status }) => status === 'unknown') ?? [])

  // Most runs end before anyone could read the progress bar, which would only flicker.
  const QUICK_MS = 200
  const isRunning = $derived(Boolean(engine.progress))
  let isSlow = $state(false)
  $effect(() => {
    isSlow = false
    if (!isRunning) return
    const timer = setTimeout(() => (isSlow = true), QUICK_MS)
    return () => clearTimeout(timer)
  })

  const pairsOf = (params: Params) => Object.entries(params).map(([name, value]) => `${name}=${asText(value)}`)
  const limits = $derived(statement ? [...pairsOf(statement.fixedParams), ...statement.filters] : [])

  function titleOf(answer: Answer): string {
    if ('error' in answer) return `HTTP ${answer.status}`
    return `${answer.isCapped ? 'The first ' : ''}${rowCount(answer.rows.length)}`
  }
</script>

{#snippet result(answer: Answer, label: string)}
  {#if 'error' in answer}
    <p class="padded">{answer.error}</p>
  {:else if form === 'JSON'}
    <JsonText
      text={answer.envelope.length > 200_000
        ? `${answer.envelope.slice(0, 200_000)}\n… Copy has the rest.`
        : answer.envelope}
    />
  {:else}
    <ResultTable result={answer} {label} />
  {/if}
{/snippet}

{#snippet side(label: string, params: Params, answer: Answer)}
  <div>
    <h3 class="subhead">
      {label}: {titleOf(answer)} <code class="muted">{pairsOf(params).join('&') || 'no extra parameters'}</code>
    </h3>
    {@render result(answer, label)}
  </div>
{/snippet}

<Pane title="Rows" region="Rows">
  {#snippet tools()}
    {#if statement}
      <select
        class="quiet"
        aria-label="Node"
        bind:value={() => statement.node.id, (node) => (rows.chosen = { pipe: project.pipe, node })}
      >
        {#each statement.choices as { id }, i (i)}<option>{id}</option>{/each}
      </select>
    {/if}
    {#if statement?.sql && outcome && 'rows' in outcome.answer}
      {@const { envelope } = outcome.answer}
      <Choice label="Form" names={['Table', 'JSON']} bind:selected={form} />
      <CopyButton text={() => envelope} />
    {/if}
    <button disabled={!statement?.sql} onclick={() => rows.runAgain()}>Run</button>
  {/snippet}
  {#if !outcome}<EngineStatus />{/if}
  {#if statement?.failure}
    <FailureBanner failure={statement.failure} />
  {:else if !outcome || !statement}
    <EngineOffer title="Run the SQL on real rows">
      Builds the project's tables and views, loads its fixtures, and shows what this request and its token get.
    </EngineOffer>
  {:else}
    {@const { answer, nodeAtFault, report } = outcome}
    <div aria-busy={outcome.key !== key}>
      {#if 'error' in answer}
        <Banner mark="bad" title={titleOf(answer)} subject="ClickHouse" code={answer.code}>
          <p>
            {#if nodeAtFault}<button class="link" onclick={() => reveal(nodeAtFault.location)}>
                Node {nodeAtFault.id}:
              </button>{/if}
            {answer.error}
          </p>
          {#if answer.code === 'ILLEGAL_PREWHERE' && statement.filters.length > 0}<p class="muted">
              The token's filter is applied as a subquery, which takes WHERE but not PREWHERE.
            </p>{/if}
          {#if answer.code === 'UNKNOWN_FUNCTION'}<p class="muted">
              This build of ClickHouse lacks a few functions that Tinybird has.
            </p>{/if}
          <BuildWarning {report} />
        </Banner>
      {:else}
        <Banner
          mark={honest ? 'info' : doubts.length > 0 || statement.unfilteredRead ? 'unknown' : 'good'}
          title={titleOf(answer)}
          subject="{Math.round(answer.seconds * 1000)} ms"
        >
          {#if answer.isCapped}<p>There are more. Add a LIMIT or a filter to see the ones you want.</p>{/if}
          {#if limits.length > 0}<p>Limited by the token to <code>{limits.join(', ')}</code>.</p>{/if}
          {#if statement.unfilteredRead}<p>
              The token's filters are not applied to <code>{statement.unfilteredRead}</code> here. Whether Tinybird applies
              them is unknown.
            </p>{/if}
          {#each doubts as { findings }, i (i)}<p>Unverified: {findings[0]?.message}</p>{/each}
          {#if honest}
            <p>
              {outcome.honest
                ? 'The request that leaks, beside the same one without its extra parameters.'
                : 'The pipe needs all these parameters, so an honest request gets these rows too.'}
              <button class="link" onclick={() => (rows.leak = undefined)}>Stop comparing</button>
            </p>
          {/if}
          <BuildWarning {report} />
          <SampleNote {report} isEmpty={answer.rows.length === 0} />
        </Banner>
        {#if honest && outcome.honest && call}
          <div class="pair">
            {@render side('Leaking request', call.params, answer)}
            {@render side('Honest request', honest.params, outcome.honest)}
          </div>
        {:else}
          {@render result(answer, 'Result')}
        {/if}
      {/if}
    </div>
  {/if}
  {#snippet footer()}
    {#if outcome && isSlow}<div class="status"><EngineStatus /></div>{/if}
  {/snippet}
</Pane>

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
  [aria-busy='true'] {
    opacity: 0.6;
    transition: opacity 0s 200ms;
  }
  .pair {
    display: flex;
    flex-wrap: wrap;
  }
  .pair > div {
    flex: 1 0 auto;
  }
  h3 code {
    margin-left: 6px;
  }
  .status {
    margin: -6px -10px;
  }
</style>
