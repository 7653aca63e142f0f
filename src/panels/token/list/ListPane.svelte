<script lang="ts">
  import FindingList from '../../../ui/FindingList.svelte'
  import Pane from '../../../ui/Pane.svelte'
  import type { ListView } from '../../../workers/token/types.ts'
  import { host } from '../../host.svelte.ts'
  import { applyFix } from '../fixes.ts'
  import { closePaste, isLive, list, paste, pasteFindings } from '../state.svelte.ts'
  import ListTable from './ListTable.svelte'

  interface Props {
    view: ListView
  }
  const { view }: Props = $props()

  const { total, unrelated, matching, isOfRequests } = $derived(view)
  const kind = $derived(isOfRequests ? 'Requests' : 'Tokens')
  const share = $derived(matching === total ? '' : `${matching.toLocaleString()} of `)
  const noun = $derived(paste.attachment ? ` ${kind.toLowerCase()}` : '')
</script>

<div class="list">
  <Pane title={paste.attachment?.name ?? kind} hint="{share}{total.toLocaleString()}{noun}" scrollsInside>
    {#snippet tools()}
      <input
        type="search"
        aria-label="Filter"
        placeholder="Filter"
        title="By URL, status or reason"
        bind:value={list.filter}
      />
      {#if host.Controls && isLive()}
        <host.Controls />
      {:else if paste.attachment}
        <button class="quiet" onclick={closePaste}>Close file</button>
      {/if}
    {/snippet}
    <ListTable {view} label={kind} />
    {#snippet footer()}
      {#if unrelated > 0}
        <p class="muted">
          We left out {unrelated.toLocaleString()} more that had no token, and no 401 or 403.
        </p>
      {/if}
      {#if paste.attachment}<FindingList findings={pasteFindings()} onfix={applyFix} />{/if}
    {/snippet}
  </Pane>
</div>

<style>
  .list {
    display: flex;
    flex: 1 1 0;
    min-height: 120px;
  }
  input {
    width: 54px;
    min-height: 24px;
    padding-inline: 6px;
  }
  input:placeholder-shown:not(:focus) {
    border-color: transparent;
    background: none;
    cursor: pointer;
  }
  input::placeholder {
    color: var(--muted);
  }
  input:placeholder-shown::-webkit-search-cancel-button {
    display: none;
  }
  input:is(:focus, :not(:placeholder-shown)) {
    width: 110px;
  }
  @media (width < 800px) {
    .list {
      flex: none;
      min-height: 0;
    }
  }
</style>
