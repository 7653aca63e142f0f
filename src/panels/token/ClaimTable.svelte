<script lang="ts">
  import Mark from '../../ui/Mark.svelte'
  import Prose from '../../ui/Prose.svelte'
  import type { ClaimRow } from '../../workers/token/types.ts'

  interface Props {
    rows: ClaimRow[]
  }
  const { rows }: Props = $props()

  /** Such a value makes its row tall, so there is room to explain it. */
  const LONG_VALUE = 80
  const LABELS = { good: 'passed', bad: 'failed', warn: 'warning', unknown: 'suspect', skipped: 'not checked' }
</script>

<table>
  <tbody>
    {#each rows as { name, value, mark, note, details, title, overridden }, i (i)}
      <tr class:isFailed={mark === 'bad'}>
        <td class="mark">
          {#if mark}<Mark name={mark} label={LABELS[mark]} />{/if}
        </td>
        <th scope="row" class="mono">{name}</th>
        <td class="mono" class:overridden>{value}</td>
        <td class="note" {title}>
          {#if details.length > 0}
            <details open={value.length > LONG_VALUE}>
              <summary>{note}</summary>
              {#each details as line, j (j)}<p><Prose text={line} /></p>{/each}
            </details>
          {:else}
            {note}
          {/if}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    table-layout: fixed;
  }
  tr {
    border-top: 0;
    border-bottom: 1px solid var(--soft-line);
  }
  .mark {
    width: calc(var(--gutter) + 20px);
    padding-right: 0;
  }
  th {
    width: 15%;
  }
  .note {
    width: 42%;
    color: var(--muted);
    overflow-wrap: anywhere;
  }
  .isFailed {
    background: var(--bad-bg);
  }
  .isFailed .note {
    color: var(--bad);
  }
  .overridden {
    color: var(--muted);
    text-decoration: line-through;
  }
  @media (height < 450px) {
    th,
    td {
      padding-block: 2px;
    }
  }
  @media (width < 600px) {
    tr {
      display: grid;
      grid-template-columns: max-content 86px minmax(0, 1fr);
    }
    th,
    .note {
      width: auto;
    }
    .note {
      grid-column: 3;
      margin-top: -5px;
      padding-top: 0;
      font-size: 12px;
    }
  }
</style>
