<script lang="ts">
  import type { TenantSource } from '../../../lib/tinybird/isolation/tenants.ts'
  import Prose from '../../../ui/Prose.svelte'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    sources: TenantSource[]
    columns: Map<string, string[]>
  }
  const { sources, columns }: Props = $props()

  const { isolation } = getPipes().checks
  const SHARED = '-'
  const PAGE = 300
  let shown = $state(PAGE)
  let isOpen = $state(false)
  const holding = $derived(sources.filter(({ rules }) => rules.length > 0).length)
  const unsure = $derived(sources.filter(({ doubt }) => doubt).length)

  function assumptionOf({ rules, basis, doubt }: TenantSource): string {
    if (rules.length > 0) return `${rules.flatMap((rule) => rule.columns).join(', ')} (${basis})`
    return doubt ? 'Not known' : `No tenants (${basis})`
  }

  function choose(source: string, select: HTMLSelectElement) {
    const column = select.value
    // The first option says what holds, and follows the file.
    select.value = ''
    void isolation.declare(column === SHARED ? { shared: [source] } : { tenantColumns: { [source]: column } })
  }
</script>

<details bind:open={isOpen}>
  <summary>
    We assume that {holding} of {sources.length} data sources hold tenants' rows{unsure > 0
      ? `. We aren't sure about ${unsure}`
      : ''}
  </summary>
  {#if isOpen}
    <div class="fields">
      {#each sources.slice(0, shown) as source (source.name)}
        {@const { name, doubt } = source}
        <code>{name}</code>
        <div>
          <select aria-label="Tenant column of {name}" onchange={({ currentTarget }) => choose(name, currentTarget)}>
            <option value="">{assumptionOf(source)}</option>
            <option value={SHARED}>Shared by all tenants</option>
            {#each columns.get(name) ?? [] as column (column)}<option>{column}</option>{/each}
          </select>
          {#if doubt}<p class="muted"><Prose text={doubt.message} /></p>{/if}
        </div>
      {/each}
    </div>
    {#if sources.length > shown}
      <p><button class="link" onclick={() => (shown += PAGE)}>Show more of {sources.length}</button></p>
    {/if}
    <p class="muted">Your choice is written to tokenscope.json. To undo it, delete it there.</p>
  {/if}
</details>

<style>
  .fields {
    grid-template-columns: fit-content(50%) minmax(0, 1fr);
    max-width: 640px;
    margin-block: 6px;
  }
  select {
    width: 100%;
  }
</style>
