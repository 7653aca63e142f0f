<script lang="ts">
  import { afterPaint } from '../../ui/after-paint.ts'
  import Choice from '../../ui/Choice.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import Pane from '../../ui/Pane.svelte'
  import ClaimTable from './ClaimTable.svelte'
  import { editing } from './edit/open.svelte.ts'
  import { inspection, isLive, paste } from './state.svelte.ts'

  let form = $state<'Table' | 'JSON' | 'All checks'>('Table')
  const { report, explanation, statedTime, selected = 0, claims = [], sources = [], list } = $derived(inspection.fields)
  const payload = $derived(explanation?.payload)
  const source = $derived(sources.length === 1 && report?.source)
  const hint = $derived(
    [statedTime && `checked at ${statedTime}`, source && `from ${source}`].filter(Boolean).join(', '),
  )
  /** Without the Token box, its Edit button is here. */
  const hasNoBox = $derived(isLive() || (list && paste.attachment))
</script>

<Pane title={list?.isOfRequests ? `Request ${selected + 1}` : 'Claims'} region="Claims" {hint}>
  {#snippet tools()}
    {#if sources.length > 1}
      {#await import('./list/TokenChoice.svelte') then { default: TokenChoice }}<TokenChoice />{/await}
    {/if}
    {#if editing.isPossible && hasNoBox}<button class="quiet" onclick={() => editing.toggle()}>Edit</button>{/if}
    {#if report}<Choice label="View" names={['Table', 'JSON', 'All checks']} bind:selected={form} />{/if}
    {#if payload}<CopyButton text={() => payload.text} />{/if}
  {/snippet}
  {#if form === 'All checks' || !report}
    {#await import('./AllChecks.svelte') then { default: AllChecks }}<AllChecks />{/await}
  {:else}
    {#if form === 'Table'}<ClaimTable rows={claims} />{/if}
    <!-- The first verdict doesn't wait for the code of what is under the table. -->
    {#await afterPaint().then(() => import('./ClaimsFooter.svelte')) then { default: ClaimsFooter }}
      <ClaimsFooter isJson={form === 'JSON'} />
    {/await}
  {/if}
</Pane>
