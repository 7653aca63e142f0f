<script lang="ts">
  import type { Snippet } from 'svelte'
  import Mark, { toneOf, type MarkName } from './Mark.svelte'

  interface Props {
    /** Without one it is grey, which is for whatever wasn't checked. */
    mark?: MarkName
    children: Snippet
  }
  const { mark, children }: Props = $props()
</script>

<strong class={mark ? toneOf(mark) : 'plain'}>
  {#if mark}<Mark name={mark} />{/if}{@render children()}
</strong>

<style>
  strong {
    display: inline-flex;
    flex: none;
    gap: 4px;
    align-items: center;
    max-width: 100%;
    padding: 2px 9px;
    border-radius: 11px;
    background: var(--tone-bg);
    color: var(--tone);
    font-size: 12px;
    font-weight: 600;
  }
</style>
