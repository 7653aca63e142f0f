<script lang="ts">
  interface Props {
    text: string
  }
  const { text }: Props = $props()

  const STRING = /("(?:[^"\\\n]|\\.)*":?)/
  const MAX_COLOURED = 20_000
  const pieces = $derived(text.length > MAX_COLOURED ? [text] : text.split(STRING))

  function colourOf(piece: string, index: number): string {
    const isString = index % 2 === 1
    if (!isString) return ''
    return piece.endsWith(':') ? 'name' : 'string'
  }
</script>

<pre class="padded">{#each pieces as piece, i (i)}<span class={colourOf(piece, i)}>{piece}</span>{/each}</pre>

<style>
  .name {
    color: var(--purple);
  }
  .string {
    color: var(--teal);
  }
</style>
