<script lang="ts">
  import Pane from '../../ui/Pane.svelte'
  import { EMPTY_FORM, form, LIST_OPTIONS } from './expectations.svelte.ts'
  import { applyFix } from './fixes.ts'
  import SettingChip from './SettingChip.svelte'
  import { inspection, PASTED_SETTINGS } from './state.svelte.ts'
  import Prose from '../../ui/Prose.svelte'

  const CHIPS = [
    { option: 'authorizedParties', label: 'Authorized parties', claim: 'azp' },
    { option: 'audience', label: 'Audience', claim: 'aud' },
    { option: 'issuer', label: 'Issuer', claim: 'iss' },
  ] satisfies { option: (typeof LIST_OPTIONS)[number]; label: string; claim: string }[]

  let isUnfolded = $state(false)
  const { report, findings } = $derived(inspection.fields)
  const pasted = $derived(findings?.find(({ code }) => code === PASTED_SETTINGS))
  const options = Object.keys(EMPTY_FORM) as (keyof typeof form)[]
  const folded = options.filter((name) => !CHIPS.some(({ option }) => option === name))
  const setCount = $derived(folded.filter((name) => String(form[name]) !== String(EMPTY_FORM[name])).length)

  const fails = (claim: string) => !!report?.checks.some(({ name, status }) => name === claim && status === 'failed')
</script>

<div class="expectations">
  <Pane title="Your backend expects" isFixed>
    {#if pasted}
      <p class="pasted muted">
        <Prose text={pasted.message} />
        {#if pasted.action}
          <button class="link" onclick={() => applyFix(pasted.action!)}>{pasted.action.label}</button>
        {/if}
      </p>
    {/if}
    <div class="row">
      {#each CHIPS as { option, label, claim } (option)}
        <SettingChip {label} {claim} isFailing={fails(claim)} bind:value={form[option]} />
      {/each}
      <button class="more" aria-expanded={isUnfolded} onclick={() => (isUnfolded = !isUnfolded)}>
        More{setCount > 0 ? ` (${setCount} set)` : ''}
      </button>
    </div>
    {#if isUnfolded}
      {#await import('./MoreSettings.svelte') then { default: MoreSettings }}<MoreSettings />{/await}
    {/if}
  </Pane>
</div>

<style>
  .expectations {
    display: flex;
    flex: none;
  }
  .row {
    padding: 3px var(--gutter) 14px;
  }
  .pasted {
    padding: 0 var(--gutter) 5px;
    overflow-wrap: anywhere;
  }
  .more {
    padding-inline: 8px;
    border: var(--hairline);
    color: var(--muted);
    font-weight: 400;
  }
</style>
