<script lang="ts" generics="Name extends string">
  interface Props {
    label: string
    names: readonly Name[]
    selected: Name
    /** The id of the element that shows the selected tab. */
    controls: string
    /** A count beside a tab's name, and what it means. */
    badges?: Partial<Record<Name, { count: number; tone: 'bad' | 'warn'; title: string }>>
    /** The app's own tabs, whose selected one is tinted. */
    isMain?: boolean
  }
  let { label, names, selected = $bindable(), controls, badges, isMain }: Props = $props()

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
    {@const badge = badges?.[name]}
    <button
      title={badge?.title}
      role="tab"
      aria-selected={name === selected}
      aria-controls={controls}
      tabindex={i === Math.max(0, names.indexOf(selected)) ? 0 : -1}
      onclick={() => (selected = name)}
      onkeydown={(event) => move(event, i)}
    >
      {name}{#if badge}<span class={badge.tone} aria-hidden="true">{badge.count}</span>{/if}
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
  span {
    margin-left: 5px;
    padding: 0 5px;
    border-radius: 8px;
    background: var(--tone-bg);
    color: var(--tone);
    font-size: 11px;
    font-weight: 600;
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
