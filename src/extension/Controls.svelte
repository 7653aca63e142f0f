<script lang="ts">
  import { inputs } from '../panels/token/inputs.svelte.ts'
  import Menu from '../ui/Menu.svelte'
  import { feed } from './feed.svelte.ts'
  import { listPageTokens } from './page-storage.ts'

  let isPaused = $state(feed.log?.isPaused ?? false)
  let isPreserved = $state(feed.log?.isPreserved ?? true)

  $effect(() => {
    if (feed.log) Object.assign(feed.log, { isPaused, isPreserved })
  })
</script>

<button class="quiet" onclick={() => feed.log?.clear()}>Clear</button>
<button class={['quiet', { isPaused }]} onclick={() => (isPaused = !isPaused)}>{isPaused ? 'Resume' : 'Pause'}</button>
<button class="quiet" aria-label="Key and settings" onclick={() => (inputs.areOpen = true)}>Key</button>
<Menu label="More for the list" icon="more">
  <button onclick={listPageTokens}>Find tokens in cookies and storage</button>
  <label><input type="checkbox" bind:checked={isPreserved} /> Keep the list when the page changes</label>
</Menu>

<style>
  button.isPaused {
    color: var(--bad);
    font-weight: 600;
  }
  label {
    display: block;
    padding: 4px 8px;
  }
</style>
