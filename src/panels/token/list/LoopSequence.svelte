<script lang="ts">
  import FoldWhenLow from '../../../ui/FoldWhenLow.svelte'
  import type { TokenView } from '../../../workers/token/types.ts'
  import { list, selectRow } from '../state.svelte.ts'

  type Loop = NonNullable<TokenView['loop']>

  const { loop }: { loop: Loop } = $props()

  const PARTIES = { server: 'Your server', browser: 'Browser', clerk: 'Clerk' }
  const columnOf = (party: string) => Object.keys(PARTIES).indexOf(party)

  function show(row: number) {
    list.filter = ''
    selectRow(row)
  }
</script>

{#snippet arrows(steps: Loop['round'])}
  <ol>
    {#each steps as { from, to, label, tone, request }, i (i)}
      {@const left = Math.min(columnOf(from), columnOf(to))}
      <li
        class={[tone, columnOf(from) > columnOf(to) ? 'leftwards' : 'rightwards']}
        style:margin-left="{left * 50}%"
        style:width="{Math.abs(columnOf(from) - columnOf(to)) * 50}%"
      >
        <span class="unseen">{PARTIES[from]} to {PARTIES[to]}:</span>
        <button class="link" title={label} onclick={() => show(request)}>{label}</button>
      </li>
    {/each}
  </ol>
{/snippet}

<FoldWhenLow summary="The loop, step by step">
  <div class="sequence" role="group" aria-label="Redirect loop, step by step">
    {#each Object.values(PARTIES) as name, column (name)}
      <div class="party" style:left="{column * 50}%" aria-hidden="true"><b>{name}</b></div>
    {/each}
    <div class="round">
      {@render arrows(loop.round)}
      <b class="rounds" title="{loop.rounds} rounds">× {loop.rounds}</b>
    </div>
    {#if loop.end.length > 0}{@render arrows(loop.end)}{/if}
  </div>
</FoldWhenLow>

<style>
  .sequence {
    position: relative;
    max-width: 640px;
    margin: 14px var(--overhang) 6px calc(var(--gutter) + var(--overhang) - 20px);
    padding: 30px 0 14px;
    font-size: 12px;
    --overhang: 100px;
    --frame: 44px;
  }
  .party {
    position: absolute;
    inset-block: 22px 0;
    width: 2px;
    margin-left: -1px;
    background: var(--line);
  }
  b {
    position: absolute;
    font-weight: 600;
    white-space: nowrap;
  }
  .party b {
    translate: -50% -22px;
  }
  .round {
    position: relative;
    margin: 0 calc(-1 * var(--frame)) 4px;
    padding: 0 calc(var(--frame) - 1px) 16px;
    border: 1px dashed var(--field-line);
    border-radius: 8px;
  }
  .rounds {
    top: 50%;
    left: calc(100% + 8px);
    translate: 0 -50%;
  }
  li {
    position: relative;
    height: 30px;
    padding: 5px 8px 0;
    border-bottom: 1px solid var(--muted);
    text-align: center;
  }
  li::after {
    position: absolute;
    bottom: -4px;
    width: 6px;
    height: 6px;
    border: solid var(--muted);
    border-width: 1px 1px 0 0;
    content: '';
  }
  .rightwards::after {
    right: 2px;
    rotate: 45deg;
  }
  .leftwards::after {
    left: 2px;
    rotate: -135deg;
  }
  li button {
    max-width: 100%;
    min-height: 24px;
    overflow: hidden;
    color: var(--tone);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  @media (width < 1000px) {
    .sequence {
      --overhang: 50px;
      --frame: 10px;
    }
  }
</style>
