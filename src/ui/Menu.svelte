<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    label: string
    /** Three dots stand for the label. */
    icon?: 'more'
    /** Draws the eye to a setting that is not the default. */
    isMarked?: boolean
    onopen?: () => void
    children: Snippet
  }
  const { label, icon, isMarked, onopen, children }: Props = $props()

  const id = $props.id()
  let opener: HTMLElement
  let place = $state({ top: 0, right: 0 })

  function onbeforetoggle({ newState }: ToggleEvent) {
    if (newState === 'open') onopen?.()
    const { bottom, right } = opener.getBoundingClientRect()
    place = { top: bottom + 2, right: Math.max(4, Math.min(innerWidth - right, innerWidth - 304)) }
  }
</script>

<button class={['quiet', { isMarked }]} aria-label={icon && label} popovertarget={id} bind:this={opener}>
  {#if icon}
    <svg class="dots" viewBox="0 0 14 14"><path d="M2.5 7h.01M7 7h.01M11.5 7h.01" /></svg>
  {:else}
    {label}
    <svg viewBox="0 0 8 8"><path d="M1.5 3L4 5.5 6.5 3" /></svg>
  {/if}
</button>
<!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_static_element_interactions (the clicks come from its buttons) -->
<div
  {id}
  popover
  style:top="{place.top}px"
  style:right="{place.right}px"
  style:max-height="calc(100dvh - {place.top + 8}px)"
  {onbeforetoggle}
  onclick={({ target, currentTarget }) =>
    (target as Element).matches('[popover] > button') && currentTarget.hidePopover()}
>
  {@render children()}
</div>

<style>
  svg {
    width: 9px;
    margin-left: 2px;
    fill: none;
    stroke: currentColor;
    stroke-linecap: round;
    stroke-width: 1.1;
  }
  .dots {
    width: 14px;
    margin: 0;
    stroke-width: 2;
    vertical-align: -2px;
  }
  button.isMarked {
    background: var(--warn-bg);
    color: var(--warn);
  }
  div {
    inset: auto;
    min-width: 170px;
    max-width: 300px;
    margin: 0;
    padding: 4px;
    border: var(--hairline);
    border-radius: 8px;
    background: var(--bg);
    box-shadow: var(--shadow);
    color: var(--text);
    font-size: 13px;
    white-space: normal;
    --gutter: 8px;
  }
  div > :global(:is(button, .file-button)) {
    display: block;
    width: 100%;
    padding: 4px 8px;
    border: 0;
    color: inherit;
    font-weight: 400;
    text-align: left;
  }
  div > :global(h3) {
    padding: 5px 8px 2px;
    color: var(--muted);
    font-size: 12px;
    font-weight: 500;
  }
</style>
