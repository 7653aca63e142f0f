<script lang="ts">
  import type { Explanation } from '../../lib/inspect/explain.ts'
  import Disclosure from '../../ui/Disclosure.svelte'
  import JsonText from '../../ui/JsonText.svelte'
  import ClaimTable from './ClaimTable.svelte'
  import { inspection } from './state.svelte.ts'
  import Timeline from './Timeline.svelte'

  /** The payload is shown as JSON, in place of the table. */
  const { isJson }: { isJson: boolean } = $props()

  const { report, explanation, header: headerRows = [] } = $derived(inspection.fields)
  const { header, payload, disclosed, backendObject, marks = [] } = $derived<Partial<Explanation>>(explanation ?? {})
</script>

{#if !payload}
  <p class="muted padded">This token has no claims that we can read.</p>
{:else if isJson || payload.rows.length === 0}
  <JsonText text={payload.text} />
{/if}
{#if disclosed}
  <h3 class="subhead">With its disclosures</h3>
  <JsonText text={disclosed.text} />
{/if}
{#if report && marks.length > 0 && !isJson}<Timeline {report} {marks} />{/if}
{#if header}
  <Disclosure summary="Header" isOpen={isJson}>
    {#if isJson || headerRows.length === 0}<JsonText text={header.text} />{:else}<ClaimTable rows={headerRows} />{/if}
  </Disclosure>
{/if}
{#if backendObject}
  <Disclosure summary="What Clerk gives your backend"><JsonText text={backendObject} /></Disclosure>
{/if}
