<script lang="ts">
  import Editor from '../../ui/editor/Editor.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import EncodingSelect from '../keys/EncodingSelect.svelte'
  import { ALGORITHMS } from './presets.ts'
  import { chooseAlgorithm, draft, generateKey, minted, replaceGeneratedKey, signer } from './state.svelte.ts'
</script>

<div class="signing">
  <Pane title="Signing" isFixed scrollsInside>
    {#snippet tools()}
      {#if signer.algorithm.startsWith('HS')}<EncodingSelect bind:encoding={signer.encoding} />{/if}
      <button class="quiet" onclick={generateKey}>New key</button>
      <select class="quiet" aria-label="Algorithm" bind:value={() => signer.algorithm, chooseAlgorithm}>
        {#each ALGORITHMS as name (name)}<option>{name}</option>{/each}
      </select>
    {/snippet}
    <div class="box fills">
      <Editor
        label="Sign with"
        wrap="anywhere"
        placeholder="A secret or a private key. For Tinybird, use the workspace admin token."
        divert={replaceGeneratedKey}
        bind:value={signer.key}
      />
    </div>
    <div class="stack padded">
      <FindingList findings={minted.value?.keyFindings ?? []} />
      <div class="row">
        <label>
          Lifetime <input
            class="mono"
            type="number"
            placeholder={draft.preset === 'plain' ? 'none' : '60'}
            bind:value={draft.lifetimeSeconds}
          /> s
        </label>
        <label>
          Clock skew <input
            class="mono"
            type="number"
            placeholder="5"
            disabled={draft.preset === 'plain'}
            bind:value={draft.skewSeconds}
          /> s
        </label>
      </div>
    </div>
  </Pane>
</div>

<style>
  .signing {
    display: flex;
    flex: none;
    padding-bottom: 6px;
    --box-height: 68px;
    --narrow-height: 66px;
  }
  .stack {
    padding-top: 2px;
  }
  .row {
    column-gap: 16px;
  }
  label {
    color: var(--muted);
  }
  input {
    width: 80px;
    color: var(--text);
  }
</style>
