<script lang="ts">
  import type { TokenView } from '../../workers/token/types.ts'
  import Pane from '../../ui/Pane.svelte'
  import Prose from '../../ui/Prose.svelte'
  import { inspection, list } from './state.svelte.ts'

  interface Props {
    comparison: NonNullable<TokenView['comparison']>
  }
  const { comparison }: Props = $props()

  const { why, fields } = $derived(comparison)
  const differing = $derived(fields.filter(({ differs, group }) => differs && group !== 'Verdict').length)
</script>

<Pane
  title="Comparison"
  region="Comparison"
  hint={differing === 1 ? '1 field differs' : `${differing || 'No'} fields differ`}
>
  {#snippet tools()}<button class="quiet" onclick={() => (list.compared = undefined)}>Close</button>{/snippet}
  <h1 class="why padded">
    {#each why as sentence (sentence)}<span><Prose text={sentence} /></span>{/each}
  </h1>
  <table>
    <thead>
      <tr>
        <th class="name">Field</th><th>#{(inspection.fields.selected ?? 0) + 1}</th><th>
          #{(list.compared ?? 0) + 1}
        </th>
      </tr>
    </thead>
    <tbody>
      {#each fields as { group, name, values, differs }, i (i)}
        {#if group !== fields[i - 1]?.group}<tr><th class="subhead" colspan="3">{group}</th></tr>{/if}
        <tr class={differs ? 'differs' : 'muted'}>
          <th scope="row" class="mono">
            <span role="img" aria-label={differs ? 'differs' : 'same'}>{differs ? '≠' : '='}</span>
            {name}
          </th>
          {#each values as value, side (side)}
            <td class="mono">
              {#if value === undefined}<i>absent</i>{:else}{value}{/if}
            </td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</Pane>

<style>
  .why {
    display: grid;
    gap: 3px;
    font-size: 15px;
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  table {
    table-layout: fixed;
  }
  .name {
    width: 24%;
  }
  .differs {
    background: var(--warn-bg);
  }
</style>
