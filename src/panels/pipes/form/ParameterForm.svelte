<script lang="ts">
  import type { Parameter } from '../../lib/template/types.ts'
  import ParameterRow from './ParameterRow.svelte'

  interface Props {
    parameters: Omit<Parameter, 'range'>[]
  }
  const { parameters }: Props = $props()

  const tucked = $derived(parameters.filter(({ name }) => name.startsWith('_')))
</script>

{#snippet list(shown: Props['parameters'])}
  <ul>
    {#each shown as parameter (parameter.name)}<ParameterRow {parameter} />{/each}
  </ul>
{/snippet}

{@render list(parameters.filter((parameter) => !tucked.includes(parameter)))}
{#if tucked.length > 0}
  <details>
    <summary>{tucked.length} more, starting with _</summary>
    {@render list(tucked)}
  </details>
{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: auto fit-content(40%) minmax(0, 1fr);
    gap: 5px 8px;
  }
  details ul {
    margin-top: 6px;
  }
</style>
