<script lang="ts">
  import type { TenantSuggestion } from '../../../lib/tinybird/project/suggest-tenants.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'

  const { project, checks } = getPipes()
  const { isolation } = checks
  const id = $props.id()
  const suggestions = new Latest<TenantSuggestion[]>()
  const unused = $derived(suggestions.value?.filter(({ name }) => !isolation.names.includes(name)) ?? [])

  $effect(() => {
    void project.revision
    suggestions.request(() => project.worker.call((api) => api.suggestTenants()))
  })
</script>

<div class="row padded">
  <label for={id} class="muted">Tenant parameters</label>
  <div class="field">
    <input
      {id}
      class={['mono', { isKnown: isolation.known }]}
      placeholder={isolation.known || 'Such as org_id'}
      spellcheck="false"
      autocomplete="off"
      bind:value={isolation.typed}
    />
    {#if isolation.known && !isolation.typed}<span class="muted">{isolation.knownFrom}</span>{/if}
  </div>
  {#each unused as { name, endpoints } (name)}
    <button aria-label="Add {name}" onclick={() => (isolation.typed = [...isolation.names, name].join(', '))}>
      + <code>{name}</code> <span class="muted">{counted(endpoints, 'endpoint')}</span>
    </button>
  {/each}
</div>

<style>
  .row {
    padding-block: 4px 12px;
    border-bottom: var(--hairline);
  }
  label {
    margin-right: 6px;
  }
  .field {
    flex: 0 1 320px;
  }
  .isKnown:not(:focus)::placeholder {
    color: var(--text);
    font-family: inherit;
  }
  button {
    border-color: var(--line);
    font-weight: 400;
  }
  span {
    font-size: 12px;
    white-space: nowrap;
  }
</style>
