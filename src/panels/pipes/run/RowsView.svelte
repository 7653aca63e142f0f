<script lang="ts">
  import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'
  import type { Answer, QueryResult } from '../../../lib/tinybird/run/types.ts'
  import Choice from '../../../ui/Choice.svelte'
  import CopyButton from '../../../ui/CopyButton.svelte'
  import JsonText from '../../../ui/JsonText.svelte'
  import Mark from '../../../ui/Mark.svelte'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { pairsOf } from '../request/params.ts'
  import Failure from '../result/Failure.svelte'
  import BuildWarning from './BuildWarning.svelte'
  import EngineOffer from './EngineOffer.svelte'
  import EngineStatus from './EngineStatus.svelte'
  import ResultTable from './ResultTable.svelte'
  import SampleNote from './SampleNote.svelte'

  const { project, display, request, runner } = getPipes()
  const { rows, engine } = runner
  const MAX_JSON_SHOWN = 200_000
  let form = $state<'Table' | 'JSON'>('Table')
  const { statement, honest, call, key } = $derived(rows.question.fields)
  // The last rows stay, dimmed, only while new ones are on their way.
  const isOnItsWay = $derived(engine.isOn && !engine.interruption)
  const outcome = $derived(statement?.sql && (rows.outcome?.key === key || isOnItsWay) ? rows.outcome : undefined)
  const result = $derived(outcome && 'rows' in outcome.answer ? outcome.answer : undefined)
  const limits = $derived(statement ? [...pairsOf(statement.fixedParams), ...statement.filters] : [])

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

  const countOf = ({ isCapped, rows }: QueryResult) => `${isCapped ? 'The first ' : ''}${counted(rows.length, 'row')}`
  const abridged = (json: string) =>
    json.length > MAX_JSON_SHOWN ? `${json.slice(0, MAX_JSON_SHOWN)}\n… Copy has the rest.` : json
</script>

{#snippet rowsOf(answer: QueryResult, label: string)}
  {#if form === 'JSON'}<JsonText text={abridged(answer.envelope)} />{:else}<ResultTable result={answer} {label} />{/if}
{/snippet}

{#snippet side(label: string, params: Params, answer: Answer)}
  <h3 class="subhead">
    {label}: {'error' in answer ? `HTTP ${answer.status}` : countOf(answer)}
    <code class="muted">{pairsOf(params).join('&') || 'no extra parameters'}</code>
  </h3>
  {#if 'error' in answer}<p class="padded">{answer.error}</p>{:else}{@render rowsOf(answer, label)}{/if}
{/snippet}

{#if !outcome || isSlow}<EngineStatus />{/if}
{#if result || (statement && statement.choices.length > 1)}
  <div class="row tools">
    <p class="count" data-count>
      {#if result}<b>{countOf(result)}</b> <span class="muted">in {Math.round(result.seconds * 1000)} ms</span>{/if}
    </p>
    {#if statement && statement.choices.length > 1}
      <label class="muted">
        Node
        <select
          class="quiet"
          aria-label="Node"
          bind:value={() => statement.node.id, (node) => (rows.chosen = { pipe: project.pipe, node })}
        >
          {#each statement.choices as { id }, i (i)}<option>{id}</option>{/each}
        </select>
      </label>
    {/if}
    {#if result}
      <Choice label="Form" names={['Table', 'JSON']} bind:selected={form} />
      <CopyButton text={() => result.envelope} />
      {#if !project.isScratch}<button class="quiet" onclick={() => (display.isSavingTest = true)}>
          Add as a test…
        </button>{/if}
    {/if}
  </div>
{/if}
{#if statement?.failure}
  {@const { cause, location, action } = statement.failure}
  {#if cause !== request.view.value?.call?.failure?.cause}<Failure {cause} {location} {action} />{/if}
{:else if outcome && result}
  <div aria-busy={outcome.key !== key}>
    <div class="stack notes">
      {#if result.isCapped}<p class="muted">There are more. Add a LIMIT or a filter to see the ones you want.</p>{/if}
      {#if limits.length > 0 && !honest}<p class="muted">
          Queried with the token's <code>{limits.join(', ')}</code>.
        </p>{/if}
      {#if statement?.unfilteredRead}
        <p>
          <Mark name="unknown" /> We didn't apply the token's filters to <code>{statement.unfilteredRead}</code>, and we
          don't know whether Tinybird does.
        </p>
      {/if}
      {#if honest}
        <p>
          {outcome.honest
            ? 'First the request that leaks, then the same one without its extra parameters.'
            : 'The pipe needs all these parameters, so an honest request gets these rows too.'}
          <button class="link" onclick={() => (rows.leak = undefined)}>Stop comparing</button>
        </p>
      {/if}
      <BuildWarning report={outcome.report} />
      <SampleNote report={outcome.report} isEmpty={result.rows.length === 0} />
    </div>
    {#if honest && outcome.honest && call}
      {@render side('Leaking request', call.params, result)}
      {@render side('Honest request', honest.params, outcome.honest)}
    {:else}
      {@render rowsOf(result, 'Result')}
    {/if}
  </div>
{:else if !outcome && !engine.obstacle}
  <EngineOffer title="Run it to see the rows">
    Run builds the project's tables, loads its fixtures, and shows what this request and its token get.
  </EngineOffer>
{/if}

<style>
  .tools {
    gap: 0 2px;
    justify-content: end;
    padding: 6px calc(var(--gutter) - 7px) 2px var(--gutter);
    font-size: 12px;
  }
  .count {
    flex: 1 0 auto;
    margin-right: 8px;
  }
  b {
    font-weight: 600;
  }
  select {
    max-width: 150px;
    color: var(--text);
    text-overflow: ellipsis;
  }
  .notes {
    gap: 4px;
    padding: 0 var(--gutter) 4px;
    font-size: 12px;
  }
  [aria-busy='true'] {
    opacity: 0.6;
    transition: opacity 0s 200ms;
  }
  h3 code {
    margin-left: 6px;
  }
</style>
