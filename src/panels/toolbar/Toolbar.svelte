<script lang="ts">
  import { version } from '../../../package.json'
  import { layout } from '../../ui/layout.svelte.ts'
  import Menu from '../../ui/Menu.svelte'
  import Tabs from '../../ui/Tabs.svelte'
  import { host } from '../host.svelte.ts'
  import { navigation, PANEL_NAMES } from '../navigation.svelte.ts'
  import { loadExample, TOKEN_EXAMPLES } from '../token/examples.ts'
  import ClockMenu from './ClockMenu.svelte'

  const NEXT_THEME = { system: 'light', light: 'dark', dark: 'system' } as const
  /** The filled part of the theme's circle. */
  const THEME_FILLS = { system: 'M7 2a5 5 0 0 0 0 10z', light: '', dark: 'M7 2a5 5 0 1 0 .01 0z' }

  const themeLabel = $derived(`Theme: ${layout.theme}`)

  const nextTheme = () => (layout.theme = NEXT_THEME[layout.theme])
  const pipeExamples = () => import('../pipes/open-from-elsewhere.ts')
</script>

{#snippet examples()}
  <h3>Example tokens</h3>
  {#each TOKEN_EXAMPLES as [name, title] (name)}
    <button onclick={() => loadExample(name)}>{title}</button>
  {/each}
  <h3>Tinybird examples</h3>
  <button onclick={async () => (await pipeExamples()).loadPipeExample()}>A pipe with parameters</button>
  <button onclick={async () => (await pipeExamples()).loadExampleProject()}>A multi-tenant project</button>
{/snippet}

<!-- DevTools has room for one row, so there the examples and the theme are in the last menu. -->
<header class:isDocked={host.isDevTools}>
  {#if !host.isDevTools}<b>Tokenscope</b>{/if}
  <nav aria-label="Panels">
    <Tabs label="Panels" names={PANEL_NAMES} bind:selected={navigation.panel} controls="panel" isMain />
  </nav>
  <div class="tools">
    {#if !host.isDevTools}<Menu label="Examples" children={examples} />{/if}
    <ClockMenu />
    {#if !host.isDevTools}
      <button class="quiet" aria-label={themeLabel} title={themeLabel} onclick={nextTheme}>
        <svg viewBox="0 0 14 14"><circle cx="7" cy="7" r="5" /><path d={THEME_FILLS[layout.theme]} /></svg>
      </button>
    {/if}
    <Menu label="App" icon="more">
      {#if host.isDevTools}
        <button onclick={nextTheme}>{themeLabel}</button>
      {:else}
        <button onclick={() => (navigation.dialog = 'Share')}>Share a link…</button>
      {/if}
      <button onclick={() => (navigation.dialog = 'Shortcuts')}>Keyboard shortcuts</button>
      <button onclick={() => (navigation.dialog = 'Clear')}>Clear everything…</button>
      {#if host.isDevTools}{@render examples()}{/if}
      <p class="version muted">Tokenscope {version}</p>
    </Menu>
  </div>
</header>

<style>
  header {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    gap: 0 20px;
    align-items: center;
    min-height: 40px;
    padding: 0 7px 0 14px;
    border-bottom: var(--hairline);
  }
  b {
    display: flex;
    gap: 7px;
    align-items: center;
    font-weight: 600;
  }
  b::before {
    width: 7px;
    height: 7px;
    border: 3.5px solid var(--accent);
    border-radius: 50%;
    content: '';
  }
  .tools {
    display: flex;
    gap: 6px;
    margin-left: auto;
  }
  svg {
    width: 14px;
    fill: currentColor;
    vertical-align: -2px;
  }
  circle {
    fill: none;
    stroke: currentColor;
  }
  .version {
    margin-top: 4px;
    padding: 6px 8px 2px;
    border-top: var(--hairline);
    font-size: 12px;
  }
  .isDocked {
    flex-wrap: nowrap;
    gap: 4px;
    min-height: 31px;
    padding-left: 7px;
    font-size: 12px;
    white-space: nowrap;
    --tab-padding: 7px;
  }
  nav {
    min-width: 0;
  }
  .isDocked .tools {
    gap: 0;
  }
  @media (width < 700px) {
    header:not(.isDocked) {
      gap: 2px 0;
      padding-block: 5px;
    }
    header:not(.isDocked) nav {
      order: 1;
      width: 100%;
      margin-left: -7px;
    }
    .tools {
      gap: 0;
    }
  }
</style>
