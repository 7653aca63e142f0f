<script lang="ts">
  import type { SqlPiece } from '../../../lib/tinybird/sql/highlight.ts'
  import type { ValueOrigin } from '../../../workers/pipes/types.ts'
  import { getPipes } from '../instance.svelte.ts'
  import { tidy } from './tidy.ts'

  interface Props {
    pieces: SqlPiece<ValueOrigin>[]
  }
  const { pieces }: Props = $props()

  const { display } = getPipes()

  const point = (origin?: ValueOrigin) => () => (display.pointed = origin)
</script>

{#snippet value(text: string, origin: ValueOrigin)}
  <span
    class="value"
    role="button"
    tabindex="0"
    onpointerenter={point(origin)}
    onfocus={point(origin)}
    onpointerleave={point()}
    onblur={point()}
    onclick={() => display.reveal(origin.location)}
    onkeyup={({ key }) => key === 'Enter' && display.reveal(origin.location)}
  >
    {text}
  </span>
{/snippet}

<pre>{#each tidy(pieces) as { text, style, note }, i (i)}{#if note}{@render value(text, note)}{:else}<span class={style}
        >{text}</span
      >{/if}{/each}</pre>

<style>
  pre {
    padding-inline: var(--gutter);
    text-indent: 6ch hanging each-line;
  }
  .keyword {
    color: var(--purple);
  }
  .string,
  .number {
    color: var(--teal);
  }
  .comment {
    color: var(--muted);
  }
  .value {
    border-radius: 2px;
    color: var(--teal);
    cursor: pointer;
    text-decoration: underline dotted color-mix(in srgb, var(--teal) 60%, transparent);
    text-underline-offset: 4px;
  }
  .value:hover {
    background: var(--selected);
  }
</style>
