<script lang="ts">
  import Dialog from '../../../ui/Dialog.svelte'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  const { project } = getPipes()
</script>

<Dialog title="Variables and secrets" {onclose}>
  <label>
    Environment variables
    <textarea
      class="mono"
      placeholder="NAME=value, one on each line"
      rows="5"
      spellcheck="false"
      bind:value={() => project.env, (text) => project.setOption('env', text)}></textarea>
  </label>
  <label>
    Secret names
    <input
      class="mono"
      placeholder="The names that tb_secret() may read"
      spellcheck="false"
      bind:value={() => project.secretNames, (text) => project.setOption('secretNames', text)}
    />
  </label>
  <p class="muted">They apply as you type. They are never stored, so a reload clears them.</p>
</Dialog>

<style>
  input,
  textarea {
    display: block;
    width: 100%;
    margin-top: 4px;
    resize: vertical;
  }
</style>
