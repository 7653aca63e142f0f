<script lang="ts">
  import type { Finding, FixAction } from '../lib/finding.ts'
  import Mark, { SEVERITY_MARKS } from './Mark.svelte'
  import Prose from './Prose.svelte'

  interface Props {
    findings: Finding[]
    onfix: (action: FixAction) => void
  }
  const { findings, onfix }: Props = $props()
</script>

<!-- What else is wrong, under an answer: one line each. -->
{#if findings.length > 0}
  <ul aria-label="Other problems">
    {#each findings as { severity, headline, message, fix, action }, i (i)}
      <li>
        <Mark name={SEVERITY_MARKS[severity]} label={severity} />
        <p><Prose text={headline ?? message} /> <span class="muted"><Prose text={fix} /></span></p>
        {#if action}<button onclick={() => onfix(action)}>{action.label}</button>{/if}
      </li>
    {/each}
  </ul>
{/if}

<style>
  li {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 10px;
    align-items: baseline;
    padding: 8px var(--gutter);
    border-bottom: var(--hairline);
  }
  p {
    flex: 1 1 260px;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  @media (height < 450px) {
    li {
      padding-block: 3px;
    }
  }
</style>
