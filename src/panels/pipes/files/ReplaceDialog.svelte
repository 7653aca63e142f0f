<script lang="ts">
  import Dialog from '../../../ui/Dialog.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import type { AddedFile } from './file-actions.svelte.ts'

  interface Props {
    added: AddedFile[]
    replacing: AddedFile[]
    onclose: () => void
  }
  const { added, replacing, onclose }: Props = $props()

  const { project, files } = getPipes()

  function finish(chosen: AddedFile[]) {
    files.put(chosen)
    onclose()
  }
</script>

<Dialog title={replacing.length === 1 ? 'Replace this file?' : `Replace ${replacing.length} files?`} {onclose}>
  <p>The project already has:</p>
  <ul>
    {#each replacing as [path] (path)}
      <li>
        <span class="mono">{path}</span>
        {#if path in project.data.edits}<span class="warn">with your edits</span>{/if}
      </li>
    {/each}
  </ul>
  <div class="row">
    <button onclick={onclose}>Cancel</button>
    {#if added.length > 0}<button onclick={() => finish(added)}>Add only the {added.length} new</button>{/if}
    <button class="primary" onclick={() => finish([...replacing, ...added])}>Replace</button>
  </div>
</Dialog>

<style>
  ul {
    max-height: 40dvh;
    overflow: auto;
    overflow-wrap: anywhere;
  }
  .warn {
    color: var(--tone);
  }
  .row {
    justify-content: end;
  }
</style>
