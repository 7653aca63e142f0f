<script lang="ts">
  import type { ValueOrigin } from '../../lib/endpoint/preview.ts'
  import type { SqlPiece } from '../../lib/sql/highlight.ts'

  interface Props {
    pieces: SqlPiece<ValueOrigin>[]
  }
  const { pieces }: Props = $props()
</script>

<pre class="padded">{#each pieces as { text, style, note }, i (i)}<span class={note ? 'value' : style} title={note?.tag}
      >{i === 0 ? text.replace(/^\n/, '') : text}</span
    >{/each}</pre>

<style>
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
    background: var(--selected);
  }
</style>
