<script lang="ts">
  import type { Finding } from '../../lib/finding.ts'
  import DropZone from '../../ui/DropZone.svelte'
  import LazyEditor from '../../ui/editor/LazyEditor.svelte'
  import FileButton from '../../ui/FileButton.svelte'
  import LazyFindings from '../../ui/LazyFindings.svelte'
  import Mark from '../../ui/Mark.svelte'
  import { notices } from '../../ui/notices.svelte.ts'
  import Pane from '../../ui/Pane.svelte'
  import { applyFix, offerJwks } from '../token/fixes.ts'
  import { inputs } from '../token/inputs.svelte.ts'
  import { addKeyFiles, divertFromKeyBox, keys } from './state.svelte.ts'

  interface Props {
    /** What the keys did for the token on screen. */
    status?: { mark?: 'good' | 'bad'; text: string }
    findings?: Finding[]
    hasSecret?: boolean
    /** Where the token's issuer publishes its keys. */
    jwksUrl?: string
    /** A few lines high, under the token. */
    isCompact?: boolean
  }
  const { status, findings = [], hasSecret, jwksUrl, isCompact }: Props = $props()

  function replace() {
    const before = keys.text
    keys.text = ''
    notices.offerUndo('Key is empty. Paste the new one.', () => (keys.text = before))
    inputs.key?.focusEnd()
  }
</script>

{#snippet hint()}
  <span class={status?.mark && [status.mark, 'toned']} title={status?.text}>
    {#if status?.mark}<Mark name={status.mark} />{/if}
    {status?.text}
  </span>
{/snippet}

<div class={['key', { isCompact, isEmpty: !keys.text }]}>
  <Pane title="Key" {hint} isFixed={isCompact} scrollsInside>
    {#snippet tools()}
      {#if hasSecret || keys.encoding !== 'text'}
        {#await import('./EncodingSelect.svelte') then { default: EncodingSelect }}<EncodingSelect
            bind:encoding={keys.encoding}
          />{/await}
      {/if}
      {#if !keys.text || !isCompact}<FileButton label="Open key files" multiple onfiles={addKeyFiles}>
          Open…
        </FileButton>{/if}
      {#if jwksUrl && status?.mark !== 'good'}
        <button class="quiet" title="Fetch the issuer's keys" onclick={() => offerJwks(jwksUrl)}>Fetch…</button>
      {/if}
      {#if keys.text}<button class="quiet" onclick={replace}>Replace</button>{/if}
    {/snippet}
    <div class="box fills">
      <DropZone onfiles={addKeyFiles}>
        <LazyEditor
          label="Key"
          placeholder="A public key, a JWKS or the signing secret"
          divert={divertFromKeyBox}
          bind:value={keys.text}
          bind:this={inputs.key}
        />
      </DropZone>
    </div>
    {#snippet footer()}
      <LazyFindings {findings} onfix={applyFix} />
    {/snippet}
  </Pane>
</div>

<style>
  .key {
    display: flex;
    flex: 1;
    min-height: 0;
  }
  .isCompact {
    flex: none;
  }
  .isCompact .box {
    --box-height: 51px;
    --narrow-height: 49px;
  }
  .isCompact .box:not(:focus-within) {
    color: var(--muted);
  }
  .isCompact.isEmpty .box {
    --box-height: 38px;
    --narrow-height: 36px;
  }
</style>
