<script lang="ts">
  import type { Snippet } from 'svelte'
  import { markHolders, maximised, placeOf, toggleMaximised } from './maximised.svelte.ts'

  interface Props {
    title: string
    /** Makes the pane a region of this name. */
    region?: string
    /** Plain words beside the title, or a status with its mark. */
    hint?: string | Snippet
    /** Its content takes the pane's height, and scrolls by itself. */
    scrollsInside?: boolean
    /** It is as small as it needs to be, and can't be maximised. */
    isFixed?: boolean
    /** Drawn in place of the title. */
    heading?: Snippet
    tools?: Snippet
    footer?: Snippet
    children: Snippet
  }
  const { title, region, hint, scrollsInside, isFixed, heading, tools, footer, children }: Props = $props()

  let pane = $state<HTMLElement>()
  const isMaximised = $derived(pane && placeOf(pane) === maximised.place)
  const action = $derived(isMaximised ? 'Put back' : 'Maximise')

  // Before other effects, which may want to focus what was hidden.
  $effect.pre(() => (isMaximised ? markHolders(pane!) : undefined))
</script>

<section aria-label={region} bind:this={pane}>
  <div class="bar">
    {#if heading}{@render heading()}{:else}<h2>{title}</h2>{/if}
    {#if typeof hint === 'function'}
      <span class="hint muted">{@render hint()}</span>
    {:else}
      <span class="hint muted" title={hint}>{hint}</span>
    {/if}
    {#if !isFixed && pane?.closest('.split')}
      <button
        class={['quiet size', { isMaximised }]}
        aria-label={action}
        title="{action} (Alt Enter)"
        onclick={() => toggleMaximised(pane)}
      >
        <svg viewBox="0 0 12 12"><path d={isMaximised ? 'M1 7h4v4M11 5H7V1' : 'M1 7v4h4M11 5V1H7'} /></svg>
      </button>
    {/if}
    {@render tools?.()}
  </div>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
  <div class={['body', { scrollsInside }]} tabindex={region ? 0 : undefined}>{@render children()}</div>
  {#if footer}<div class="footer">{@render footer()}</div>{/if}
</section>

<style>
  section {
    display: flex;
    flex: 1 1 auto;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .bar {
    display: flex;
    flex-wrap: wrap;
    flex: none;
    gap: 2px;
    align-items: center;
    min-height: 34px;
    padding: 6px calc(var(--gutter) - 7px) 2px var(--gutter);
    font-size: 12px;
  }
  h2 {
    overflow-wrap: anywhere;
  }
  .hint {
    flex: 1;
    min-width: 0;
    padding-left: 8px;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .bar .size {
    display: grid;
    width: 24px;
    padding: 5px;
    fill: none;
    stroke: var(--muted);
  }
  section:not(:hover) .size:not(:focus-visible, .isMaximised) {
    opacity: 0;
  }
  @media (height < 450px) {
    .bar {
      min-height: 26px;
      padding-block: 1px;
    }
  }
  @media (width < 800px) {
    .bar .size {
      display: none;
    }
  }
  .body {
    position: relative;
    flex: 1 1 auto;
    min-height: 0;
    overflow: auto;
  }
  .scrollsInside {
    display: flex;
    flex-direction: column;
  }
  .footer:has(:global(*)) {
    flex: none;
    max-height: 50%;
    padding: 8px var(--gutter);
    overflow: auto;
    border-top: var(--hairline);
  }
</style>
