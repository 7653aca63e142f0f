<script lang="ts">
  import type { QueryResult } from '../../../lib/tinybird/run/types.ts'
  import ResultCell from './ResultCell.svelte'

  interface Props {
    result: QueryResult
    label: string
  }
  const { result, label }: Props = $props()

  const CELLS_A_PAGE = 1500
  const page = $derived(Math.min(100, Math.ceil(CELLS_A_PAGE / result.columns.length)))
  let shown = $derived(page)
  /** What stands before the type that counts, as in `Nullable(UInt8)` or `SimpleAggregateFunction(sum, Int64)`. */
  const WRAPPERS = /(Nullable|LowCardinality)\(|SimpleAggregateFunction\(\w+, /g
  const isNumeric = $derived(
    result.columns.map(({ type }) => /^(U?Int\d|Float|Decimal)/.test(type.replace(WRAPPERS, ''))),
  )
</script>

{#snippet line(row: string[], remark: string)}
  <tr>
    {#each row as value, j (j)}<td class:number={isNumeric[j]} class:absent={value === 'null'}>
        <ResultCell json={value} />
      </td>{/each}
    <td class="absent">{remark}</td>
  </tr>
{/snippet}

<table aria-label={label}>
  <thead>
    <tr>
      {#each result.columns as { name, type }, i (i)}
        <th scope="col" class:number={isNumeric[i]}><code>{name}</code><small>{type}</small></th>
      {/each}
      <td class="rest"></td>
    </tr>
  </thead>
  <tbody class="mono">
    {#each result.rows.slice(0, shown) as row, i (i)}{@render line(row, '')}{/each}
    {#if result.totals}{@render line(result.totals, 'totals')}{/if}
  </tbody>
</table>
{#if result.rows.length > shown}
  <p class="padded">
    <button class="link" onclick={() => (shown += 2 * page)}>
      Show more of {result.rows.length.toLocaleString('en-US')}
    </button>
  </p>
{/if}

<style>
  table {
    border-bottom: 1px solid var(--soft-line);
  }
  thead {
    position: sticky;
    top: 0;
    background: var(--bg);
  }
  code {
    color: var(--text);
    font-weight: 600;
  }
  small {
    display: block;
    font-weight: 400;
  }
  td {
    padding-block: 4px;
    white-space: nowrap;
  }
  .rest {
    width: 100%;
  }
  .number {
    text-align: right;
  }
  .absent {
    color: var(--muted);
    font-style: italic;
  }
</style>
