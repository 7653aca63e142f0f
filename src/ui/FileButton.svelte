<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    /** The accessible name. */
    label: string
    multiple?: boolean
    onfiles: (files: File[]) => void
    children: Snippet
  }
  const { label, multiple, onfiles, children }: Props = $props()

  function onchange({ currentTarget }: { currentTarget: HTMLInputElement }) {
    onfiles([...(currentTarget.files ?? [])])
    // So that choosing the same file again is a change too.
    currentTarget.value = ''
  }
</script>

<label class="file-button">
  <input class="unseen" type="file" aria-label={label} {multiple} {onchange} />
  {@render children()}
</label>

<style>
  label {
    position: relative;
    align-content: center;
    min-height: 24px;
    padding: 1px 7px;
    border-radius: 6px;
    color: var(--muted);
    cursor: pointer;
    white-space: nowrap;
  }
  label:hover {
    background: var(--hover);
    color: var(--text);
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
  input {
    padding: 0;
  }
</style>
