<script lang="ts">
  import LazyEditor from '../../ui/editor/LazyEditor.svelte'
  import FileButton from '../../ui/FileButton.svelte'
  import LazyFindings from '../../ui/LazyFindings.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { divertFromTokenBox } from '../paste.ts'
  import { editing } from './edit/open.svelte.ts'
  import { applyFix } from './fixes.ts'
  import { inputs } from './inputs.svelte.ts'
  import { segmentMarks } from './segments.ts'
  import { closePaste, inspection, isBlank, openTokenFile, paste, pasteFindings } from './state.svelte.ts'

  const PLACEHOLDER = `A token, a request, the error from your log, a key, or your verifier's settings.
You can also drop a HAR file here.`

  const { report, diagnosis } = $derived(inspection.fields)
  const isWelcome = $derived(isBlank())

  const sizeOf = ({ size }: Blob) => (size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`)
</script>

<div class={['token', { isWelcome }]}>
  <Pane title="Token" isFixed={isWelcome} scrollsInside>
    {#snippet tools()}
      <FileButton label="Open a HAR or log file" onfiles={openTokenFile}>
        {isWelcome ? 'Open a file…' : 'Open…'}
      </FileButton>
      {#if paste.text || paste.attachment}
        <button
          class="quiet"
          disabled={!editing.isPossible}
          aria-expanded={editing.isOpen}
          onclick={() => editing.toggle()}
          bind:this={editing.button}
        >
          Edit
        </button>
        <button class="quiet" onclick={closePaste}>{paste.attachment ? 'Close file' : 'Clear'}</button>
      {/if}
    {/snippet}
    <div class="box fills">
      {#if paste.attachment}
        <p class="padded">
          <code>{paste.attachment.name}</code> <span class="muted">{sizeOf(paste.attachment.file)}</span>
        </p>
      {:else}
        <LazyEditor
          label="Token"
          placeholder={PLACEHOLDER}
          isWanted={report !== undefined}
          isFirst={isWelcome}
          answered={() => inspection.answered()}
          divert={divertFromTokenBox}
          marks={segmentMarks(paste.text)}
          bind:value={paste.text}
          bind:this={inputs.token}
        />
      {/if}
    </div>
    {#snippet footer()}
      {#if diagnosis}<LazyFindings findings={pasteFindings()} onfix={applyFix} />{/if}
    {/snippet}
  </Pane>
</div>

<style>
  .token {
    position: relative;
    display: flex;
    flex: var(--box-grow, 1) 0 auto;
  }
  /* On the empty screen the box needs no title, and its one button sits in its corner. */
  .isWelcome :global(h2) {
    visibility: hidden;
  }
  .isWelcome :global(.bar) {
    position: absolute;
    z-index: 1;
    right: 12px;
    bottom: 10px;
  }
  .token :global(.token-part) {
    word-break: break-all;
  }
  .token :global(.refusal-status) {
    border-radius: 3px;
    background: var(--bad-mark);
    box-shadow: 0 0 0 2px var(--bad-mark);
    color: var(--bad);
    font-weight: 700;
  }
  .token :global(.token-header) {
    color: var(--pink);
  }
  .token :global(.token-payload) {
    color: var(--purple);
  }
  .token :global(.token-signature) {
    color: var(--teal);
  }
</style>
