<script lang="ts">
  import FileButton from '../../../ui/FileButton.svelte'
  import FindingList from '../../../ui/FindingList.svelte'
  import Menu from '../../../ui/Menu.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { discard, downloadProject, reopen, revertFile, setAside, switchTo, titleOf } from '../actions.svelte.ts'
  import { reloadProject } from '../compiler.svelte.ts'
  import OpenFolder from '../disk/OpenFolder.svelte'
  import SaveBar from '../disk/SaveBar.svelte'
  import { withPaths } from '../dropped.ts'
  import { drawnInOwnTask } from '../own-task.svelte.ts'
  import { newProject, project } from '../project.svelte.ts'
  import { takeFiles } from '../run/data.svelte.ts'
  import { storage } from '../store.svelte.ts'
  import FileBrowser from './FileBrowser.svelte'
  import { folderOf } from './names.ts'
  import { deleteFile, fileDialog } from './operations.svelte.ts'

  const open = (files: File[]) => takeFiles(withPaths(files))
  const { name } = $derived(project.data)
  const mayDraw = drawnInOwnTask()
  const unsaved = $derived(
    storage.problem && `${storage.problem} Your edits are still here, but will not survive a reload: download them.`,
  )

  function setOption(option: 'env' | 'secretNames', text: string) {
    project[option] = text
    reloadProject()
  }
</script>

<Pane title={name || 'Project'} scrollsInside>
  {#snippet tools()}
    <Menu label="More">
      <button onclick={() => (fileDialog.question = { kind: 'quick open' })}>Go to file…</button>
      <button onclick={() => (fileDialog.question = { kind: 'new', folder: folderOf(project.file) })}>New file…</button>
      {#if !project.isOnlyPasted && project.paths.includes(project.file)}
        <button onclick={() => (fileDialog.question = { kind: 'rename', path: project.file })}>
          Rename this file…
        </button>
        <button onclick={() => deleteFile(project.file)}>Delete this file</button>
      {/if}
      <button onclick={downloadProject}>Download as zip</button>
      <button onclick={() => switchTo(newProject())}>Close, and paste a pipe</button>
    </Menu>
  {/snippet}
  <div class="row open">
    <OpenFolder onfiles={open} />
    <FileButton label="Open a zip or files" multiple onfiles={open}>Zip or files…</FileButton>
  </div>
  <SaveBar />
  {#if project.isOnlyPasted}
    <p class="muted padded">
      Open or drop a project to follow a request through all of its pipes. It stays in this browser.
    </p>
  {:else if mayDraw()}
    <FileBrowser />
  {/if}
  {#snippet footer()}
    <div class="stack" data-saving={storage.isSaving}>
      {#if unsaved}<div role="alert">
          <FindingList findings={[{ code: 'storage', severity: 'warning', message: unsaved }]} />
        </div>{/if}
      {#if project.deleted.length > 0}
        <details>
          <summary>Deleted ({project.deleted.length})</summary>
          {#each project.deleted as path (path)}
            <p class="row">
              <span class="path">{path}</span>
              <button class="link" aria-label="Restore {path}" onclick={() => revertFile(path)}>Restore</button>
            </p>
          {/each}
        </details>
      {/if}
      {#if setAside.projects.length > 0}
        <details>
          <summary>Set aside ({setAside.projects.length})</summary>
          {#each setAside.projects as kept (kept.id)}
            <p class="row">
              <button class="link" onclick={() => reopen(kept.id)}>{titleOf(kept)}</button>
              <span class="muted">{kept.edited} edited</span>
              <button class="link" aria-label="Discard the edits to {titleOf(kept)}" onclick={() => discard(kept.id)}>
                Discard
              </button>
            </p>
          {/each}
        </details>
      {/if}
      <details>
        <summary>Variables and secrets</summary>
        <div class="stack">
          <label>
            Environment variables <textarea
              class="mono"
              placeholder="One NAME=value a line"
              rows="3"
              spellcheck="false"
              bind:value={() => project.env, (text) => setOption('env', text)}></textarea>
          </label>
          <label>
            Secret names <input
              class="mono"
              placeholder="Names that tb_secret() may read"
              spellcheck="false"
              bind:value={() => project.secretNames, (text) => setOption('secretNames', text)}
            />
          </label>
        </div>
      </details>
    </div>
  {/snippet}
</Pane>

<style>
  .open {
    gap: 0;
    padding: 2px;
    border-bottom: var(--hairline);
    color: var(--accent);
    font-size: 12px;
  }
  .path {
    overflow-wrap: anywhere;
  }
  details {
    font-size: 12px;
  }
  details > :not(summary) {
    margin-top: 4px;
  }
  input,
  textarea {
    display: block;
    width: 100%;
    resize: vertical;
  }
</style>
