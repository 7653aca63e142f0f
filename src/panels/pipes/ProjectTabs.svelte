<script lang="ts">
  import { MediaQuery } from 'svelte/reactivity'
  import Mark, { toneOf } from '../../ui/Mark.svelte'
  import { PROJECT_TABS } from './display.svelte.ts'
  import { getPipes } from './instance.svelte.ts'
  import { isolationStatus } from './isolation/verdicts.ts'
  import { briefTestsStatus } from './run/test-status.ts'
  import type { Status } from './status.ts'

  interface Props {
    /** Side by side, with a mark in place of each status. */
    isRow?: boolean
  }
  const { isRow }: Props = $props()

  const { project, display, runner, checks } = getPipes()
  const { tests } = runner
  const short = new MediaQuery('height < 450px')
  const statuses = $derived<Record<string, Status | undefined>>(
    project.isEmpty ? {} : { Tests: briefTestsStatus(tests), Isolation: isolationStatus(checks.isolation) },
  )
  const tabs: HTMLElement[] = $state([])
  const selected = $derived(PROJECT_TABS.findIndex((name) => name === display.tab))
  const STEPS: Record<string, number> = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }

  function move(event: KeyboardEvent, from: number) {
    const step = STEPS[event.key]
    if (!step) return
    event.preventDefault()
    const to = (from + step + tabs.length) % tabs.length
    display.tab = PROJECT_TABS[to]!
    tabs[to]?.focus()
  }
</script>

<div class={['project', { isRow }]}>
  {#if !isRow}<h2>Project</h2>{/if}
  {#if tests.files.length > 0}
    <button class="quiet run" disabled={tests.isRunning} onclick={() => runner.runTests()}>Run tests</button>
  {/if}
  <div role="tablist" aria-label="Project" aria-orientation={isRow ? 'horizontal' : 'vertical'}>
    {#each PROJECT_TABS as name, i (name)}
      {@const { mark, text } = statuses[name] ?? {}}
      <button
        class="quiet"
        role="tab"
        title={text}
        aria-selected={i === selected}
        aria-controls="project-view"
        tabindex={i === Math.max(0, selected) ? 0 : -1}
        bind:this={tabs[i]}
        onclick={() => (display.tab = name)}
        onkeydown={(event) => move(event, i)}
      >
        {name}
        {#if text && !isRow && !short.current}
          <span class={['toned', mark ? toneOf(mark) : 'plain']} aria-hidden="true">{text}</span>
        {:else if mark}
          <Mark name={mark} />
        {/if}
      </button>
    {/each}
  </div>
</div>

<style>
  .project {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    padding-block: 8px 10px;
    border-top: var(--hairline);
  }
  h2 {
    padding: 3px var(--gutter);
    font-size: 12px;
  }
  .run {
    margin-right: calc(var(--gutter) - 7px);
    color: var(--accent);
    font-size: 12px;
  }
  [role='tablist'] {
    flex: 1 0 100%;
    min-width: 0;
  }
  [role='tab'] {
    display: flex;
    gap: 4px;
    align-items: center;
    justify-content: space-between;
    width: 100%;
    padding-inline: calc(var(--gutter) - 1px);
    border-radius: 0;
    white-space: nowrap;
  }
  [role='tab'][aria-selected='true'] {
    background: var(--selected);
    color: var(--accent);
  }
  span {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .isRow {
    flex-flow: row-reverse nowrap;
    padding: 0;
    border: 0;
  }
  .isRow [role='tablist'] {
    display: flex;
    flex: 1;
  }
  .isRow button {
    flex: auto;
    justify-content: center;
    width: auto;
    min-height: 30px;
    margin: 0;
    padding-inline: 6px;
    border-radius: 6px;
  }
  .isRow .run {
    flex: none;
  }
  /* As in DevTools at the bottom of a window, where the files need the height. */
  @media (height < 450px) {
    .project:not(.isRow) {
      padding-block: 0;
    }
    .project:not(.isRow) [role='tablist'] {
      display: grid;
      grid-template-columns: 1fr 1fr;
    }
  }
</style>
