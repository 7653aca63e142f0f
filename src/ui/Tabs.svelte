<script lang="ts" generics="Name extends string">
  interface Props {
    label: string
    names: readonly Name[]
    selected: Name
    /** The id of the element that shows the selected tab. */
    controls: string
    /** The app's own tabs, whose selected one is tinted. */
    isMain?: boolean
  }
  let { label, names, selected = $bindable(), controls, isMain }: Props = $props()

  function move(event: KeyboardEvent & { currentTarget: HTMLElement }, from: number) {
    const to = { ArrowLeft: from - 1, ArrowRight: (from + 1) % names.length, Home: 0, End: -1 }[event.key]
    if (to === undefined) return
    event.preventDefault()
    selected = names.at(to)!
    const tabs = [...event.currentTarget.parentElement!.querySelectorAll('button')]
    tabs.at(to)?.focus()
  }
</script>

<div class:isMain role="tablist" aria-label={label}>
  {#each names as name, i (name)}
    <button
      role="tab"
      aria-selected={name === selected}
      aria-controls={controls}
      tabindex={i === Math.max(0, names.indexOf(selected)) ? 0 : -1}
      onclick={() => (selected = name)}
      onkeydown={(event) => move(event, i)}
    >
      {name}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    gap: 2px;
    align-items: center;
    overflow-x: auto;
    scrollbar-width: none;
  }
  button {
    padding: 3px var(--tab-padding, 10px);
    border: 0;
    background: none;
    color: var(--muted);
    font-weight: 400;
    white-space: nowrap;
  }
  button[aria-selected='true'] {
    color: var(--text);
    font-weight: 600;
  }
  .isMain button[aria-selected='true'] {
    background: var(--selected);
    color: var(--accent);
    font-weight: 500;
  }
</style>
