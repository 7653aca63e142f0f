<script lang="ts">
  import { lineNumbers } from '@codemirror/view'
  import type { Preview } from '../../lib/endpoint/preview.ts'
  import Choice from '../../ui/Choice.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import { codeExtensions } from '../../ui/editor/code.ts'
  import Editor from '../../ui/editor/Editor.svelte'
  import Empty from '../../ui/Empty.svelte'
  import FindingList from '../../ui/FindingList.svelte'
  import { Latest } from '../../ui/latest.svelte.ts'
  import Pane from '../../ui/Pane.svelte'
  import Split from '../../ui/Split.svelte'
  import { compiler } from './compiler.svelte.ts'
  import { loadPipeExample } from './examples.ts'
  import FailureBanner from './FailureBanner.svelte'
  import ParameterForm from './ParameterForm.svelte'
  import { pipe, request } from './request.svelte.ts'
  import SqlText from './SqlText.svelte'

  const preview = new Latest<Preview>()
  let editor: Editor
  const { nodes = [], parameters = [], findings = [] } = $derived(preview.fields)
  const marks = $derived(
    nodes.flatMap(({ failure }) => (failure?.location ? [{ ...failure.location.range, class: 'cm-failure' }] : [])),
  )

  $effect(() => {
    const [text, params] = [pipe.text, { ...request.params }]
    const options = {
      mode: request.mode === 'Request' ? 'request' : 'placeholder',
      secrets: request.secrets.split(/[\s,]+/),
    } as const
    preview.request(() =>
      compiler.call((api) => api.previewPipe(text, params, { ...options, secrets: [...options.secrets] })),
    )
  })
</script>

<Split name="editor and result" direction="row" initial={50}>
  {#snippet first()}
    <Pane title="Pipe">
      <Editor
        label="Pipe"
        placeholder="Paste a .pipe file or a bare template."
        extensions={[codeExtensions, lineNumbers()]}
        {marks}
        bind:value={pipe.text}
        bind:this={editor}
      />
    </Pane>
  {/snippet}
  {#snippet second()}
    <Split name="request and result" direction="column" initial={42}>
      {#snippet first()}
        <Pane title="Request">
          {#snippet tools()}<Choice
              label="Mode"
              names={['Request', 'Placeholder']}
              bind:selected={request.mode}
            />{/snippet}
          <div class="stack padded">
            <input class="mono" aria-label="Query string" placeholder="a=1&b=2" bind:value={request.text} />
            <ParameterForm {parameters} />
            <input
              class="mono"
              aria-label="Secret names"
              placeholder="Names for tb_secret()"
              bind:value={request.secrets}
            />
          </div>
        </Pane>
      {/snippet}
      {#snippet second()}
        <Pane title="Rendered SQL" region="Rendered SQL">
          {#if pipe.text.trim()}
            <FindingList {findings} onreveal={({ range }) => editor.reveal(range)} />
            {#each nodes as { name, sql, pieces, failure }, i (i)}
              <h3 class="subhead">
                {name}
                {#if sql}<CopyButton text={() => sql} />{/if}
              </h3>
              {#if failure}<FailureBanner {failure} onreveal={({ range }) => editor.reveal(range)} />{:else}<SqlText
                  {pieces}
                />{/if}
            {/each}
          {:else}
            <Empty title="Paste a pipe to see the SQL that it runs">
              <div class="row"><button onclick={loadPipeExample}>A pipe with parameters</button></div>
            </Empty>
          {/if}
        </Pane>
      {/snippet}
    </Split>
  {/snippet}
</Split>
