<script lang="ts">
  import type { Explanation } from '../../lib/token/explain.ts'
  import type { TokenReport } from '../../lib/verify/judge.ts'
  import Banner from '../../ui/Banner.svelte'
  import CheckTable from '../../ui/CheckTable.svelte'
  import { isoTime } from '../../ui/clock.svelte.ts'
  import FindingList from '../../ui/FindingList.svelte'
  import { VERDICTS } from '../../ui/verdicts.ts'
  import { applyFix } from './fixes.ts'
  import Timeline from './Timeline.svelte'

  interface Props {
    report: TokenReport
    explanation: Explanation
  }
  const { report, explanation }: Props = $props()

  const failed = $derived(report.checks.filter(({ status }) => status === 'failed'))
  /** What decided the verdict. It leads, and the table does not repeat it. */
  const deciding = $derived(
    failed[0]?.findings.filter(({ severity }) => severity !== 'info') ??
      report.checks.find(({ status }) => status === 'unknown')?.findings ??
      [],
  )
  const warnings = $derived(report.findings.filter(({ severity }) => severity === 'warning').length)
</script>

<Banner {...VERDICTS[report.verdict]} subject={report.label} code={report.reason}>
  <FindingList findings={deciding} unmarked onfix={applyFix} />
  {#if failed.length > 1}
    <p>
      Also failing: {failed
        .slice(1)
        .map(({ name }) => name)
        .join(', ')}.
    </p>
  {:else if report.verdict === 'accepted'}
    <p>
      The signature is valid and no check fails{warnings
        ? `, but see the warning${warnings > 1 ? 's' : ''} below`
        : ''}.
    </p>
  {/if}
  {#if report.request}
    {@const { method, url, status, at } = report.request}
    <p class="muted">
      <code>{method} {url}</code>{status ? `, answered ${status}` : ''}.
      {at === report.judgedAt ? `Judged at the request's time, ${isoTime(at)} UTC.` : ''}
    </p>
  {/if}
</Banner>
{#if explanation.marks.length > 0}
  <Timeline {explanation} nowMs={report.judgedAt} skewMs={report.clockSkewInMs} />
{/if}
<CheckTable checks={report.checks} shownAbove={deciding} onfix={applyFix} />
<p class="muted padded evidence">Recognized because {report.evidence}.</p>

<style>
  .evidence {
    border-top: var(--hairline);
  }
</style>
