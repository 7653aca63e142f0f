<script lang="ts">
  import { keepPlace, onInput, onPopState } from './panels/history.svelte.ts'
  import { onKeydown, onPaste } from './panels/keyboard.ts'
  import { DIALOGS, LAZY_PANELS, navigation } from './panels/navigation.svelte.ts'
  import { keepSettings } from './panels/settings.svelte.ts'
  import { dismissLoadedCase } from './panels/token/replace.svelte.ts'
  import { releaseStoppedClock } from './panels/token/state.svelte.ts'
  import TokenPanel from './panels/token/TokenPanel.svelte'
  import Toolbar from './panels/toolbar/Toolbar.svelte'
  import Empty from './ui/Empty.svelte'
  import { layout } from './ui/layout.svelte.ts'
  import Notices from './ui/Notices.svelte'

  /** A file dropped beside a drop zone would replace the page, and all input with it. */
  function refuseStrayFile(event: DragEvent) {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault()
  }

  keepSettings()
  dismissLoadedCase()
  releaseStoppedClock()
  keepPlace()
  $effect(() => {
    document.documentElement.dataset.theme = layout.theme
  })
</script>

<svelte:window
  onkeydown={onKeydown}
  onpaste={onPaste}
  onpopstate={onPopState}
  onpastecapture={onInput}
  oninputcapture={onInput}
  ondropcapture={onInput}
  ondragover={refuseStrayFile}
  ondrop={refuseStrayFile}
/>

<div class="app">
  <Toolbar />
  <main>
    <div id="panel" role="tabpanel" aria-label="{navigation.panel} panel">
      {#if navigation.panel === 'Token'}
        <TokenPanel />
      {:else}
        {#if navigation.panel === 'Pipes'}<h1 class="unseen">Pipes</h1>{/if}
        {#await LAZY_PANELS[navigation.panel]() then { default: Panel }}
          <Panel />
        {:catch}
          <Empty title="We couldn't load this panel">
            <p>The server isn't answering, or it has a newer version. Copy what you need, then reload the page.</p>
          </Empty>
        {/await}
      {/if}
    </div>
  </main>
  <Notices />
  {#if navigation.dialog}
    {#await DIALOGS[navigation.dialog]() then { default: Dialog }}<Dialog
        onclose={() => (navigation.dialog = undefined)}
      />{/await}
  {/if}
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
  .app {
    height: 100dvh;
    overflow: hidden;
  }
  /* The panel scrolls, not the page, so that notices have room of their own below it. */
  @media (width < 800px) {
    main {
      position: relative;
      overflow-y: auto;
    }
    #panel {
      flex: 1 0 auto;
    }
  }
</style>
