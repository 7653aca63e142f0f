<script lang="ts">
  import Dialog from '../../../ui/Dialog.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import { folderOf, pathProblem } from './names.ts'

  interface Props {
    /** The file to rename. Without one, a file is created. */
    from?: string
    initial: string
    onclose: () => void
  }
  const { from, initial, onclose }: Props = $props()

  const { project, files } = getPipes()
  const id = $props.id()
  let typed = $derived(initial)
  let wasRefused = $state(false)
  const path = $derived(typed.trim())
  const problem = $derived(
    path === from ? undefined : pathProblem(path, { paths: project.paths, deleted: project.deleted, from }),
  )

  function selectName(input: HTMLInputElement) {
    // After the dialog has opened, which moves the focus.
    queueMicrotask(() => {
      input.focus()
      input.setSelectionRange(folderOf(initial).length, from ? initial.lastIndexOf('.') : initial.length)
    })
  }

  function onsubmit(event: SubmitEvent & { currentTarget: HTMLElement }) {
    event.preventDefault()
    wasRefused = problem !== undefined
    if (wasRefused) return
    event.currentTarget.closest('dialog')?.close()
    if (from) files.move(from, path)
    else files.create(path)
  }
</script>

<Dialog title={from ? 'Rename file' : 'New file'} {onclose}>
  <form class="stack" {onsubmit}>
    <input
      class="mono"
      aria-label="Path"
      aria-describedby={id}
      aria-invalid={wasRefused && !!problem}
      autocomplete="off"
      autocapitalize="off"
      spellcheck="false"
      bind:value={typed}
      {@attach selectName}
    />
    <div {id}>
      {#if wasRefused && problem}<p class="bad" role="alert">{problem}</p>
      {:else if from}<p class="muted">Change the folder to move it. Files that refer to it won't be changed.</p>
      {:else}<p class="muted">
          End the name in .pipe, .datasource, .incl or .connection, or in .yaml under tests/.
        </p>{/if}
    </div>
    <button class="primary">{from ? 'Rename' : 'Create'}</button>
  </form>
</Dialog>

<style>
  p {
    overflow-wrap: anywhere;
  }
  .bad {
    color: var(--tone);
  }
  button {
    place-self: end;
  }
</style>
