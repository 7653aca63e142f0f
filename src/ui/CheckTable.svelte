<script lang="ts">
  import type { Finding, FixAction } from '../lib/finding.ts'
  import type { Check } from '../lib/jwt/verify/types.ts'
  import FindingList from './FindingList.svelte'
  import Mark from './Mark.svelte'

  interface Props {
    checks: Check[]
    /** Findings to leave out. */
    shownAbove?: Finding[]
    onfix?: (action: FixAction) => void
  }
  const { checks, shownAbove = [], onfix }: Props = $props()

  const MARKS = { passed: 'good', failed: 'bad', unknown: 'skipped', skipped: 'skipped' } as const
  const isWarning = ({ severity }: Finding) => severity === 'warning'
</script>

<table>
  <thead><tr><th class="name">Check</th><th>Found</th><th>Expected</th></tr></thead>
  <tbody>
    {#each checks as { name, status, actual, expected, findings }, i (i)}
      {@const rest = findings.filter((finding) => !shownAbove.includes(finding))}
      <tr class={status}>
        <th scope="row">
          <Mark name={status === 'passed' && findings.some(isWarning) ? 'warn' : MARKS[status]} label={status} />
          {name}
        </th>
        <td class="mono actual">{actual}</td>
        <td class="mono muted expected">{expected}</td>
      </tr>
      {#if rest.length > 0}
        <tr class="findings"><td colspan="3"><FindingList findings={rest} {onfix} /></td></tr>
      {/if}
    {/each}
  </tbody>
</table>

<style>
  table {
    table-layout: fixed;
  }
  .name {
    width: calc(var(--gutter) + 130px);
  }
  th,
  td {
    padding-block: 5px;
  }
  .failed :is(th, .actual) {
    color: var(--bad);
  }
  .skipped {
    color: var(--muted);
  }
  .findings {
    border-top: 0;
  }
  .findings td {
    padding: 0 var(--gutter) 8px calc(var(--gutter) + 17px);
  }
  @media (width < 800px) {
    tr:not(.findings) {
      display: grid;
      grid-template-columns: 124px minmax(0, 1fr);
    }
    thead {
      position: absolute;
      clip-path: inset(50%);
    }
    tbody tr:first-child {
      border-top: 0;
    }
    .expected {
      grid-column: 2;
      padding-top: 0;
    }
    .expected:empty {
      display: none;
    }
    .expected::before {
      content: 'expected ';
    }
    table,
    tbody,
    .findings,
    .findings td {
      display: block;
    }
  }
</style>
