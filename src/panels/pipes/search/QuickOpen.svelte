<script lang="ts">
  import Dialog from '../../../ui/Dialog.svelte'
  import { counted } from '../counted.ts'
  import { folderOf, nameOf } from '../files/names.ts'
  import { editFile } from '../files/operations.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { findByName } from './by-name.ts'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  const LIMIT = 50
  const id = $props.id()
  let input: HTMLInputElement
  let query = $state('')
  let active = $state(0)
  const matches = $derived(findByName(project.paths, query))
  const shown = $derived(matches.slice(0, LIMIT))

  function open(path: string) {
    input.closest('dialog')?.close()
    void editFile(path)
  }

  function onkeydown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    const chosen = shown[active]
    if (!chosen || event.isComposing) return
    if (step) active = (active + step + shown.length) % shown.length
    else if (event.key === 'Enter') open(chosen.path)
    else return
    event.preventDefault()
  }

  $effect(() => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }))
</script>

{#snippet marked(text: string, offset: number, indexes: readonly number[])}
  {#each text.split('') as letter, i (i)}{#if indexes.includes(offset + i)}<b>{letter}</b>{:else}{letter}{/if}{/each}
{/snippet}

<Dialog title="Go to file" {onclose}>
  <input
    role="combobox"
    aria-label="File name"
    aria-expanded="true"
    aria-controls={id}
    aria-activedescendant={shown.length > 0 ? `${id}-${active}` : undefined}
    placeholder="Some letters of its name"
    autocomplete="off"
    spellcheck="false"
    bind:this={input}
    bind:value={query}
    oninput={() => (active = 0)}
    {onkeydown}
    {@attach (element) => queueMicrotask(() => element.focus())}
  />
  <ul {id} role="listbox" aria-label="Matching files">
    {#each shown as { path, indexes }, i (path)}
      {@const folder = folderOf(path)}
      <!-- svelte-ignore a11y_click_events_have_key_events (the keys go to the text box) -->
      <li id="{id}-{i}" role="option" aria-label={path} aria-selected={i === active} onclick={() => open(path)}>
        <span>{@render marked(nameOf(path), folder.length, indexes)}</span>
        <span class="muted">{@render marked(folder.slice(0, -1), 0, indexes)}</span>
      </li>
    {/each}
  </ul>
  <p class="muted" role="status">
    {#if matches.length > LIMIT}The first {LIMIT} of {matches.length} files. Type more to narrow them.
    {:else if matches.length === 0}No file matches.
    {:else}{counted(matches.length, 'file')}{/if}
  </p>
</Dialog>

<style>
  ul {
    height: min(312px, 50dvh);
    overflow: auto;
  }
  li {
    display: flex;
    flex-wrap: wrap;
    gap: 0 8px;
    justify-content: space-between;
    padding: 3px 8px;
    border-radius: 4px;
    overflow-wrap: anywhere;
    cursor: pointer;
  }
  li:hover {
    background: var(--hover);
  }
  li[aria-selected='true'] {
    background: var(--selected);
  }
  b {
    color: var(--accent);
  }
</style>
