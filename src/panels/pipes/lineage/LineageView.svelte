<script lang="ts">
  import type { Lineage } from '../../../lib/tinybird/project/lineage.ts'
  import Choice from '../../../ui/Choice.svelte'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'
  import ProjectPane from '../ProjectPane.svelte'

  const { project } = getPipes()
  const loading = import('./Graph.svelte')
  const lineage = new Latest<Lineage>()
  let extent = $state<'This file' | 'Whole project'>('This file')
  let graph = $state<{ focus(): void }>()
  let mayTrim = $state(true)
  let query = $state('')
  /** The match that the search is at. */
  let chosen = $state.raw<Lineage['omitted'][number]>()
  /** The file of a match that was left out, which the graph is then drawn around. */
  let sought = $state<string>()

  const { vertices = [], omitted = [] } = $derived(lineage.fields)
  const focus = $derived(sought ?? (/\.(pipe|datasource)$/i.test(project.file) ? project.file : project.pipe))
  const keyOf = (vertex?: typeof chosen) => vertex && `${vertex.name} ${vertex.kind} ${vertex.location?.file}`
  const matches = $derived.by(() => {
    const text = query.trim().toLowerCase()
    if (!text) return []
    return [...vertices, ...omitted.filter(({ location }) => location)]
      .map((vertex, index) => ({ vertex, index, key: keyOf(vertex)! }))
      .filter(({ vertex }) => vertex.name.toLowerCase().includes(text))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
  })
  const drawnMatches = $derived(new Set(matches.map(({ index }) => index).filter((index) => index < vertices.length)))
  const position = $derived(matches.findIndex(({ key }) => key === keyOf(chosen)))
  const found = $derived(matches[position]?.index ?? Infinity)
  const count = (number: number) => number.toLocaleString('en')

  $effect(() => {
    void project.revision
    const asked = [focus, extent === 'Whole project', mayTrim] as const
    lineage.request(() => project.worker.call((api) => api.lineage(...asked)))
  })

  function onkeydown(event: KeyboardEvent) {
    if (event.key === 'ArrowDown') {
      event.preventDefault()
      graph?.focus()
    }
    if (event.key !== 'Enter' || event.altKey) return
    const match = matches.at(event.shiftKey ? Math.max(position, 0) - 1 : (position + 1) % matches.length)
    chosen = match?.vertex
    if (match && match.index >= vertices.length) sought = match.vertex.path ?? match.vertex.location?.file
  }
</script>

<ProjectPane title="Lineage" hint={lineage.value && `${count(vertices.length)} drawn`} scrollsInside>
  {#snippet actions()}
    <span class="muted" role="status">
      {#if query.trim()}{position < 0 ? '' : `${position + 1} of `}{count(matches.length)} found{/if}
    </span>
    <input
      type="search"
      aria-label="Find in lineage"
      placeholder="Find by name"
      spellcheck="false"
      bind:value={query}
      oninput={() => (chosen = undefined)}
      {onkeydown}
    />
    <Choice label="Extent" names={['This file', 'Whole project']} bind:selected={extent} />
  {/snippet}
  {#if lineage.value?.isTrimmed && omitted.length > 0}
    <p class="omitted">
      These are its direct neighbours, and {count(omitted.length)} more are left out.
      <button class="link" onclick={() => (mayTrim = false)}>Draw everything upstream and downstream</button>
    </p>
  {:else if omitted.length > 0}
    <p class="omitted">{count(omitted.length)} more are left out. Find one by name to draw the graph around it.</p>
  {/if}
  {#await loading then { default: Graph }}
    {#if vertices.length > 0}
      {#key lineage.value}
        <Graph
          bind:this={graph}
          lineage={lineage.value!}
          matches={drawnMatches}
          found={found < vertices.length ? found : undefined}
        />
      {/key}
    {:else}
      <p class="muted">{lineage.failure ?? (lineage.value ? 'There are no pipes or data sources.' : 'Drawing…')}</p>
    {/if}
  {:catch}
    <p class="muted">The graph could not be loaded. Reload the page.</p>
  {/await}
</ProjectPane>

<style>
  p {
    padding: 4px var(--gutter);
  }
  .omitted {
    color: var(--muted);
    font-size: 12px;
  }
</style>
