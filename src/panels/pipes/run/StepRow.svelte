<script lang="ts">
  import type { StepOutcome } from '../../../lib/tinybird/run/types.ts'
  import Mark from '../../../ui/Mark.svelte'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    outcome: StepOutcome
    rows?: number
  }
  const { outcome, rows }: Props = $props()

  const { display } = getPipes()
  const { kind, name, file, problem, notes = [], rejected = 0, rejections = [] } = $derived(outcome)
</script>

<li>
  <p class="row">
    {#if problem}<Mark name="bad" label="Failed" />
    {:else if rejected > 0 || notes.length > 0}<Mark name="warn" label="Done, with notes" />
    {:else}<Mark name="good" label="Done" />{/if}
    {#if kind === 'load'}<code>{file}</code>{:else}<button class="link mono" onclick={() => display.showFile(file)}>
        {name}
      </button>{/if}
    {#if rows !== undefined}<span class="muted count">
        {counted(rows, 'row')}{kind === 'copy' ? ' copied' : ''}
      </span>{/if}
  </p>
  {#if problem}<p class="detail">{problem}</p>{/if}
  {#each notes as note (note)}<p class="detail">{note}</p>{/each}
  {#if rejected > 0}
    <div class="stack detail">
      <p>
        {counted(rejected, 'row')} did not fit{rejected > rejections.length ? `. The first ${rejections.length}` : ''}:
      </p>
      {#each rejections as { line, reason, text } (line)}
        <div>
          <p><span class="muted">Line {line}.</span> {reason}</p>
          <pre class="muted">{text}</pre>
        </div>
      {/each}
    </div>
  {/if}
</li>

<style>
  li {
    padding: 5px var(--gutter);
    border-top: 1px solid var(--soft-line);
  }
  .row {
    gap: 10px;
  }
  .link {
    flex: 0 1 auto;
    color: inherit;
  }
  .count {
    margin-left: auto;
    font-variant-numeric: tabular-nums;
  }
  .detail {
    gap: 4px;
    padding: 2px 0 2px 24px;
    overflow-wrap: anywhere;
  }
</style>
