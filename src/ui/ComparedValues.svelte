<script lang="ts">
  import type { Compared } from '../lib/finding.ts'
  import { markDifference, type Pieces } from './difference.ts'

  const { actual, actualLabel, expected, expectedLabel }: Compared = $props()

  const [ofActual, ofExpected] = $derived(markDifference(actual, expected ?? actual))
</script>

{#snippet value([before, different, after]: Pieces)}
  <dd class="mono">
    {before}{#if different}<mark>{different}</mark>{/if}{after}
  </dd>
{/snippet}

<dl class="fields">
  <dt>{actualLabel}</dt>
  {@render value(ofActual)}
  {#if expected !== undefined}
    <dt>{expectedLabel}</dt>
    {@render value(ofExpected)}
  {/if}
</dl>

<style>
  dl {
    gap: 2px 14px;
  }
  /* A stray space is a difference too. */
  dd {
    white-space: pre-wrap;
  }
  @media (height < 450px) {
    dl {
      row-gap: 0;
    }
  }
</style>
