<script lang="ts">
  import type { Location } from '../../../lib/finding.ts'
  import { counted } from '../counted.ts'
  import { moveFocus } from '../files/list-keys.ts'
  import { folderOf, nameOf } from '../files/names.ts'
  import { openFile } from '../files/operations.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { reveal } from '../view.svelte.ts'
  import { findText } from './by-text.ts'

  interface Props {
    query: string
  }
  const { query }: Props = $props()

  const PAGE = 100
  let widened = $state.raw<{ query: string; limit: number }>()
  const limit = $derived(widened?.query === query ? widened.limit : PAGE)
  const { files, isCut } = $derived(findText(project.paths, (path) => project.contentOf(path), query, limit))
  const lineCount = $derived(files.reduce((sum, { hits }) => sum + hits.length, 0))

  function open(path: string, location?: Location) {
    openFile(path)
    if (location) reveal(location)
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    if (moveFocus(event.currentTarget, event.key)) event.preventDefault()
  }
</script>

<p class="muted" role="status">
  {#if files.length === 0}No file matches. Fixtures' rows are not searched.
  {:else if isCut}Only the first {limit} matches.
    <button class="link" onclick={() => (widened = { query, limit: limit + 2 * PAGE })}>Show more</button>
  {:else}{counted(files.length, 'file')}, {counted(lineCount, 'line')}{/if}
</p>
<!-- svelte-ignore a11y_no_noninteractive_element_interactions (the keys come from its buttons) -->
<ul aria-label="Search results" {onkeydown}>
  {#each files as { path, hits }, i (path)}
    <li>
      <button
        class="quiet"
        title={path}
        tabindex={i === 0 ? 0 : -1}
        aria-current={path === project.file}
        onclick={() => open(path, hits[0]?.location)}
      >
        <b>{nameOf(path)}</b> <span class="muted">{folderOf(path)}</span>
      </button>
      {#each hits as { location, before, match, after } (location.line)}
        <button class="quiet hit" title={before + match + after} tabindex="-1" onclick={() => open(path, location)}>
          <span class="muted line">{location.line}</span>
          {before}<mark>{match}</mark>{after}
        </button>
      {/each}
    </li>
  {/each}
</ul>

<style>
  p {
    padding: 0 8px 4px;
    font-size: 12px;
  }
  ul {
    overflow: auto;
  }
  .quiet {
    display: block;
    width: 100%;
    overflow: hidden;
    border-radius: 0;
    outline-offset: -2px;
    font-size: 12px;
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  button[aria-current='true'] {
    background: var(--selected);
  }
  b {
    font-weight: 600;
  }
  .line {
    display: inline-block;
    min-width: 20px;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
  mark {
    background: var(--warn-bg);
    color: var(--warn);
    font-weight: 600;
  }
</style>
