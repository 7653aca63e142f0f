<script lang="ts">
  import type { Snippet } from 'svelte'

  interface Props {
    label: string
    /** Draws the eye to a setting that is not the default. */
    isMarked?: boolean
    children: Snippet
  }
  const { label, isMarked, children }: Props = $props()

  const id = $props.id()
  let opener: HTMLElement
  let place = $state({ top: 0, right: 0 })

  function position() {
    const { bottom, right } = opener.getBoundingClientRect()
    place = { top: bottom + 2, right: Math.max(4, Math.min(innerWidth - right, innerWidth - 304)) }
  }
</script>

<button class={['quiet', { isMarked }]} popovertarget={id} bind:this={opener}>
  {label}
  <span aria-hidden="true">▾</span>
</button>
<!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_static_element_interactions (the clicks come from its buttons) -->
<div
  {id}
  popover
  style:top="{place.top}px"
  style:right="{place.right}px"
  style:max-height="calc(100dvh - {place.top + 8}px)"
  onbeforetoggle={position}
  onclick={({ target, currentTarget }) =>
    (target as Element).matches('[popover] > button') && currentTarget.hidePopover()}
>
  {@render children()}
</div>

<style>
  span {
    color: var(--muted);
    font-size: 10px;
  }
  .isMarked {
    background: var(--warn-bg);
    color: var(--warn);
  }
  div {
    inset: auto;
    min-width: 170px;
    max-width: 300px;
    margin: 0;
    padding: 4px;
    border: 1px solid var(--field-line);
    border-radius: 6px;
    background: var(--bg);
    box-shadow: 0 4px 16px #0003;
    color: inherit;
    font-size: 13px;
  }
  div > :global(button) {
    display: block;
    width: 100%;
    padding: 3px 8px;
    border: 0;
    text-align: left;
  }
  div > :global(h3) {
    padding: 5px 8px 2px;
    color: var(--muted);
    font-size: 12px;
  }
</style>
