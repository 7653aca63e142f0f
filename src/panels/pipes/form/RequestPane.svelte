<script lang="ts">
  import Choice from '../../../ui/Choice.svelte'
  import FindingList from '../../../ui/FindingList.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import { project } from '../project.svelte.ts'
  import { request } from '../request.svelte.ts'
  import { view } from '../view.svelte.ts'
  import ParameterForm from './ParameterForm.svelte'
  import TokenFields from './TokenFields.svelte'

  const id = $props.id()
  const { call } = $derived(view.fields)
</script>

<Pane title="Request" hint={call && !project.isScratch ? `to ${call.name}` : ''}>
  {#snippet tools()}
    <span title="Placeholder mode is how Tinybird validates a pipe: absent parameters get stand-in values.">
      <Choice label="Mode" names={['Request', 'Placeholder']} bind:selected={request.mode} />
    </span>
  {/snippet}
  <div class="fields padded head">
    <TokenFields />
    <label for={id}>Query string</label>
    <textarea
      {id}
      class="mono"
      rows="1"
      placeholder="a=1&b=2, or JSON, a URL or curl"
      spellcheck="false"
      bind:value={() => request.text, (text) => request.type(text)}></textarea>
  </div>
  <div class="stack padded">
    <FindingList findings={request.findings} />
    {#if call}<ParameterForm parameters={call.parameters} fixedParams={call.fixedParams} />{/if}
    {#if !call?.parameters.length}<p class="muted">The parameters that the pipe reads appear here.</p>{/if}
  </div>
</Pane>

<style>
  .head {
    border-bottom: var(--hairline);
  }
  textarea {
    padding-block: 2px;
    resize: vertical;
  }
</style>
