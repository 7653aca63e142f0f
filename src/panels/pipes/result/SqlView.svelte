<script lang="ts">
  import CopyButton from '../../../ui/CopyButton.svelte'
  import type { CallView } from '../../../workers/pipes/types.ts'
  import { getPipes } from '../instance.svelte.ts'
  import Failure from './Failure.svelte'
  import SqlText from './SqlText.svelte'

  interface Props {
    call: CallView
  }
  const { call }: Props = $props()

  const { project, display } = getPipes()
  // A refused request runs nothing, so its SQL is not shown as if it did.
  const isRefused = $derived(call.failure?.status === 403 && !call.failure.location)
</script>

{#if !isRefused}
  {#each call.nodes as { name, pipe, location, isUnused, sql, pieces, failure }, i (i)}
    <div class="node">
      {#if call.nodes.length > 1}
        <div class="row">
          <h3>
            <button class="link" disabled={!location} onclick={() => location && display.reveal(location)}>
              {pipe ? `${pipe} › ` : ''}{name}
            </button>
          </h3>
          {#if isUnused}<span class="muted">· not read by this request</span>{/if}
        </div>
      {/if}
      {#if sql}<span class="copy"><CopyButton text={() => sql} /></span>{/if}
      {#if !failure}
        <SqlText {pieces} />
      {:else if failure.cause !== call.failure?.cause}
        <Failure cause={failure.cause} location={failure.location} action={failure.action} />
      {:else if call.nodes.length > 1}
        <p class="muted">This is the node that fails.</p>
      {/if}
    </div>
  {/each}
  {#if call.omittedNodes > 0}
    <p class="padded">
      These are the first {call.nodes.length} nodes.
      <button class="link" onclick={() => (display.unabridgedPipe = project.pipe)}>
        Show all {call.nodes.length + call.omittedNodes}
      </button>
    </p>
  {/if}
{/if}

<style>
  .node {
    position: relative;
    padding-block: 8px 10px;
  }
  .node + .node {
    border-top: 1px solid var(--soft-line);
  }
  .row {
    padding: 0 60px 2px var(--gutter);
    font-size: 12px;
  }
  h3 .link {
    color: var(--muted);
    font-weight: 500;
    overflow-wrap: anywhere;
  }
  .node > p {
    padding-inline: var(--gutter);
  }
  .copy {
    position: absolute;
    top: 5px;
    right: calc(var(--gutter) - 7px);
    border-radius: 6px;
    background: var(--bg);
    font-size: 12px;
  }
  .node:not(:hover) .copy:not(:focus-within) {
    opacity: 0;
  }
</style>
