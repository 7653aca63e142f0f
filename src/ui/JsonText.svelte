<script lang="ts">
  interface Props {
    text: string
  }
  const { text }: Props = $props()

  const STRING = /("(?:[^"\\\n]|\\.)*":?)/
  const MAX_COLOURED = 20_000
  const pieces = $derived(text.length > MAX_COLOURED ? [text] : text.split(STRING))
</script>

<pre class="padded">{#each pieces as piece, i (i)}<span class={i % 2 ? (piece.endsWith(':') ? 'name' : 'string') : ''}
      >{piece}</span
    >{/each}</pre>

<style>
  .name {
    color: var(--purple);
  }
  .string {
    color: var(--teal);
  }
</style>
