<script lang="ts">
  import { EditorState } from '@codemirror/state'
  import { codeExtensions } from '../../ui/editor/code.ts'
  import Editor from '../../ui/editor/Editor.svelte'
  import Pane from '../../ui/Pane.svelte'
  import Split from '../../ui/Split.svelte'
  import { delivery } from './state.svelte.ts'
  import WebhookVerdict from './WebhookVerdict.svelte'

  /** A carriage return is part of what was signed, so the editor must keep it. */
  const extensions = [codeExtensions, EditorState.lineSeparator.of('\n')]

  const clear = () => Object.assign(delivery, { request: '', body: '' })
</script>

<Split name="webhook" direction="row" initial={34.4}>
  {#snippet first()}
    <div class="input-column side">
      <Pane title="Request" hint="Raw HTTP, curl, or just the headers" scrollsInside>
        {#snippet tools()}
          {#if delivery.request || delivery.body}<button class="quiet" onclick={clear}>Clear</button>{/if}
        {/snippet}
        <div class="box fills">
          <Editor
            label="Request"
            wrap="anywhere"
            placeholder="The request, with its svix-id, svix-timestamp and svix-signature headers"
            {extensions}
            bind:value={delivery.request}
          />
        </div>
      </Pane>
      <Pane title="Body" hint="If it isn't in the request above" scrollsInside>
        <div class="box fills">
          <Editor
            label="Body"
            wrap="anywhere"
            placeholder="The body, exactly as it arrived"
            {extensions}
            bind:value={delivery.body}
          />
        </div>
      </Pane>
      <label class="stack">
        <b>Signing secret</b>
        <input
          class="mono"
          placeholder="Starts with whsec_"
          spellcheck="false"
          autocomplete="off"
          bind:value={delivery.secret}
        />
      </label>
    </div>
  {/snippet}
  {#snippet second()}<WebhookVerdict />{/snippet}
</Split>

<style>
  label {
    padding: 8px var(--gutter) 14px;
  }
  b {
    font-size: 12px;
    font-weight: 600;
  }
  input {
    padding: 7px 10px;
    border-radius: 8px;
  }
</style>
