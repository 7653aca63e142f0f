<script lang="ts">
  import type { RowsTrial } from '../../../lib/tinybird/isolation/rows/try-on-rows.ts'
  import { pairsOf } from '../request/params.ts'

  interface Props {
    pipe: string
    trial: RowsTrial
  }
  const { pipe, trial }: Props = $props()

  const { tenants, params = {}, columns = [], differing = [], differingCount = 0 } = $derived(trial)
  const sent = $derived(pairsOf(params).join('&'))
  const display = (json: string) => (json.startsWith('"') ? (JSON.parse(json) as string) : json)
  const CHANGES = { added: 'appears', removed: 'disappears' }
</script>

<p>
  We asked as <code>{tenants.own}</code>{#if sent}, with <code>{sent}</code>{/if}. The result changes when we add rows
  of
  <code>{tenants.other}</code>:
</p>
<!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
<div tabindex="0">
  <table aria-label="Differing rows of {pipe}">
    <thead>
      <tr>
        <th scope="col">Row</th>{#each columns as name, i (i)}<th scope="col"><code>{name}</code></th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each differing as { values, change, isOthers }, i (i)}
        <tr class:isOthers>
          <th scope="row">{isOthers ? "other tenant's" : CHANGES[change]}</th>
          {#each values as value, j (j)}<td class="mono">{display(value)}</td>{/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>
{#if differingCount > differing.length}<p class="muted">{differing.length} of {differingCount} differing rows.</p>{/if}

<style>
  div {
    max-height: 190px;
    overflow: auto;
    border: var(--hairline);
    border-radius: 8px;
    --gutter: 12px;
  }
  th,
  td {
    padding-block: 1px;
    white-space: nowrap;
  }
  .isOthers {
    background: var(--bad-bg);
  }
  .isOthers th {
    color: var(--bad);
  }
</style>
