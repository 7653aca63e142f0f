<script lang="ts">
  import Mark from '../../ui/Mark.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { VERDICTS } from '../../ui/verdicts.ts'
  import { inspection, list } from './state.svelte.ts'

  const ROW_HEIGHT = 26
  const SPARE_ROWS = 6
  const { rows = [], total = 0, matching = 0, start = 0, selected } = $derived(inspection.fields)
  const hasRequests = $derived(rows.some(({ request }) => request))
  const hint = $derived(
    matching === total ? total.toLocaleString() : `${matching.toLocaleString()} of ${total.toLocaleString()}`,
  )

  function onscroll({ currentTarget }: { currentTarget: HTMLElement }) {
    list.start = Math.max(0, Math.floor(currentTarget.scrollTop / ROW_HEIGHT) - SPARE_ROWS)
  }

  const fit = (height: number) => (list.size = Math.ceil(height / ROW_HEIGHT) + 2 * SPARE_ROWS)

  function select(index: number) {
    list.selected = index
    if (list.compared === index) list.compared = undefined
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    const row = event.currentTarget.closest('tr')
    const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key]?.querySelector(
      'button',
    )
    if (!next) return
    event.preventDefault()
    next.focus()
    next.click()
  }
</script>

<Pane title="Found" {hint}>
  {#snippet tools()}
    <input type="search" aria-label="Filter" placeholder="Filter: rejected, 401, user…" bind:value={list.filter} />
  {/snippet}
  <!-- Only the rows in sight exist; the padding stands for the rest. -->
  <div class="scroller" {onscroll} bind:clientHeight={null, fit}>
    <table
      aria-label="Found in the paste"
      style:margin-block="{start * ROW_HEIGHT}px {(matching - start - rows.length) * ROW_HEIGHT}px"
    >
      <thead>
        <tr>
          <th class="source">Source</th>
          {#if hasRequests}<th class="status">Status</th>{/if}
          <th class="wide">Kind</th>
          <th class="wide">Subject</th>
          <th class="verdict">Verdict</th>
          <th class="compare"><span class="unseen">Compare</span></th>
        </tr>
      </thead>
      <tbody>
        {#each rows as { index, source, request, label, subject, verdict, reason } (index)}
          <tr
            class:selected={index === selected || index === list.compared}
            style:height="{ROW_HEIGHT}px"
            onclick={() => select(index)}
          >
            <td title={request?.url}>
              <button class="link" aria-current={index === selected} {onkeydown}>
                <span class="muted">{index + 1}</span>
                {#if request}{request.method} {request.url.replace(/^\w+:\/\/[^/]*/, '')}{/if}
                <span class:muted={request}>{source}</span>
              </button>
            </td>
            {#if hasRequests}<td class:failed={(request?.status ?? 0) >= 400}>{request?.status}</td>{/if}
            <td class="wide">{label}</td>
            <td class="wide mono">{subject}</td>
            <td title={reason}><Mark name={VERDICTS[verdict].mark} /> {reason ?? verdict}</td>
            <td>
              {#if index !== selected}
                <button
                  class="link"
                  aria-label="Compare {index + 1} with the selected one"
                  aria-pressed={index === list.compared}
                  onclick={(event) => {
                    event.stopPropagation()
                    list.compared = index === list.compared ? undefined : index
                  }}
                >
                  Compare
                </button>
              {/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
    {#if matching === 0}<p class="muted padded">Nothing matches the filter.</p>{/if}
  </div>
</Pane>

<style>
  input {
    width: 200px;
  }
  .scroller {
    position: relative;
    height: 100%;
    overflow: auto;
    overflow-anchor: none;
    scroll-padding-top: 26px;
  }
  table {
    table-layout: fixed;
    font-size: 12px;
  }
  thead th {
    position: sticky;
    top: 0;
    background: var(--bg);
    box-shadow: 0 1px var(--line);
  }
  td {
    padding: 0 0 0 10px;
    overflow: hidden;
    text-overflow: ellipsis;
    vertical-align: middle;
    white-space: nowrap;
  }
  td button {
    max-width: 100%;
    min-height: 24px;
    overflow: hidden;
    text-overflow: ellipsis;
    vertical-align: middle;
  }
  td:first-child button {
    color: inherit;
  }
  tbody tr:hover {
    background: var(--bar);
  }
  tbody tr.selected {
    background: var(--selected);
  }
  .source {
    width: 32%;
  }
  .verdict {
    width: 23%;
  }
  .status {
    width: 52px;
  }
  .compare {
    width: 70px;
  }
  .failed {
    color: var(--bad);
  }
  @media (width < 800px) {
    .scroller {
      max-height: 240px;
    }
    .wide {
      display: none;
    }
    .source,
    .verdict {
      width: auto;
    }
  }
</style>
