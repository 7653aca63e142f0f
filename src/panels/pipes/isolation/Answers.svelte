<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Answer } from '../../../lib/tinybird/project/declarations.ts'
  import type { EndpointView } from '../../../workers/audit.worker.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    endpoint: EndpointView
    /** Other buttons, which go first. */
    children: Snippet
  }
  const { endpoint, children }: Props = $props()

  const { isolation } = getPipes().checks
  const WRITES = 'Writes this to tokenscope.json'
  let isAsking = $state(false)
  let why = $state('')

  /** A table that is offered a tenant column may as well have none. */
  function choicesOf({ fixedParams = [], tenantColumns = {}, shared = [] }: Answer): [string, Answer][] {
    const unowned = [...new Set([...shared, ...Object.keys(tenantColumns)])]
    return [
      ...fixedParams.map((name): [string, Answer] => [`Tokens fix ${name} too`, { fixedParams: [name] }]),
      ...Object.entries(tenantColumns).map(([table, column]): [string, Answer] => [
        `${table}.${column} is the tenant`,
        { tenantColumns: { [table]: column } },
      ]),
      ...unowned.map((table): [string, Answer] => [`${table} is shared`, { shared: [table] }]),
    ]
  }

  function onsubmit(event: SubmitEvent) {
    event.preventDefault()
    void isolation.declare({ crossTenant: { [endpoint.pipe]: why.trim() } })
  }
</script>

<p class="row">
  {@render children()}
  {#each choicesOf(endpoint.answer ?? {}) as [label, answer] (label)}
    <button title={WRITES} onclick={() => isolation.declare(answer)}>{label}</button>
  {/each}
  <button class="quiet" aria-expanded={isAsking} onclick={() => (isAsking = !isAsking)}>
    It crosses tenants on purpose…
  </button>
</p>
{#if isAsking}
  <form class="row" {onsubmit}>
    <input
      aria-label="Why {endpoint.pipe} crosses tenants"
      placeholder="Say why, such as: only staff tokens can read it"
      bind:value={why}
      {@attach (input) => input.focus()}
    />
    <button title={WRITES} disabled={!why.trim()}>Declare</button>
  </form>
{/if}

<style>
  /* Their labels hold names of any length. */
  p > :global(button) {
    max-width: 100%;
    overflow-wrap: anywhere;
  }
  input {
    flex: 1;
    min-width: 0;
    max-width: 480px;
  }
</style>
