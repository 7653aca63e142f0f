<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import Menu from '../../../ui/Menu.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import SaveBar from '../disk/SaveBar.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import { drawnInOwnTask } from '../own-task.svelte.ts'
  import { newProject } from '../project/open-project.svelte.ts'
  import SetAsideList from '../project/SetAsideList.svelte'
  import ProjectTabs from '../ProjectTabs.svelte'
  import FileBrowser from './FileBrowser.svelte'
  import { folderOf } from './names.ts'

  interface Props {
    hasProjectTabs: boolean
  }
  const { hasProjectTabs }: Props = $props()

  const { project, projects, files, disk } = getPipes()
  const { store } = projects
  const mayDraw = drawnInOwnTask(project)
  const title = $derived(project.data.name || 'Files')
</script>

<div class="side sidebar" data-saving={store.isSaving}>
  <Pane {title} scrollsInside>
    {#snippet heading()}<h2 {title}>{title}</h2>{/snippet}
    {#snippet tools()}
      {#if !project.isEmpty}
        <button class="quiet" aria-label="Open folder…" title="Open folder…" onclick={() => disk.pickFolder()}>
          <svg viewBox="0 0 14 14"><path d="M1.5 3v8h11V4.5H7L5.5 3z" /></svg>
        </button>
      {/if}
      <Menu label="More" icon="more">
        <button onclick={() => (files.dialog = { kind: 'new', folder: folderOf(project.file) })}>New file…</button>
        {#if !project.isOnlyPasted && project.paths.includes(project.file)}
          <button onclick={() => (files.dialog = { kind: 'rename', path: project.file })}>Rename this file…</button>
          <button onclick={() => files.delete(project.file)}>Delete this file</button>
        {/if}
        <h3>Project</h3>
        <button onclick={() => files.input?.click()}>Open a zip, or add files…</button>
        <button onclick={() => (files.dialog = { kind: 'variables' })}>Variables and secrets…</button>
        {#if !project.isEmpty}
          <button onclick={() => files.downloadZip()}>Download as zip</button>
          <button onclick={() => projects.switchTo(newProject())}>Close the project</button>
        {/if}
      </Menu>
    {/snippet}
    {#if project.isOnlyPasted}
      <p class="muted hint">When you open or drop a project, its files appear here.</p>
    {:else if mayDraw()}
      <FileBrowser />
    {/if}
  </Pane>
  <SaveBar />
  <div class="stack notes">
    {#if store.problem}
      <p role="alert">
        <Mark name="warn" />
        {store.problem} Your edits are still here, but a reload would lose them.
        <button class="link" onclick={() => files.downloadZip()}>Download them</button>
      </p>
    {/if}
    {#if project.deleted.length > 0}
      <details>
        <summary>Deleted ({project.deleted.length})</summary>
        {#each project.deleted as path (path)}
          <p class="deleted">
            {path}
            <button class="quiet" aria-label="Restore {path}" onclick={() => project.revert(path)}>Restore</button>
          </p>
        {/each}
      </details>
    {/if}
    <SetAsideList />
  </div>
  {#if hasProjectTabs}<ProjectTabs />{/if}
</div>

<style>
  .sidebar {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  .sidebar:global([data-maximised]) > :global(:not(section)) {
    display: none;
  }
  h2 {
    max-width: calc(100% - 100px);
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  svg {
    width: 14px;
    fill: none;
    stroke: currentColor;
    stroke-linejoin: round;
    stroke-width: 1.1;
    vertical-align: -3px;
  }
  .hint {
    padding: 2px var(--gutter) 8px;
  }
  .notes:has(:global(*)) {
    flex: none;
    gap: 4px;
    max-height: 35vh;
    padding: 8px var(--gutter);
    overflow: auto;
    font-size: 12px;
  }
  .deleted {
    display: flex;
    align-items: center;
    justify-content: space-between;
    margin-right: -7px;
    overflow-wrap: anywhere;
  }
  @media (width < 800px) {
    .sidebar {
      background: none;
    }
  }
</style>
