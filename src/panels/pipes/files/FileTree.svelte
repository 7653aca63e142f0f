<script lang="ts">
  import { tick, untrack } from 'svelte'
  import Mark from '../../../ui/Mark.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import { moveFocus } from './list-keys.ts'
  import { folderOf } from './names.ts'
  import { PAGE, type TreeState } from './tree-state.svelte.ts'
  import { foldersAbove, sharedExtensionsOf, splitName, treeRows, type TreeRow } from './tree.ts'

  interface Props {
    tree: TreeState
  }
  const { tree }: Props = $props()

  const { project, display, files, checks } = getPipes()
  const ROWS_AT_ONCE = 25
  const ROWS_ABOVE_REVEALED = 20
  /** A project this small starts with its folders open. */
  const FEW_FILES = 10
  let list: HTMLElement
  let height = $state(0)
  let drawn = $state(ROWS_AT_ONCE)
  /** The path of the row that has the focus, which stays in the tree when that row goes. */
  let focused: string | undefined

  const isOpen = (folder: string) => tree.isOpen[folder] ?? project.paths.length <= FEW_FILES
  const rows = $derived(treeRows(project.paths, isOpen))
  const first = $derived(tree.first < rows.length ? tree.first : 0)
  const page = $derived(rows.slice(first, first + tree.count))
  const isDrawn = $derived(drawn >= page.length)
  const rowsBelow = $derived(rows.length - first - page.length)
  const sharedExtensions = $derived(sharedExtensionsOf(project.paths))
  const buttonOf = (path?: string) => [...list.querySelectorAll('button')].find(({ title }) => title === path)

  // A whole page in one task would hold up the main thread as a large project opens.
  $effect(() => {
    if (drawn >= page.length) return
    const timer = setTimeout(() => (drawn += ROWS_AT_ONCE))
    return () => clearTimeout(timer)
  })

  /** Where to scroll once the rows are drawn. */
  let destination = $state<'file' | 'as left' | undefined>('as left')

  function revealFile(file: string) {
    if (tree.revealed === file) return
    tree.revealed = file
    for (const folder of foldersAbove(file)) tree.isOpen[folder] = true
    const index = rows.findIndex(({ path }) => path === file)
    if (index < first || index >= first + tree.count) {
      tree.first = index < PAGE ? 0 : index - ROWS_ABOVE_REVEALED
      tree.count = PAGE
    }
    destination = 'file'
  }

  /** Scrolls the list alone: `scrollIntoView` would move a narrow page too. */
  function scrollToFile() {
    const row = buttonOf(project.file)?.getBoundingClientRect()
    const { top, bottom } = list.getBoundingClientRect()
    if (row && (row.top < top || row.bottom > bottom)) list.scrollTop += row.top - top - height / 2
  }

  $effect.pre(() => {
    const { file } = project
    untrack(() => revealFile(file))
  })

  $effect(() => {
    // A hidden list cannot scroll.
    if (!isDrawn || !destination || height === 0) return
    if (destination === 'file') scrollToFile()
    else list.scrollTop = tree.scrollTop
    destination = undefined
  })

  $effect(() => {
    if (rows.some(({ path }) => path === focused) || focused === undefined) return
    focused = undefined
    const next = buttonOf(project.file) ?? list
    if (document.activeElement === document.body) next.focus({ preventScroll: true })
  })

  function changeOf(path: string) {
    if (!(path in project.data.edits)) return undefined
    return path in project.data.files ? 'edited' : 'new'
  }

  function showEarlier() {
    const added = Math.min(first, PAGE)
    tree.first = first - added
    tree.count += added
  }

  function choose({ path, isFolder }: TreeRow) {
    if (isFolder) tree.isOpen[path] = !isOpen(path)
    else display.showFile(path)
  }

  async function remove(row: TreeRow) {
    const index = rows.indexOf(row)
    files.delete(row.path)
    await tick()
    buttonOf((rows[index] ?? rows.at(-1))?.path)?.focus()
  }

  function onRowKey(event: KeyboardEvent, row: TreeRow) {
    const { path, isFolder } = row
    const { key, ctrlKey, metaKey, altKey } = event
    const isExpanded = isFolder && isOpen(path)
    if (!isFolder && (key === 'Delete' || (key === 'Backspace' && metaKey))) {
      if (!event.repeat) void remove(row)
    } else if (ctrlKey || metaKey || altKey) return
    else if (key === 'F2' && !isFolder) files.dialog = { kind: 'rename', path }
    else if (key === 'n') files.dialog = { kind: 'new', folder: folderOf(path) }
    else if (key === 'ArrowRight' && isFolder) tree.isOpen[path] = true
    else if (key === 'ArrowLeft' && isExpanded) tree.isOpen[path] = false
    else if (key === 'ArrowLeft') buttonOf(foldersAbove(path).at(-1))?.focus()
    else return
    event.preventDefault()
  }

  function onListKey(event: KeyboardEvent) {
    if (event.key === 'z' && (event.ctrlKey || event.metaKey) && !event.shiftKey) files.undoLast()
    else if (!moveFocus(list, event.key)) return
    event.preventDefault()
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions (the keys come from its buttons) -->
<ul
  aria-label="Files"
  tabindex="-1"
  bind:this={list}
  bind:clientHeight={height}
  onkeydown={onListKey}
  onscroll={() => (tree.scrollTop = list.scrollTop)}
>
  {#if first > 0}
    <li class="padded"><button class="link" onclick={showEarlier}>Show more ({first} above)</button></li>
  {/if}
  {#each page.slice(0, drawn) as row, i (row.path)}
    {@const { path, name, depth, isFolder } = row}
    {@const worst = isFolder && isOpen(path) ? undefined : checks.worstByPath.get(path)}
    {@const [start, end] = splitName(name, isFolder ? '' : sharedExtensions.get(folderOf(path)))}
    {@const change = changeOf(path)}
    <li>
      <button
        class={['quiet', { isFolder }]}
        title={path}
        aria-label={[name, change, worst].filter(Boolean).join(' ')}
        style:padding-left="{13 + 14 * depth}px"
        tabindex={i === 0 || path === project.file ? 0 : -1}
        aria-expanded={isFolder ? isOpen(path) : undefined}
        aria-current={path === project.file && !display.isProjectView}
        onclick={() => choose(row)}
        onfocus={() => (focused = path)}
        onkeydown={(event) => onRowKey(event, row)}
      >
        {#if isFolder}<svg viewBox="0 0 8 8" aria-hidden="true">
            <path d={isOpen(path) ? 'M1 2h6L4 7z' : 'M2 1v6l5-3z'} />
          </svg>{/if}
        <span class="name"><span>{start}</span>{end}<span hidden>{name.slice(start.length + end.length)}</span></span>
        {#if change}<span>{change === 'new' ? '+' : '•'}</span>{/if}
        {#if worst}<Mark name={worst === 'error' ? 'bad' : 'warn'} />{/if}
      </button>
    </li>
  {:else}
    <li class="muted padded">The project has no files.</li>
  {/each}
  {#if rowsBelow > 0}
    <li class="padded">
      <button class="link" onclick={() => (tree.count += 2 * PAGE)}>Show more ({rowsBelow} below)</button>
    </li>
  {/if}
</ul>

<style>
  ul {
    overflow: auto;
  }
  li .quiet {
    display: flex;
    gap: 5px;
    align-items: center;
    width: 100%;
    padding-right: calc(var(--gutter) - 3px);
    border-radius: 0;
    text-align: left;
  }
  li .quiet:not(.isFolder) {
    color: var(--text);
  }
  li button.quiet[aria-current='true'] {
    background: var(--selected);
    color: var(--accent);
  }
  svg {
    flex: none;
    width: 7px;
    fill: currentColor;
  }
  .name {
    display: flex;
    flex: 1;
    min-width: 0;
    white-space: pre;
  }
  .name span {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  @media (width < 800px) {
    ul {
      max-height: 60dvh;
    }
  }
</style>
