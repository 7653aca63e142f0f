<script lang="ts">
  import Editor from '../../ui/editor/Editor.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { segmentMarks } from './segments.ts'
  import { paste } from './state.svelte.ts'
</script>

<div>
  <Pane title="Token" hint="Nothing that you paste leaves this browser">
    {#snippet tools()}
      <button class="quiet" disabled={!paste.text} onclick={() => (paste.text = '')}>Clear</button>
    {/snippet}
    <Editor
      label="Token"
      wrap="anywhere"
      placeholder="Paste a token."
      marks={segmentMarks(paste.text)}
      bind:value={paste.text}
    />
  </Pane>
</div>

<style>
  div {
    display: contents;
  }
  div :global(.token-header) {
    color: var(--pink);
  }
  div :global(.token-payload) {
    color: var(--purple);
  }
  div :global(.token-signature) {
    color: var(--teal);
  }
</style>
