<script lang="ts">
  import type { Finding, Severity } from '../../../lib/finding.ts'
  import FindingList from '../../../ui/FindingList.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { applyPipeFix } from '../actions.svelte.ts'
  import { counted } from '../counted.ts'
  import { isolation } from '../isolation/audit.svelte.ts'
  import { laterProblems } from '../problems.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { view } from '../view.svelte.ts'
  import { jumps } from './jumps.svelte.ts'
  import { problemFilter as filter } from './problem-filter.svelte.ts'
  import { sqlProblems } from './sql-problems.svelte.ts'

  const NOUNS = { error: 'error', warning: 'warning', info: 'note' }
  const SEVERITIES = Object.keys(NOUNS) as Severity[]
  const { problems: linted = [], problemCounts } = $derived(view.fields)
  const rankOf = ({ location, severity }: Finding) =>
    (location?.file === project.file ? 0 : SEVERITIES.length) + SEVERITIES.indexOf(severity)
  const problems = $derived([...linted, ...laterProblems.findings].sort((a, b) => rankOf(a) - rankOf(b)))
  const matching = $derived(filter.isOn ? problems.filter((finding) => filter.keeps(finding, project.file)) : problems)
  const here = $derived(matching.filter(({ location }) => location?.file === project.file))
  const elsewhere = $derived(matching.slice(here.length))
  const hidden = $derived(problems.length - matching.length)
  const unlisted = $derived(SEVERITIES.reduce((sum, each) => sum + (problemCounts?.[each] ?? 0), 0) - linted.length)

  const tally = $derived(
    SEVERITIES.flatMap((severity) => {
      const later = laterProblems.findings.filter((finding) => finding.severity === severity)
      const total = (problemCounts?.[severity] ?? 0) + later.length
      return total > 0 ? counted(total, NOUNS[severity]) : []
    }),
  )
  const sqlStatus = $derived.by(() => {
    if (!sqlProblems.progress) return []
    const { done, total, isStopped } = sqlProblems.progress
    if (done === total) return ['SQL checked']
    return [`${isStopped ? 'SQL check stopped at' : 'checking SQL:'} ${done} of ${counted(total, 'pipe')}`]
  })
  const auditStatus = $derived(
    isolation.failure
      ? ['the audit failed']
      : { idle: [], running: ['auditing isolation'], cancelled: ['audit cancelled'] }[isolation.status],
  )
</script>

<Pane title="Problems" region="Problems" hint={[...tally, ...auditStatus, ...sqlStatus].join(', ')}>
  {#snippet tools()}
    {#if problems.length > 1 || filter.isOn}
      <input type="search" aria-label="Filter problems" placeholder="Filter" bind:value={filter.text} />
      <select class="quiet" aria-label="Severity" bind:value={filter.severity}>
        <option value="">All</option>
        <option value="error">Errors</option>
        <option value="warning">Warnings</option>
        <option value="info">Notes</option>
      </select>
      <label><input type="checkbox" bind:checked={filter.isThisFileOnly} />This file</label>
    {/if}
  {/snippet}
  <div class="padded groups">
    {#if hidden > 0}
      <p class="muted" role="status">
        The filter hides {hidden} of {problems.length}.
        <button class="link" onclick={() => filter.clear()}>Clear the filter</button>
      </p>
    {/if}
    <FindingList findings={here} onreveal={(location) => jumps.go(location)} onfix={applyPipeFix} />
    {#if elsewhere.length > 0}
      <p class="muted">{here.length > 0 || filter.isOn ? '' : 'None in this file. '}In other files:</p>
      <FindingList findings={elsewhere} onreveal={(location) => jumps.go(location)} onfix={applyPipeFix} />
    {/if}
    {#if unlisted > 0}
      <p class="muted">
        {unlisted} more are left out.
        <button class="link" onclick={() => (filter.isRestWanted = true)}>List them too</button>
      </p>
    {/if}
    {#if problems.length === 0}<p class="muted">{auditStatus.length > 0 ? 'None so far.' : 'None found.'}</p>{/if}
  </div>
</Pane>

<style>
  .groups {
    display: grid;
    gap: 3px;
  }
  [type='search'] {
    width: 100px;
  }
  label {
    display: flex;
    align-items: center;
    padding-right: 4px;
  }
</style>
