<script lang="ts">
  import DropZone from '../../ui/DropZone.svelte'
  import Split from '../../ui/Split.svelte'
  import { host } from '../host.svelte.ts'
  import ClaimsPane from './ClaimsPane.svelte'
  import { editing } from './edit/open.svelte.ts'
  import InputColumn from './InputColumn.svelte'
  import { followInspection, inspection, isBlank, openTokenFile } from './state.svelte.ts'
  import VerdictPane from './VerdictPane.svelte'

  followInspection()
  const { comparison, report, request } = $derived(inspection.fields)
</script>

{#snippet answer()}
  <div class="answer-column">
    {#if comparison}
      {#await import('./ComparisonPane.svelte') then { default: ComparisonPane }}
        <ComparisonPane {comparison} />
      {/await}
    {:else if editing.isOpen}
      {#await import('./edit/EditPanes.svelte') then { default: EditPanes }}<EditPanes />{/await}
    {:else}
      <VerdictPane />
      {#if report || request}<ClaimsPane />{/if}
    {/if}
  </div>
{/snippet}

<!-- The empty screen is the input column alone, so the Token box keeps its focus when the answer appears. -->
<DropZone onfiles={openTokenFile}>
  <Split
    name="input and answer"
    direction="row"
    initial={host.isDevTools ? 40 : 34.4}
    second={isBlank() ? undefined : answer}
  >
    {#snippet first()}<InputColumn />{/snippet}
  </Split>
</DropZone>
