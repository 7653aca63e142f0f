<script lang="ts">
  import type { Snippet } from 'svelte'
  import { layout } from './layout.svelte.ts'

  interface Props {
    /** Names the divider, and its remembered position. */
    name: string
    direction: 'row' | 'column'
    /** The first part's share, in percent. */
    initial: number
    /** Until the divider is dragged, this part of a column is only as tall as its content, and its share is its limit. */
    fits?: 'first' | 'second'
    first: Snippet
    /** Without it, the first part has all the room. */
    second?: Snippet
  }
  const { name, direction, initial, fits, first, second }: Props = $props()

  const STEPS: Record<string, number> = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 }
  let container: HTMLElement
  const share = $derived(layout.splits[name] ?? initial)

  const fitting = $derived(second && layout.splits[name] === undefined ? fits : undefined)

  /** A part that fits its content has no share of its own to start from. */
  function shareOnScreen(): number {
    return fitting ? (100 * container.firstElementChild!.clientHeight) / container.clientHeight : share
  }

  const resize = (percent: number) => (layout.splits[name] = Math.min(88, Math.max(12, percent)))

  function drag(event: PointerEvent & { currentTarget: HTMLElement }) {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return
    const { left, top, width, height } = container.getBoundingClientRect()
    resize(100 * (direction === 'row' ? (event.clientX - left) / width : (event.clientY - top) / height))
  }
</script>

<div class={['split', `as-${direction}`]} bind:this={container}>
  <div class={['part', { fits: fitting === 'first' }]} style:--share={share}>{@render first()}</div>
  {#if second}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions (a focusable separator is a widget) -->
    <div
      class="divider"
      role="separator"
      tabindex="0"
      aria-label="Resize {name}"
      aria-orientation={direction === 'row' ? 'vertical' : 'horizontal'}
      aria-valuenow={Math.round(share)}
      onpointerdown={(event) => {
        event.preventDefault()
        event.currentTarget.setPointerCapture(event.pointerId)
      }}
      onpointermove={drag}
      ondblclick={() => delete layout.splits[name]}
      onkeydown={({ key }) => STEPS[key] && resize(shareOnScreen() + STEPS[key])}
    ></div>
    <div class={['part', { fits: fitting === 'second' }]} style:--share={100 - share}>{@render second()}</div>
  {/if}
</div>

<style>
  .split,
  .part {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .divider {
    position: relative;
    flex: 0 0 1px;
    background: var(--line);
    pointer-events: none;
  }
  @media (width < 800px) {
    .split,
    .part {
      flex: none;
    }
    .divider {
      display: none;
    }
    .split:has(> :only-child),
    .part:only-child {
      flex: 1 0 auto;
    }
    .part:first-child:not(:only-child) {
      border-bottom: var(--between-parts, var(--hairline));
    }
  }
  @media (width >= 800px) {
    .as-row {
      flex-direction: row;
    }
    .part {
      flex: var(--share) 1 0;
    }
    .fits {
      flex: none;
      max-height: calc(var(--share) * 1%);
    }
    .split :global([data-maximised]) {
      flex: 1 1 0 !important;
      max-height: none !important;
    }
    :global(:is(.split, .part)[data-maximised] > :not([data-maximised])) {
      display: none !important;
    }
    .divider {
      z-index: 5;
      cursor: row-resize;
      pointer-events: auto;
      touch-action: none;
    }
    .as-row > .divider {
      cursor: col-resize;
    }
    .divider::after {
      position: absolute;
      inset: -3px;
      content: '';
    }
    .divider:is(:hover, :focus-visible) {
      background: var(--accent);
      outline: 1px solid var(--accent);
      outline-offset: 0;
    }
  }
</style>
