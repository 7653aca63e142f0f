<script lang="ts">
  import Menu from '../../../ui/Menu.svelte'
  import { copy } from '../../../ui/CopyButton.svelte'
  import { notices } from '../../../ui/notices.svelte.ts'
  import Pane from '../../../ui/Pane.svelte'
  import Pill from '../../../ui/Pill.svelte'
  import ProgressBar from '../../../ui/ProgressBar.svelte'
  import Tabs from '../../../ui/Tabs.svelte'
  import type { CopyForm } from '../../../workers/pipes/copy.ts'
  import { REQUEST_TABS } from '../display.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { groupOf } from '../isolation/verdicts.ts'
  import RowsView from '../run/RowsView.svelte'
  import Outcome from './Outcome.svelte'
  import { requestStatus } from './request-status.ts'
  import SqlView from './SqlView.svelte'
  import TraceView from './TraceView.svelte'
  import ValueOrigin from './ValueOrigin.svelte'
  import Welcome from './Welcome.svelte'

  const { project, display, request, runner, checks } = getPipes()
  const { rows, engine } = runner
  const FORMS: CopyForm[] = ['SQL', 'formatted SQL', 'URL', 'curl', 'fetch', 'OpenAPI']
  const call = $derived(project.pipeSource ? request.view.value?.call : undefined)
  const region = $derived(display.tab === 'SQL' ? 'Rendered SQL' : display.tab)
  const { statement, isOfOutput } = $derived(rows.question.fields)
  const audited = $derived(checks.isolation.endpoints.find(({ pipe }) => pipe === call?.name))
  const status = $derived(
    call &&
      requestStatus({
        call,
        isPipeMissing: request.missingPipe !== undefined,
        usesDummyValues: request.usesDummyValues,
        run: rows.current,
        isOfOneNode: !isOfOutput,
        hasUnfilteredRead: statement?.unfilteredRead !== undefined,
        isolation: audited && groupOf(audited),
      }),
  )
  // An earlier node may still have rows when a later one fails.
  const hasSql = $derived(!call?.failure || (display.tab === 'Rows' && statement?.sql !== undefined))
  const canRun = $derived(hasSql && (!engine.obstacle || engine.obstacle.mayPass))

  $effect(() => {
    if (status) notices.announcement = status.text
  })

  async function copyAs(form: CopyForm) {
    const isCopied = await copy(project.worker.call((api) => api.copyAs(form, request.call, request.origin)))
    if (isCopied) notices.flash(`Copied as ${form}.`)
  }
</script>

<div class={['result', { hasTabs: !project.isEmpty }]}>
  <Pane title={region} {region}>
    {#snippet heading()}
      <h2 class="unseen">Result</h2>
      {#if !project.isEmpty}
        <div class="tabs">
          <Tabs label="Result" names={REQUEST_TABS} bind:selected={display.tab} controls="result" />
        </div>
      {/if}
    {/snippet}
    {#snippet tools()}
      {#if status}
        <span data-headline><Pill mark={status.mark}>{status.text}</Pill></span>
        <Menu label="Copy and view" icon="more">
          <button onclick={() => (display.isOneStatement = !display.isOneStatement)}>
            {display.isOneStatement ? 'Show the SQL node by node' : 'Show the SQL as one statement'}
          </button>
          <h3>Copy as</h3>
          {#each FORMS as form (form)}<button onclick={() => copyAs(form)}>{form}</button>{/each}
        </Menu>
        <button class={['run', { primary: canRun }]} disabled={!canRun} onclick={() => runner.runRequest()}>Run</button>
      {/if}
    {/snippet}
    {#if project.loading}<ProgressBar {...project.loading} />{/if}
    {#if project.isEmpty}
      <Welcome />
    {:else}
      <div id="result" role="tabpanel" aria-label="Result">
        {#if call}
          {#if request.view.value?.summary}<p class="muted of">For your request to {call.name}</p>{/if}
          <Outcome {call} />
          {#if display.tab === 'Rows'}<RowsView />
          {:else if display.tab === 'Trace'}<TraceView {call} {audited} />
          {:else}<SqlView {call} />{/if}
        {:else if request.view.failure}
          <p class="padded" role="alert">We have no answer. {request.view.failure}</p>
        {:else if !project.loading}
          <p class="muted padded">Choose a pipe to see the SQL that it runs.</p>
        {/if}
      </div>
    {/if}
    {#snippet footer()}
      {#if call && display.pointed && display.tab === 'SQL'}<ValueOrigin origin={display.pointed} {call} />{/if}
    {/snippet}
  </Pane>
</div>

<style>
  .result {
    display: contents;
  }
  .hasTabs > :global(section > :first-child) {
    gap: 2px 4px;
    min-height: 46px;
    padding-block: 4px;
    border-bottom: var(--hairline);
    font-size: 13px;
  }
  .of {
    padding: 8px var(--gutter) 0;
    font-size: 12px;
  }
  .tabs {
    margin-left: -5px;
    --tab-padding: 5px;
  }
  .run {
    min-height: 28px;
    margin-right: 7px;
  }
</style>
