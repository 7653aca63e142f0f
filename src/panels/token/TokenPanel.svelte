<script lang="ts">
  import DropZone from '../../ui/DropZone.svelte'
  import Split from '../../ui/Split.svelte'
  import KeyPane from '../keys/KeyPane.svelte'
  import ClaimsPane from './ClaimsPane.svelte'
  import ExpectationsPane from './ExpectationsPane.svelte'
  import { followInspection, inspection, openTokenFile } from './state.svelte.ts'
  import TokenPane from './TokenPane.svelte'
  import VerdictPane from './VerdictPane.svelte'

  followInspection()
  const { total = 0, comparison, keyFindings } = $derived(inspection.fields)
</script>

{#snippet answer()}
  {#if comparison}
    {#await import('./ComparisonPane.svelte') then { default: ComparisonPane }}<ComparisonPane {comparison} />{/await}
  {:else}
    <Split name="answer" direction="column" initial={59}>
      {#snippet first()}<VerdictPane />{/snippet}
      {#snippet second()}<ClaimsPane />{/snippet}
    </Split>
  {/if}
{/snippet}

<DropZone onfiles={openTokenFile}>
  <Split name="input and answer" direction="row" initial={37}>
    {#snippet first()}
      <Split name="inputs" direction="column" initial={52}>
        {#snippet first()}<TokenPane />{/snippet}
        {#snippet second()}<KeyPane findings={keyFindings} />{/snippet}
      </Split>
      <ExpectationsPane />
    {/snippet}
    {#snippet second()}
      {#if total > 1}
        <Split name="list" direction="column" initial={27} second={answer}>
          {#snippet first()}
            {#await import('./TokenList.svelte') then { default: TokenList }}<TokenList />{/await}
          {/snippet}
        </Split>
      {:else}
        {@render answer()}
      {/if}
    {/snippet}
  </Split>
</DropZone>
