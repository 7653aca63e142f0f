<script lang="ts">
  import type { TestResult } from '../../../lib/tinybird/run/run-tests.ts'
  import { clock, isoTime } from '../../../ui/clock.svelte.ts'
  import Mark from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    result: TestResult
  }
  const { result }: Props = $props()

  const { project, display, runner } = getPipes()
  const { test, hasPassed, isFragile, reason, tbNote, diff, briefDiff, suggestedClock } = $derived(result)
  let showsWholeRows = $state(false)
  const lines = $derived(showsWholeRows ? diff : (briefDiff ?? diff))

  function loadRequest() {
    runner.loadTest(test)
    display.tab = 'Rows'
  }

  function runAt(time: number) {
    clock.set(time)
    void runner.tests.run()
  }
</script>

<li>
  <p class="row">
    {#if !hasPassed}<Mark name="bad" label="Failure" />
    {:else if isFragile}<Mark name="warn" label="Fragile pass" />
    {:else}<Mark name="good" label="Pass" />{/if}
    <button class="link mono name" onclick={() => display.reveal(test.location)}>{test.name}</button>
    <span class="muted pipe">{test.pipe}</span>
    {#if !test.problem && project.pathOfPipe(test.pipe)}
      <button class="quiet" onclick={loadRequest}>Load this request</button>
    {/if}
  </p>
  {#if reason || tbNote}
    <div class="stack detail">
      {#if reason}<p><Prose text={reason} /></p>{/if}
      {#if lines}
        <div class="box">
          {#each lines as { sign, text }, i (i)}
            <pre class={{ expected: sign === '-', bad: sign === '+' }}>{sign} {text}</pre>
          {/each}
        </div>
        <p class="muted key">
          − expected, + actual.
          {#if briefDiff && diff}
            <button class="link" onclick={() => (showsWholeRows = !showsWholeRows)}>
              {showsWholeRows ? 'Show only what differs' : 'Show whole rows'}
            </button>
          {/if}
        </p>
      {/if}
      {#if suggestedClock !== undefined}
        <p><button onclick={() => runAt(suggestedClock)}>Set the clock to {isoTime(suggestedClock)} and run</button></p>
      {/if}
      {#if tbNote}<p class="muted">{tbNote}</p>{/if}
    </div>
  {/if}
</li>

<style>
  li {
    padding: 3px var(--gutter);
    border-bottom: 1px solid var(--soft-line);
  }
  .row {
    gap: 0 10px;
    min-height: 24px;
  }
  .name {
    flex: 0 1 auto;
    color: inherit;
  }
  .pipe {
    flex: 1;
  }
  .quiet {
    margin-right: -7px;
    font-size: 12px;
  }
  .detail {
    gap: 6px;
    max-width: 860px;
    padding: 0 0 10px 24px;
    overflow-wrap: anywhere;
  }
  pre {
    padding: 1px 10px 1px 24px;
    background: var(--tone-bg);
    color: var(--tone, var(--muted));
    text-indent: -14px;
    word-break: break-all;
  }
  .expected {
    background: var(--side);
    color: var(--text);
  }
  .key {
    font-size: 12px;
  }
</style>
