<script lang="ts">
  import { PAGES } from './display.svelte.ts'
  import { getPipes } from './instance.svelte.ts'
  import ProjectTabs from './ProjectTabs.svelte'

  const { display } = getPipes()
  const shown = $derived(display.isProjectView ? display.tab : display.page)
  let bar: HTMLElement

  // The sections share one scrolling box, and each starts at its top.
  $effect(() => {
    void shown
    bar.closest('main')?.scrollTo(0, 0)
  })
</script>

<!-- A narrow window shows one section at a time. -->
<div class="bar side" bind:this={bar}>
  <div class="sections" role="group" aria-label="Section">
    {#each PAGES as name (name)}
      <button class="quiet" aria-pressed={display.isShown(name)} onclick={() => display.show(name)}>
        {name}
      </button>
    {/each}
  </div>
  <ProjectTabs isRow />
</div>

<style>
  .bar {
    position: sticky;
    z-index: 210;
    top: 0;
    padding: 4px 6px;
    border-bottom: var(--hairline);
  }
  .sections {
    display: flex;
  }
  .sections button {
    flex: 1;
    min-height: 30px;
  }
  .sections [aria-pressed='true'] {
    background: var(--selected);
    color: var(--accent);
    font-weight: 500;
  }
</style>
