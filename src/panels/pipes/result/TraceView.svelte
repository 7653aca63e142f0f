<script lang="ts">
  import type { Check } from '../../../lib/jwt/verify/types.ts'
  import FindingList from '../../../ui/FindingList.svelte'
  import Mark from '../../../ui/Mark.svelte'
  import type { EndpointView } from '../../../workers/audit.worker.ts'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import { counted } from '../counted.ts'
  import { applyPipeFix } from '../fixes.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { stepOf } from '../isolation/verdicts.ts'

  interface Props {
    call: CallView
    audited?: EndpointView
  }
  const { call, audited }: Props = $props()

  const pipes = getPipes()
  const MARKS = { passed: 'good', failed: 'bad', unknown: 'unknown', skipped: 'skipped' } as const

  const query = $derived.by((): Check => {
    const { answer } = pipes.runner.rows.current ?? {}
    const step = { name: 'Query', expected: '', findings: [] }
    const isOfOutput = pipes.runner.rows.question.value?.isOfOutput
    if (!answer || !isOfOutput) return { ...step, status: 'skipped', actual: 'not run' }
    if ('error' in answer) return { ...step, status: 'failed', actual: answer.code ?? `HTTP ${answer.status}` }
    return { ...step, status: 'passed', actual: counted(answer.rows.length, 'row') }
  })
  const isAuditing = $derived(pipes.checks.isolation.status === 'running')
  // Isolation goes first, since a leak at the end would be out of sight.
  const steps = $derived([...(audited ? [stepOf(audited, isAuditing)] : []), ...call.steps, query])

  function markOf({ status, findings }: Check) {
    const hasWarning = findings.some(({ severity }) => severity === 'warning')
    return status === 'passed' && hasWarning ? 'warn' : MARKS[status]
  }
</script>

<table aria-label="Steps">
  <tbody>
    {#each steps as step, i (i)}
      {@const findings = step.findings.filter(({ message }) => message !== call.failure?.error)}
      <tr class={step.status}>
        <th scope="row"><Mark name={markOf(step)} label={step.status} /> {step.name}</th>
        <td>
          <p>{step.actual}</p>
          {#if step.expected && step.status === 'failed'}<p class="muted">Expected: {step.expected}</p>{/if}
          <FindingList {findings} unmarked onfix={(action) => applyPipeFix(pipes, action)} />
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  tr:first-child {
    border-top: 0;
  }
  th {
    width: 1%;
    padding-inline: var(--gutter) 20px;
    font-weight: 400;
    white-space: nowrap;
  }
  th :global(svg) {
    margin-right: 6px;
  }
  td {
    padding-right: var(--gutter);
    overflow-wrap: anywhere;
  }
  .passed td,
  .skipped {
    color: var(--muted);
  }
  .failed {
    background: var(--bad-bg);
  }
</style>
