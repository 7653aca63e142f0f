<script lang="ts">
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    path: string
    content: Blob
  }
  const { path, content }: Props = $props()

  const { display } = getPipes()
  const PREVIEW_BYTES = 20_000
  const isBinary = $derived(/\.(gz|parquet)$/i.test(path))
</script>

{#if isBinary}
  <p class="muted padded">
    This fixture isn't text ({content.size.toLocaleString('en')} bytes), so we can't show it here.
    <button class="link" onclick={() => (display.tab = 'Data')}>See how it loads in Data</button>
  </p>
{:else}
  {#await content.slice(0, PREVIEW_BYTES).text() then start}
    <textarea
      class="mono"
      readonly
      wrap="off"
      aria-label="Start of the fixture"
      value={start + (content.size > PREVIEW_BYTES ? '\n…' : '')}></textarea>
  {/await}
{/if}

<style>
  textarea {
    display: block;
    width: 100%;
    height: 100%;
    min-height: 200px;
    padding: 6px var(--gutter);
    border: 0;
    border-radius: 0;
    resize: none;
  }
</style>
