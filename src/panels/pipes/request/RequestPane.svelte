<script lang="ts">
  import { tick } from 'svelte'
  import FindingList from '../../../ui/FindingList.svelte'
  import Menu from '../../../ui/Menu.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import ParameterForm from './ParameterForm.svelte'
  import TestCasesMenu from './TestCasesMenu.svelte'
  import TokenFields from './TokenFields.svelte'

  const { project, display, request } = getPipes()
  const id = $props.id()
  const { call } = $derived(request.view.fields)
  let queryBox = $state<HTMLTextAreaElement>()

  async function toggleQuery() {
    display.showsQuery = !display.showsQuery
    await tick()
    queryBox?.focus()
    queryBox?.select()
  }
</script>

<Pane title="Request" hint={call && project.file !== project.pipe ? `to ${call.name}` : ''}>
  {#snippet tools()}
    <button class="quiet" aria-expanded={display.showsQuery} onclick={toggleQuery}>Paste a URL</button>
    {#if !project.isScratch}<TestCasesMenu />{/if}
    <Menu label="Request options" icon="more">
      <button onclick={() => (request.usesDummyValues = !request.usesDummyValues)}>
        {request.usesDummyValues ? 'Stop using dummy values' : "Use dummy values for what isn't sent"}
      </button>
    </Menu>
  {/snippet}
  <div class="form">
    {#if request.loaded}
      <p class="row wide loaded">
        <span>This request is from {request.loaded.source}.</span>
        <button class="link" onclick={() => request.backToOwn()}>Back to yours</button>
        <button class="link" onclick={() => request.keepLoaded()}>Keep this one</button>
      </p>
    {/if}
    {#if display.showsQuery}
      <label class="muted" for={id}>Query string</label>
      <textarea
        {id}
        class="mono"
        rows="1"
        placeholder="A URL, curl command, query string or JSON"
        spellcheck="false"
        bind:this={queryBox}
        bind:value={() => request.text, (text) => request.type(text)}></textarea>
    {/if}
    {#if request.findings.length > 0}<div class="wide"><FindingList findings={request.findings} /></div>{/if}
    <TokenFields />
    {#if call}<ParameterForm parameters={call.parameters} fixedParams={call.fixedParams} />{/if}
    {#if request.usesDummyValues}
      <p class="muted wide">
        Parameters that aren't sent get dummy values, as when Tinybird validates a pipe.
        <button class="link" onclick={() => (request.usesDummyValues = false)}>Stop</button>
      </p>
    {/if}
  </div>
</Pane>

<style>
  /* Names on the left, and fields in all the room that is left. */
  .form {
    display: grid;
    grid-template-columns: fit-content(34%) minmax(0, 1fr);
    gap: 5px 10px;
    align-items: center;
    padding: 4px var(--gutter) 12px;
  }
  .form :global(label) {
    min-width: min(110px, 20vw);
  }
  .form :global(.wide) {
    grid-column: 1 / -1;
    font-size: 12px;
    overflow-wrap: anywhere;
  }
  .loaded {
    gap: 0 12px;
    margin-bottom: 2px;
  }
  textarea {
    max-height: 120px;
    padding-block: 3px;
    field-sizing: content;
    resize: vertical;
    word-break: break-all;
  }
</style>
