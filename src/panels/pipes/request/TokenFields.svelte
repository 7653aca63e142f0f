<script lang="ts">
  import { tick } from 'svelte'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { getPipes } from '../instance.svelte.ts'
  import TokenChip from './TokenChip.svelte'

  const { project, request } = getPipes()
  const { token } = request
  const SCOPE_FORMS = 'One on each line, such as PIPES:READ:<pipe>\nor DATASOURCES:READ:<source>:<filter>'
  /** The start of a JWT's header and payload. A static token has the same after `p.`. */
  const JWT = /(^|[^.])eyJ[\w-]+\.eyJ/
  const id = $props.id()
  let isAsked = $state(false)
  let isTyping = $state(false)
  let input = $state<HTMLInputElement>()
  let scopesBox = $state<HTMLTextAreaElement>()
  let controls = $state<HTMLElement>()
  const { text, scopes } = $derived(token.held)
  const summary = $derived(text.trim() ? request.view.value?.token : undefined)
  const showsScopes = $derived(!JWT.test(text) && (isAsked || scopes !== '' || summary?.isStatic))
  const declared = new Latest<Map<string, string>>()

  async function replace() {
    isTyping = true
    await tick()
    input?.focus()
    input?.select()
  }

  function remove() {
    token.hold({})
    void replace()
  }

  async function finishOnEnter(event: KeyboardEvent) {
    if (event.key !== 'Enter' || !summary) return
    // Or the same keystroke would press the chip.
    event.preventDefault()
    isTyping = false
    await tick()
    controls?.querySelector('button')?.focus()
  }

  async function askForScopes() {
    isAsked = true
    await tick()
    scopesBox?.focus()
  }

  $effect(() => {
    void project.revision
    if (showsScopes) declared.request(() => project.worker.call((api) => api.declaredScopes()))
  })
</script>

{#if summary && !isTyping}
  <span id="{id}-label" class="muted">Token</span>
  <div class="field" role="group" aria-labelledby="{id}-label" bind:this={controls}>
    <TokenChip {summary} held={token.held} />
    <button class="quiet" aria-label="Replace the token" onclick={replace}>Replace</button>
    <button class="quiet remove" aria-label="Remove the token" title="Remove the token" onclick={remove}>✕</button>
  </div>
{:else}
  <label for="{id}-token" class="muted">Token</label>
  <div class="field">
    <input
      id="{id}-token"
      class="mono"
      placeholder="Paste a token (optional)"
      spellcheck="false"
      autocomplete="off"
      bind:this={input}
      bind:value={() => text, (typed) => token.hold({ text: typed, scopes })}
      onfocus={() => (isTyping = true)}
      onblur={() => (isTyping = false)}
      onkeydown={finishOnEnter}
    />
    {#if !text && token.covered}
      <button class="quiet" onclick={() => token.restoreOwn()}>Use your token again</button>
    {:else if !text && !showsScopes}
      <button class="quiet" onclick={askForScopes}>Enter scopes instead</button>
    {/if}
  </div>
{/if}
{#if showsScopes}
  <label for="{id}-scopes" class="muted">Scopes</label>
  <div class="stack">
    <textarea
      id="{id}-scopes"
      class="mono"
      rows="2"
      placeholder={SCOPE_FORMS}
      spellcheck="false"
      bind:this={scopesBox}
      bind:value={() => scopes, (typed) => token.setScopes(typed)}></textarea>
    {#if declared.value?.size}
      <select
        aria-label="Take scopes from TOKEN lines"
        onchange={({ currentTarget }) => token.setScopes(currentTarget.value)}
      >
        <option value="">Or use the scopes of a token in this project…</option>
        {#each declared.value as [name, listed] (name)}<option value={listed}>{name}</option>{/each}
      </select>
    {/if}
  </div>
{/if}

<style>
  .field {
    gap: 0;
    padding-right: 0;
  }
  .quiet {
    padding-inline: 7px;
  }
  .remove {
    width: 24px;
    margin-left: -5px;
    padding: 0;
    font-size: 11px;
  }
  .stack {
    gap: 4px;
  }
  textarea {
    resize: vertical;
  }
</style>
