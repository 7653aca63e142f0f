<script lang="ts">
  import type { Explanation } from '../../lib/inspect/explain.ts'
  import Choice from '../../ui/Choice.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import JsonText from '../../ui/JsonText.svelte'
  import Pane from '../../ui/Pane.svelte'
  import ClaimTable from './ClaimTable.svelte'
  import { editing } from './edit/open.svelte.ts'
  import { inspection, isLive, list, paste } from './state.svelte.ts'
  import Timeline from './Timeline.svelte'

  let form = $state<'Table' | 'JSON' | 'All checks'>('Table')
  const { report, explanation, statedTime, chosenToken, selected = 0 } = $derived(inspection.fields)
  const { claims = [], header: headerRows = [], sources = [], list: listed } = $derived(inspection.fields)
  const { header, payload, disclosed, backendObject } = $derived<Partial<Explanation>>(explanation ?? {})
  const isJson = $derived(form === 'JSON')

  const source = $derived(sources.length === 1 && report?.source)
  const hint = $derived([statedTime && `checked at ${statedTime}`, source && `from ${source}`].filter(Boolean).join(', '))
</script>

<div class="claims">
  <Pane title={listed?.isOfRequests ? `Request ${selected + 1}` : 'Claims'} region="Claims" {hint}>
    {#snippet tools()}
      {#if sources.length > 1}
        <select
          class="quiet"
          aria-label="Which token"
          bind:value={() => chosenToken, (index) => (list.chosenToken = index)}
        >
          {#each sources as source, index (index)}<option value={index}>{source}</option>{/each}
        </select>
      {/if}
      {#if editing.isPossible && (isLive() || (listed && paste.attachment))}
        <button class="quiet" onclick={() => editing.toggle()}>Edit</button>
      {/if}
      {#if report}<Choice label="View" names={['Table', 'JSON', 'All checks']} bind:selected={form} />{/if}
      {#if payload}<CopyButton text={() => payload.text} />{/if}
    {/snippet}
    {#if form === 'All checks' || !report}
      {#await import('./AllChecks.svelte') then { default: AllChecks }}<AllChecks />{/await}
    {:else}
      {#if !isJson}<ClaimTable rows={claims} />{/if}
      {#if !payload}
        <p class="muted padded">This token has no claims that we can read.</p>
      {:else if isJson || payload.rows.length === 0}
        <JsonText text={payload.text} />
      {/if}
      {#if disclosed}
        <h3 class="subhead">With its disclosures</h3>
        <JsonText text={disclosed.text} />
      {/if}
      {#if explanation && explanation.marks.length > 0 && !isJson}<Timeline {report} marks={explanation.marks} />{/if}
      {#if header}
        <details open={isJson}>
          <summary>Header</summary>
          {#if isJson || headerRows.length === 0}<JsonText text={header.text} />{:else}<ClaimTable
              rows={headerRows}
            />{/if}
        </details>
      {/if}
      {#if backendObject}
        <details>
          <summary>What Clerk gives your backend</summary>
          <JsonText text={backendObject} />
        </details>
      {/if}
    {/if}
  </Pane>
</div>

<style>
  .claims {
    display: flex;
    padding-bottom: 8px;
  }
  select {
    max-width: 220px;
  }
  summary {
    padding: 3px var(--gutter);
  }
  @media (height >= 450px) {
    .claims {
      padding-top: 2px;
    }
  }
</style>
