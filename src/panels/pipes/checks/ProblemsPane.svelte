<script lang="ts">
  import { fileOf, isFixture, isTestFile } from '../../../lib/tinybird/datafile/paths.ts'
  import type { Finding } from '../../../lib/finding.ts'
  import type { Problem } from '../../../lib/tinybird/problems/gather.ts'
  import Pane from '../../../ui/Pane.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import ProblemList from './ProblemList.svelte'
  import { SEVERITIES, summaryOf, tally } from './summary.ts'

  const { project, display, request, checks } = getPipes()
  const { problemFilter: filter } = display
  const { sql, isolation } = checks

  const rankOf = ({ severity }: Finding) => SEVERITIES.indexOf(severity)
  /** An endpoint's leak is its problem, also when the line to fix is in a pipe that it reads. */
  const ofEndpoint = $derived(
    isolation.endpoints.filter(({ file }) => file === project.file).flatMap(({ findings }) => findings),
  )
  const isHere = ({ location, alsoAt, message }: Problem) =>
    [location, ...alsoAt].some((each) => each?.file === project.file) ||
    ofEndpoint.some((each) => each.message === message)
  const all = $derived(checks.problems.grouped.toSorted((a, b) => rankOf(a) - rankOf(b)))
  const here = $derived(all.filter(isHere).map(startingHere))
  const elsewhere = $derived(all.filter((problem) => !isHere(problem)))
  const matching = $derived(elsewhere.filter((problem) => filter.keeps(problem)))
  const unlisted = $derived(request.view.value?.unlistedProblems ?? 0)
  const subject = $derived.by(() => {
    const { file } = project
    if (!request.view.value || project.loading || isFixture(file) || isTestFile(file)) return undefined
    return file === fileOf(project.pipe) ? 'pipe' : 'datafile'
  })
  const summary = $derived(
    summaryOf({
      findings: here,
      subject,
      sql: sql.state,
      progress: sql.progress,
      isAuditOpen: isolation.status !== 'idle' || isolation.failure !== undefined,
    }),
  )

  /** The same problem, as found in the open file. Its quick fix is the one for that place. */
  function startingHere(problem: Problem): Problem {
    const location = problem.alsoAt.find(({ file }) => file === project.file)
    if (!location || problem.location?.file === project.file) return problem
    const found = checks.problems.findings.find((each) => each.location === location) ?? problem
    const others = [problem.location, ...problem.alsoAt].flatMap((each) => (each && each !== location ? [each] : []))
    return { ...found, alsoAt: others }
  }
</script>

<Pane title="Problems" region="Problems">
  {#snippet heading()}
    <h2 class="unseen">Problems</h2>
    <p class={['summary', { muted: here.length === 0 }]}>{summary}</p>
  {/snippet}
  {#snippet tools()}
    {#if sql.state === 'not checked' || sql.state === 'stopped'}
      <button class="check" title="Asks ClickHouse about every branch of every pipe" onclick={() => sql.start()}>
        Check SQL
      </button>
    {/if}
  {/snippet}
  {#if here.length > 0}<ProblemList problems={here} />{/if}
  {#if elsewhere.length > 0}
    <details bind:open={filter.showsOtherFiles}>
      <summary>In other files: {tally(elsewhere)}{unlisted > 0 ? `, and ${unlisted} more` : ''}</summary>
      {#if filter.showsOtherFiles}
        {#if elsewhere.length > 1}
          <p class="row filter">
            <input type="search" aria-label="Filter problems" placeholder="Filter" bind:value={filter.text} />
            <select aria-label="Severity" bind:value={filter.severity}>
              <option value="">All</option>
              <option value="error">Errors</option>
              <option value="warning">Warnings</option>
              <option value="info">Notes</option>
            </select>
          </p>
        {/if}
        {#if matching.length < elsewhere.length}
          <p class="muted filter" role="status">
            The filter hides {elsewhere.length - matching.length} of {elsewhere.length}.
            <button class="link" onclick={() => filter.clear()}>Clear the filter</button>
          </p>
        {/if}
        <ProblemList problems={matching} />
      {/if}
    </details>
  {/if}
  {#if unlisted > 0 && (filter.showsOtherFiles || elsewhere.length === 0)}
    <p class="muted padded">
      {unlisted} more are left out.
      <button class="link" onclick={() => (filter.isRestWanted = true)}>List them too</button>
    </p>
  {/if}
</Pane>

<style>
  .summary {
    flex: 100 1 0;
    padding-block: 6px 10px;
    font-size: 13px;
  }
  .check {
    margin: 2px 7px 6px 0;
    font-size: 13px;
  }
  summary,
  .filter {
    padding: 0 var(--gutter) 8px;
  }
  :global(ul) + details > summary {
    padding-top: 6px;
    border-top: 1px solid var(--soft-line);
  }
  input {
    flex: 1;
  }
</style>
