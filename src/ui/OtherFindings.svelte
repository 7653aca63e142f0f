<script lang="ts">
  import type { Finding, FixAction } from '../lib/finding.ts'
  import FoldWhenLow from './FoldWhenLow.svelte'
  import Mark, { SEVERITY_MARKS } from './Mark.svelte'
  import Prose from './Prose.svelte'

  interface Props {
    findings: Finding[]
    onfix: (action: FixAction) => void
  }
  const { findings, onfix }: Props = $props()

  /** A longer one is cut to a line, and a click opens it. */
  const LINE_LENGTH = 110
</script>

{#snippet text({ headline, message, fix }: Finding)}
  <Prose text={headline ?? message} />
  <span class="muted"><Prose text={fix} /></span>
{/snippet}

<!-- What else is wrong, under an answer: one line each. -->
{#if findings.length > 0}
  <FoldWhenLow summary={findings.length === 1 ? '1 other problem' : `${findings.length} other problems`}>
    <ul aria-label="Other problems">
      {#each findings as finding, i (i)}
        {@const { severity, headline, message, fix = '', action } = finding}
        <li>
          <Mark name={SEVERITY_MARKS[severity]} label={severity} />
          {#if (headline ?? message).length + fix.length > LINE_LENGTH}
            <details><summary>{@render text(finding)}</summary></details>
          {:else}
            <p>{@render text(finding)}</p>
          {/if}
          {#if action}<button onclick={() => onfix(action)}>{action.label}</button>{/if}
        </li>
      {/each}
    </ul>
  </FoldWhenLow>
{/if}

<style>
  li {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 15px;
    align-items: baseline;
    padding: 8px var(--gutter);
    border-bottom: var(--hairline);
  }
  li > :global(svg) {
    translate: 0 2px;
  }
  p,
  details {
    flex: 1 1 260px;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  summary {
    display: flow-root;
    color: inherit;
  }
  details:not([open]) summary {
    position: relative;
    padding-right: 40px;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  details:not([open]) summary::after {
    position: absolute;
    right: 0;
    color: var(--accent);
    content: 'More';
  }
</style>
