<script lang="ts">
  import { tick } from 'svelte'
  import { getPipes } from '../instance.svelte.ts'
  import SearchResults from '../search/SearchResults.svelte'
  import FileTree from './FileTree.svelte'

  const { display } = getPipes()
  const { tree } = display
  const query = $derived(tree.search.trim())
  let input: HTMLInputElement
  let results = $state<SearchResults>()

  /** Ctrl P and Ctrl Shift F, as in code editors. */
  async function focusSearch(event: KeyboardEvent) {
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event
    const isShortcut = (ctrlKey || metaKey) && !altKey && key.toLowerCase() === (shiftKey ? 'f' : 'p')
    // On a Mac, the editor takes Ctrl P to move up a line.
    const isTaken = event.defaultPrevented && !shiftKey
    if (!isShortcut || isTaken) return
    event.preventDefault()
    if (!input.checkVisibility()) display.show('Files')
    await tick()
    input.focus()
    input.select()
  }

  function onkeydown(event: KeyboardEvent) {
    if (event.isComposing) return
    if (event.key === 'Enter') results?.openFirst()
    else if (event.key === 'ArrowDown')
      input.closest('section')?.querySelector<HTMLElement>('li > button[tabindex="0"]')?.focus()
    else return
    event.preventDefault()
  }
</script>

<svelte:window onkeydown={focusSearch} />

<input
  type="search"
  aria-label="Search files"
  placeholder="Go to file or text"
  spellcheck="false"
  bind:this={input}
  bind:value={tree.search}
  {onkeydown}
/>
{#if query}<SearchResults {query} bind:this={results} />{:else}<FileTree {tree} />{/if}

<style>
  input {
    flex: none;
    min-height: 28px;
    margin: 0 var(--gutter) 8px;
    padding-inline: 10px;
    border-radius: 8px;
  }
</style>
