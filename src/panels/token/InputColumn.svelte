<script lang="ts">
  import { host } from '../host.svelte.ts'
  import KeyPane from '../keys/KeyPane.svelte'
  import { keys } from '../keys/state.svelte.ts'
  import ExpectationsPane from './ExpectationsPane.svelte'
  import { inputs } from './inputs.svelte.ts'
  import StartingPoints from './StartingPoints.svelte'
  import { inspection, isBlank, isLive, paste, setPaste, unsaid } from './state.svelte.ts'
  import TokenPane from './TokenPane.svelte'

  const { list, keyFindings = [], verifiedBy, keyCount = 0, hasSecret, report } = $derived(inspection.fields)
  const isWelcome = $derived(isBlank())
  /** A docked panel has no room for both the live log and the inputs, so they take turns. */
  const isLogAlone = $derived(isLive() && !inputs.areOpen)
  const hasList = $derived(list !== undefined && !isWelcome && (isLogAlone || !isLive()))
  /** A file's list carries its name, and stands where the box would. */
  const hasBox = $derived(!isLogAlone && !(hasList && paste.attachment))

  const keyStatus = $derived.by(() => {
    if (verifiedBy) return { mark: 'good', text: `${verifiedBy}, verifies this token` } as const
    if (!keys.text.trim()) return { text: "None, so signatures aren't checked" }
    if (!report) return undefined
    if (keyCount === 0) return { text: 'No key found in this text' }
    if (report.signature === 'invalid') return { mark: 'bad', text: "Doesn't verify this token" } as const
    return { text: 'Not used for this token' }
  })

  function showLiveLog() {
    if (!isLive()) setPaste('')
    inputs.areOpen = false
  }
</script>

<div class={['input-column side', { isWelcome, hasList }]}>
  {#if isWelcome}
    <h1>Why was this token refused?</h1>
    <p class="muted lead">Paste whatever you have, all in one box. Nothing leaves your browser.</p>
  {:else if host.isDevTools && !isLogAlone}
    <button class="link back" onclick={showLiveLog}> ← Live requests </button>
  {/if}
  {#if hasBox}<TokenPane />{/if}
  {#if hasList && list}
    {#await import('./list/ListPane.svelte') then { default: ListPane }}<ListPane view={list} />{/await}
  {/if}
  {#if isWelcome}
    <StartingPoints />
  {:else if !isLogAlone}
    <KeyPane
      isCompact
      {hasSecret}
      jwksUrl={report?.issuer?.jwksUrl}
      status={keyStatus}
      findings={unsaid(keyFindings)}
    />
    <ExpectationsPane />
  {/if}
</div>

<style>
  .hasList {
    --box-grow: 0;
    --box-height: 112px;
  }
  .isWelcome {
    padding: min(11vh, 120px) max(0px, 50% - 374px) 24px;
    --box-grow: 0;
    --box-height: 190px;
    --narrow-height: 170px;
  }
  h1 {
    padding-inline: var(--gutter);
    font-size: 24px;
    letter-spacing: -0.015em;
    line-height: 1.35;
  }
  .lead {
    padding: 4px var(--gutter) 14px;
  }
  .input-column .back {
    align-self: start;
    min-height: 24px;
    margin: 2px var(--gutter) 0;
  }
  @media (width < 800px) {
    .input-column {
      --narrow-height: 85px;
    }
    .isWelcome {
      padding-top: 28px;
      --narrow-height: 170px;
    }
  }
</style>
