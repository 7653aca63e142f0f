<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import type { EndpointView } from '../../../workers/audit.worker.ts'
  import { project } from '../project.svelte.ts'
  import { reveal, showFile } from '../view.svelte.ts'
  import { showLeakingRows } from '../run/leak.ts'
  import Answers from './Answers.svelte'
  import { isolation, loadLeak } from './audit.svelte.ts'
  import TrialRows from './TrialRows.svelte'
  import { groupOf, trialOf } from './verdicts.ts'

  interface Props {
    endpoint: EndpointView
  }
  const { endpoint }: Props = $props()

  const MARKS = { isolated: 'good', leaks: 'bad', unknown: 'unknown', intended: 'info' } as const
  const { pipe, verdict, reason, code, fix, purpose, read, params, rows, location } = $derived(endpoint)
  const group = $derived(groupOf(endpoint))
  const linesOf = (text: string) => text.replace(/\n\s*\n/g, '\n').split('\n')
  const LINES_BEFORE = 2
  const LINES_AFTER = 6
  const before = $derived.by(() => {
    const lines = linesOf(read?.sql.slice(0, read.range.from).replace(/^\s*\n/, '') ?? '')
    return (lines.length > LINES_BEFORE ? ['…', ...lines.slice(-LINES_BEFORE)] : lines).join('\n')
  })
  const after = $derived.by(() => {
    const lines = linesOf(read?.sql.slice(read.range.to).trimEnd() ?? '')
    return (lines.length > LINES_AFTER ? [...lines.slice(0, LINES_AFTER), '…'] : lines).join('\n')
  })
</script>

<li class="stack">
  <p class="row">
    <Mark name={MARKS[group]} />
    <button class="link mono" onclick={() => showFile(project.pathOfPipe(pipe) ?? project.pipe)}>{pipe}</button>
    <span class:muted={verdict === 'isolated'}>{group === 'intended' ? 'crosses tenants on purpose' : verdict}</span>
    {#if code && group !== 'intended'}<code class="muted">{code}</code>{/if}
    {#if rows}<span class:muted={!rows.isSeen}>· {trialOf(endpoint)}</span>{/if}
  </p>
  {#if group === 'intended'}
    <p class="detail muted">{purpose}</p>
  {:else if group !== 'isolated'}
    <div class="stack detail">
      <p><Prose text={reason} /></p>
      {#if rows?.isSeen}<TrialRows {pipe} trial={rows} />{/if}
      {#if read}<pre>{before}<mark>{read.sql.slice(read.range.from, read.range.to)}</mark>{after}</pre>{/if}
      <p>
        {#if location}<button class="link mono" onclick={() => reveal(location)}>
            {location.file}:{location.line}
          </button>{/if}
        <span class="muted"><Prose text={fix} /></span>
      </p>
      <Answers {endpoint}>
        {#if params}<button onclick={() => loadLeak(endpoint)}>Load this request</button>{/if}
        {#if read && isolation.result?.columns.has(read.table)}<button
            title="Runs it on ClickHouse, beside an honest request"
            onclick={() => showLeakingRows(endpoint)}
          >
            Show the rows
          </button>{/if}
      </Answers>
    </div>
  {/if}
</li>

<style>
  li {
    gap: 2px;
    padding: 4px 10px;
    border-bottom: var(--hairline);
  }
  .detail {
    gap: 5px;
    max-width: 900px;
    padding: 0 0 4px 20px;
    overflow-wrap: anywhere;
  }
  pre {
    padding: 4px 6px;
    border-radius: 4px;
    background: var(--bar);
  }
  mark {
    background: var(--bad-bg);
    color: var(--bad);
    text-decoration: underline wavy;
  }
</style>
