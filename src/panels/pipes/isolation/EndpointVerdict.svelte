<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import type { EndpointView } from '../../../workers/audit.worker.ts'
  import { nameOf } from '../files/names.ts'
  import { getPipes } from '../instance.svelte.ts'
  import Answers from './Answers.svelte'
  import { loadLeak, showLeakingRows } from './leak.ts'
  import LeakingSql from './LeakingSql.svelte'
  import TrialRows from './TrialRows.svelte'
  import { groupOf, trialOf } from './verdicts.ts'

  interface Props {
    endpoint: EndpointView
    /** The first that needs attention starts open. */
    isFirst: boolean
  }
  const { endpoint, isFirst }: Props = $props()

  const pipes = getPipes()
  const { project, display, runner, checks } = pipes
  const MARKS = { isolated: 'good', leaks: 'bad', unknown: 'unknown', intended: 'info' } as const
  const { pipe, verdict, reason, code, fix, purpose, read, params, rows, location } = $derived(endpoint)
  const group = $derived(groupOf(endpoint))
  const needsAttention = $derived(group === 'leaks' || group === 'unknown')
  let isOpen = $derived(isFirst && needsAttention)
  const canShowRows = $derived(read && checks.isolation.result?.columns.has(read.table) && !runner.engine.obstacle)

  function openFile() {
    project.selectPipe(pipe)
    if (location) display.reveal(location)
    else display.show('Editor')
  }
</script>

<li>
  <details bind:open={isOpen}>
    <summary>
      <Mark name={MARKS[group]} />
      <code class="name">{pipe}</code>
      <span class={{ 'bad toned': group === 'leaks' }}>
        {group === 'intended' ? 'crosses tenants on purpose' : verdict}{rows ? `, ${trialOf(endpoint)}` : ''}
      </span>
      <span class="gist">
        {#if group === 'intended'}{purpose}{:else if needsAttention && !isOpen}<Prose text={reason} />{/if}
      </span>
    </summary>
    {#if isOpen}
      <div class="stack detail">
        <p><Prose text={reason} /></p>
        {#if needsAttention}
          {#if read}<LeakingSql sql={read.sql} range={read.range} />{/if}
          {#if rows?.isSeen}<TrialRows {pipe} trial={rows} />{/if}
          {#if fix}<p>
              <Prose text={fix} />
              {#if code}<code class="muted">{code}</code>{/if}
            </p>{/if}
          <Answers {endpoint}>
            <button class:primary={isFirst} title={location?.file} onclick={openFile}>
              {location ? `Go to ${nameOf(location.file)}:${location.line}` : 'Open the pipe'}
            </button>
            {#if params}<button onclick={() => loadLeak(pipes, endpoint)}>Load this request</button>{/if}
            {#if canShowRows}
              <button title="Runs it beside an honest request" onclick={() => showLeakingRows(pipes, endpoint)}>
                Show the rows
              </button>
            {/if}
          </Answers>
        {:else}
          <p><button onclick={openFile}>Open the pipe</button></p>
        {/if}
      </div>
    {/if}
  </details>
</li>

<style>
  li {
    border-bottom: 1px solid var(--soft-line);
  }
  summary {
    display: flex;
    gap: 0 10px;
    align-items: center;
    min-height: 30px;
    padding: 2px var(--gutter);
  }
  summary:hover {
    background: var(--side);
  }
  summary::after {
    width: 6px;
    height: 6px;
    flex: none;
    border: solid var(--faint);
    border-width: 0 1px 1px 0;
    content: '';
    rotate: -45deg;
  }
  [open] > summary::after {
    rotate: 45deg;
  }
  .name {
    min-width: min(200px, 30%);
    color: var(--text);
  }
  .gist {
    flex: 1 1 0;
    min-width: 0;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .detail {
    gap: 10px;
    max-width: 860px;
    padding: 2px var(--gutter) 16px calc(var(--gutter) + 24px);
    overflow-wrap: anywhere;
  }
</style>
