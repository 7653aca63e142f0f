<script lang="ts">
  import type { Location } from '../../../lib/finding.ts'
  import { moveFocus } from '../files/list-keys.ts'
  import { folderOf, nameOf } from '../files/names.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { search } from './search.ts'

  interface Props {
    query: string
  }
  const { query }: Props = $props()

  const { project, display, files } = getPipes()
  const PAGE = 100
  let widened = $state.raw<{ query: string; limit: number }>()
  const limit = $derived(widened?.query === query ? widened.limit : PAGE)
  const { results, isCut } = $derived(search(project.paths, (path) => project.contentOf(path), query, limit))

  /** The lines stay listed, so that the next is one click away. A file's name has done its job. */
  function open(path: string, location?: Location) {
    void files.edit(path)
    if (location) display.reveal(location)
    else display.tree.search = ''
  }

  export function openFirst() {
    const [first] = results
    if (first) open(first.path, first.hits[0]?.location)
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    if (moveFocus(event.currentTarget, event.key)) event.preventDefault()
  }
</script>

<p class="muted" role="status">
  {#if results.length === 0}Nothing matches. The rows of fixtures aren't searched.
  {:else if isCut}Only the first {limit} matches.
    <button class="link" onclick={() => (widened = { query, limit: limit + 2 * PAGE })}>Show more</button>
  {:else}Enter opens the first match.{/if}
</p>
<!-- svelte-ignore a11y_no_noninteractive_element_interactions (the keys come from its buttons) -->
<ul aria-label="Search results" {onkeydown}>
  {#each results as { path, hits }, i (`${path} ${hits.length > 0}`)}
    <li class:hasHits={hits.length > 0}>
      <button class="quiet" title={path} tabindex={i === 0 ? 0 : -1} onclick={() => open(path, hits[0]?.location)}>
        <span class="name">{nameOf(path)}</span>
        {folderOf(path).slice(0, -1)}
      </button>
      {#each hits as { location, before, match, after } (location.line)}
        <button class="quiet hit" title={before + match + after} tabindex="-1" onclick={() => open(path, location)}>
          <span class="line">{location.line}</span>
          {before}<mark>{match}</mark>{after}
        </button>
      {/each}
    </li>
  {/each}
</ul>

<style>
  p {
    padding: 0 var(--gutter) 4px;
    font-size: 12px;
  }
  ul {
    overflow: auto;
  }
  li .quiet {
    display: block;
    width: 100%;
    padding-inline: calc(var(--gutter) - 1px);
    overflow: hidden;
    border-radius: 0;
    font-size: 12px;
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  li:first-child > :first-child {
    background: var(--selected);
  }
  li + .hasHits {
    margin-top: 6px;
  }
  .name {
    margin-right: 3px;
    color: var(--text);
    font-size: 13px;
  }
  .line {
    display: inline-block;
    min-width: 16px;
    font-variant-numeric: tabular-nums;
  }
  mark {
    padding: 0;
    background: none;
    color: var(--accent);
    font-weight: 600;
  }
</style>
