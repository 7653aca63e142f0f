<script lang="ts">
  import type { Location } from '../../../lib/finding.ts'
  import type { Problem } from '../../../lib/tinybird/problems/gather.ts'
  import Mark, { SEVERITY_MARKS } from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { counted } from '../counted.ts'
  import { applyPipeFix } from '../fixes.ts'
  import { getPipes } from '../instance.svelte.ts'

  interface Props {
    problems: Problem[]
  }
  const { problems }: Props = $props()

  const pipes = getPipes()
  const PAGE = 50
  let shown = $state(PAGE)
</script>

{#snippet place(location: Location)}
  {@const { file, line, column } = location}
  <button class="link" title="{file}:{line}:{column}" onclick={() => pipes.display.jumps.go(location)}>
    {file === pipes.project.file ? `Line ${line}` : `${file}:${line}`}
  </button>
{/snippet}

<ul>
  {#each problems.slice(0, shown) as { severity, code, message, fix, action, location, alsoAt }, i (i)}
    <li>
      <span title={code}><Mark name={SEVERITY_MARKS[severity]} label={severity} /></span>
      <div>
        <p>
          {#if location}{@render place(location)}{/if}
          <Prose text={message} />
        </p>
        {#if fix}<p class="muted"><Prose text={fix} /></p>{/if}
        {#if alsoAt.length > 0}
          <details>
            <summary>And {counted(alsoAt.length, 'more place')}</summary>
            <p class="row">
              {#each alsoAt as other, j (j)}{@render place(other)}{/each}
            </p>
          </details>
        {/if}
        {#if action}<button class="fix" onclick={() => applyPipeFix(pipes, action)}>{action.label}</button>{/if}
      </div>
    </li>
  {/each}
  {#if problems.length > shown}
    <li><button class="link" onclick={() => (shown += 4 * PAGE)}>Show more of {problems.length}</button></li>
  {/if}
</ul>

<style>
  li {
    display: flex;
    gap: 8px;
    align-items: baseline;
    padding: 6px var(--gutter);
    border-top: 1px solid var(--soft-line);
  }
  div {
    min-width: 0;
    overflow-wrap: anywhere;
  }
  p > .link {
    margin-right: 4px;
  }
  .fix {
    margin-block: 4px 2px;
    font-size: 12px;
  }
</style>
