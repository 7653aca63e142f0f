<script lang="ts">
  import CheckTable from '../../ui/CheckTable.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pill from '../../ui/Pill.svelte'
  import { applyFix } from './fixes.ts'
  import { inspection, unsaid } from './state.svelte.ts'

  const ANSWERS = {
    'signed-in': { mark: 'good', title: 'Signed in' },
    'signed-out': { mark: 'bad', title: 'Signed out' },
    handshake: { mark: 'warn', title: 'Handshake' },
    throws: { mark: 'bad', title: 'Throws an error' },
    unknown: { mark: 'skipped', title: "Can't tell" },
  } as const
  const RULES = { generic: 'RFC 7519', clerk: "Clerk's SDK", tinybird: 'Tinybird' }

  const { report, request, evidence = [] } = $derived(inspection.fields)
</script>

<div class="stack padded">
  {#if request}
    <p><code>{request.method} {request.url}</code>{request.status ? `, answered ${request.status}` : ''}</p>
    {#if request.clerk}
      {@const { mark, title } = ANSWERS[request.clerk.status]}
      <p class="row">Clerk's SDK would say <Pill {mark}>{title}</Pill> <code>{request.clerk.reason}</code></p>
    {/if}
    {#if request.recorded?.reason}<p>Your server gave the reason <code>{request.recorded.reason}</code></p>{/if}
  {/if}
  <FindingList findings={unsaid([...(request?.findings ?? []), ...evidence])} onfix={applyFix} />
  {#if report}
    <p class="muted">{report.label}, because {report.evidence}. Checked by the rules of {RULES[report.profile]}.</p>
  {:else}
    <p class="muted">This request has no token.</p>
  {/if}
</div>
{#if report}<CheckTable checks={report.checks} onfix={applyFix} />{/if}
