<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import type { ListView } from '../../../workers/token/types.ts'
  import { inspection, isLive, list, selectRow } from '../state.svelte.ts'

  interface Props {
    view: ListView
    label: string
  }
  const { view, label }: Props = $props()

  const ROW_HEIGHT = 28
  const SPARE_ROWS = 6
  const MARK_LABELS = { good: 'fine', bad: 'failed', warn: 'warning', unknown: 'unknown', skipped: 'not checked' }
  const { rows, total, matching, start, selectedAt, isOfRequests } = $derived(view)
  const { selected, report } = $derived(inspection.fields)
  let scroller: HTMLElement
  let height = $state(0)

  const onscroll = () => (list.start = Math.max(0, Math.floor(scroller.scrollTop / ROW_HEIGHT) - SPARE_ROWS))

  $effect(() => {
    list.size = Math.ceil(height / ROW_HEIGHT) + 2 * SPARE_ROWS
  })

  // The selected row comes into sight whenever it changes.
  $effect(() => {
    if (selectedAt === -1 || height === 0) return
    const top = selectedAt * ROW_HEIGHT
    const lowest = top + ROW_HEIGHT - height
    const isFollowed = !isLive() || list.selected === undefined
    if (isFollowed) scroller.scrollTop = Math.min(top, Math.max(lowest, scroller.scrollTop))
  })

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }) {
    const row = event.currentTarget.closest('tr')
    const neighbour = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key]
    const next = neighbour?.querySelector('button')
    if (!next) return
    event.preventDefault()
    next.focus()
    next.click()
  }

  function compare(event: Event, index: number) {
    event.stopPropagation()
    list.compared = index === list.compared ? undefined : index
  }
</script>

<!-- Only the rows in sight exist. The margins stand for the rest. -->
<div class="scroller" bind:this={scroller} {onscroll} bind:clientHeight={height}>
  <table
    aria-label={label}
    style:margin-block="{start * ROW_HEIGHT}px {(matching - start - rows.length) * ROW_HEIGHT}px"
  >
    <tbody>
      {#each rows as { index, mark, name, detail, status, summary, hasToken } (index)}
        <tr
          class:isSelected={index === selected || index === list.compared}
          style:height="{ROW_HEIGHT}px"
          onclick={() => selectRow(index)}
        >
          <td class="mark"><Mark name={mark} label={MARK_LABELS[mark]} /></td>
          <td class="name" title="#{index + 1} {detail}">
            <button class="link mono" aria-current={index === selected} data-row={index + 1} {onkeydown}>{name}</button>
          </td>
          {#if isOfRequests}<td class={['status mono', (status ?? 0) >= 400 && 'bad toned']}>{status}</td>{/if}
          <td class="summary muted" title={summary}>
            {summary}
            {#if index !== selected && hasToken && report}
              <button
                class="compare"
                aria-label="Compare {index + 1} with the selected one"
                aria-pressed={index === list.compared}
                onclick={(event) => compare(event, index)}
              >
                Compare
              </button>
            {/if}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
  {#if total === 0}
    <p class="muted padded">Requests with a token, and Clerk's redirects, appear here as they finish.</p>
  {:else if matching === 0}
    <p class="muted padded">Nothing matches the filter.</p>
  {/if}
</div>

<style>
  .scroller {
    position: relative;
    flex: 1 1 auto;
    min-height: 0;
    overflow: auto;
    overflow-anchor: none;
  }
  table,
  tbody {
    display: block;
  }
  tr {
    position: relative;
    display: flex;
    gap: 10px;
    align-items: center;
    padding-inline: var(--gutter);
    font-size: 12px;
  }
  tr:hover {
    background: var(--hover);
  }
  tr.isSelected {
    background: var(--selected);
  }
  td {
    flex: none;
    padding: 0;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .name {
    flex: 1 1 auto;
  }
  .name button {
    display: block;
    max-width: 100%;
    min-height: 24px;
    overflow: hidden;
    color: inherit;
    font: var(--mono);
    text-decoration: none;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .summary {
    width: 104px;
  }
  .compare {
    position: absolute;
    top: 1px;
    right: 7px;
    min-height: 24px;
    padding: 0 8px;
    color: var(--text);
  }
  tr:not(:hover) .compare:not(:focus-visible, [aria-pressed='true']) {
    opacity: 0;
  }
  @media (width < 800px) {
    .scroller {
      max-height: min(197px, 30dvh);
    }
    /* A long path takes the summary's room before it is cut. */
    .name {
      flex-shrink: 0;
      max-width: calc(100% - 66px);
    }
    .summary {
      flex-shrink: 1;
    }
  }
</style>
