<script lang="ts">
  import type { Finding } from '../../lib/finding.ts'
  import Editor from '../../ui/editor/Editor.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { applyFix } from '../token/fixes.ts'
  import { keys } from './state.svelte.ts'

  interface Props {
    findings?: Finding[]
  }
  const { findings = [] }: Props = $props()
</script>

<Pane title="Key" hint="PEM, JWK, JWKS, secret or .env">
  {#snippet tools()}
    <select class="quiet" aria-label="Secret encoding" bind:value={keys.encoding}>
      {#each ['text', 'base64', 'base64url', 'hex'] as encoding (encoding)}
        <option value={encoding}>Secret as {encoding}</option>
      {/each}
    </select>
  {/snippet}
  <Editor label="Key" wrap="anywhere" placeholder="Paste a public key, or the signing secret." bind:value={keys.text} />
  {#snippet footer()}
    {#if findings.length > 0}<div class="padded"><FindingList {findings} onfix={applyFix} /></div>{/if}
  {/snippet}
</Pane>

<style>
  div {
    flex: none;
    max-height: 50%;
    overflow: auto;
    border-top: var(--hairline);
  }
</style>
