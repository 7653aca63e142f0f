<script lang="ts">
  import { LAZY_PANELS, navigation } from './panels/navigation.svelte.ts'
  import TokenPanel from './panels/token/TokenPanel.svelte'
  import Toolbar from './panels/toolbar/Toolbar.svelte'
  import Empty from './ui/Empty.svelte'
  import { layout } from './ui/layout.svelte.ts'
  import Notices from './ui/Notices.svelte'

  $effect(() => {
    document.documentElement.dataset.theme = layout.theme
  })
</script>

<div class="app">
  <Toolbar />
  <main>
    <div id="panel" role="tabpanel" aria-label="{navigation.panel} panel">
      {#if navigation.panel === 'Token'}
        <TokenPanel />
      {:else}
        {#await LAZY_PANELS[navigation.panel]() then { default: Panel }}
          <Panel />
        {:catch}
          <Empty title="This panel could not be loaded">
            <p>The server is not answering, or has a newer version. Copy what you need, then reload the page.</p>
          </Empty>
        {/await}
      {/if}
    </div>
  </main>
  <Notices />
</div>

<style>
  .app,
  main,
  #panel {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }
  @media (width >= 800px) {
    .app {
      height: 100dvh;
      overflow: hidden;
    }
  }
</style>
