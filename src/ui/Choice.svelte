<script lang="ts" generics="Name extends string">
  interface Props {
    label: string
    names: readonly Name[]
    selected: Name
  }
  let { label, names, selected = $bindable() }: Props = $props()
</script>

<div role="group" aria-label={label}>
  {#each names as name (name)}
    <button class="quiet" aria-pressed={name === selected} onclick={() => (selected = name)}>{name}</button>
  {/each}
</div>

<style>
  div {
    display: flex;
  }
  button[aria-pressed='true'] {
    color: var(--text);
    font-weight: 600;
  }
</style>
