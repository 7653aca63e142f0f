<script lang="ts">
  import type { Finding, FixAction, Location } from '../lib/finding.ts'
  import Mark, { SEVERITY_MARKS } from './Mark.svelte'
  import Prose from './Prose.svelte'

  interface Props {
    findings: Finding[]
    /** For a list under a heading that already says how grave it is. */
    unmarked?: boolean
    onfix?: (action: FixAction) => void
    onreveal?: (location: Location) => void
  }
  const { findings, unmarked, onfix, onreveal }: Props = $props()

  const PAGE = 50
  let shown = $state(PAGE)
</script>

{#if findings.length > 0}
  <ul>
    {#each findings.slice(0, shown) as { severity, message, fix, action, location, code }, i (i)}
      <li>
        {#if !unmarked}<span title={code}><Mark name={SEVERITY_MARKS[severity]} label={severity} /></span>{/if}
        <p class:muted={severity === 'info' && !unmarked}>
          {#if location && onreveal}
            <button class="link mono" onclick={() => onreveal(location)}>
              {location.file}:{location.line}:{location.column}
            </button>
          {:else if location}
            <code>{location.file}:{location.line}:{location.column}</code>
          {/if}
          <Prose text={message} />
          {#if fix}<span class="muted"><Prose text={fix} /></span>{/if}
          {#if action && onfix}<button class="fix" onclick={() => onfix(action)}>{action.label}</button>{/if}
        </p>
      </li>
    {/each}
    {#if findings.length > shown}
      <li><button class="link" onclick={() => (shown += 4 * PAGE)}>Show more of {findings.length}</button></li>
    {/if}
  </ul>
{/if}

<style>
  ul {
    display: grid;
    gap: 6px;
  }
  li {
    display: flex;
    gap: 8px;
    align-items: baseline;
    min-width: 0;
  }
  p {
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .fix {
    min-height: 24px;
    padding: 0 8px;
    font-size: 12px;
  }
</style>
