<script lang="ts">
  import { onDestroy } from 'svelte'
  import { getPipes } from '../instance.svelte.ts'
  import NameDialog from './NameDialog.svelte'
  import ReplaceDialog from './ReplaceDialog.svelte'
  import VariablesDialog from './VariablesDialog.svelte'

  const { files, disk } = getPipes()
  const { dialog } = $derived(files)

  function onclose() {
    files.dialog = undefined
  }
  onDestroy(onclose)
</script>

<!-- The browser's own dialogs. Buttons elsewhere open them. -->
<input
  class="unseen"
  type="file"
  aria-label="Open project folder"
  tabindex="-1"
  webkitdirectory
  onchange={({ currentTarget }) => files.takeChosen(currentTarget)}
  bind:this={disk.input}
/>
<input
  class="unseen"
  type="file"
  aria-label="Open a zip or files"
  tabindex="-1"
  multiple
  onchange={({ currentTarget }) => files.takeChosen(currentTarget)}
  bind:this={files.input}
/>

{#key dialog}
  {#if dialog?.kind === 'variables'}<VariablesDialog {onclose} />
  {:else if dialog?.kind === 'new'}<NameDialog initial={dialog.folder} {onclose} />
  {:else if dialog?.kind === 'rename'}<NameDialog from={dialog.path} initial={dialog.path} {onclose} />
  {:else if dialog}<ReplaceDialog added={dialog.added} replacing={dialog.replacing} {onclose} />{/if}
{/key}

<style>
  input {
    top: 0;
    padding: 0;
    border: 0;
  }
</style>
