<script lang="ts">
  import Mark from '../../ui/Mark.svelte'
  import { messageOf } from '../../ui/notices.svelte.ts'
  import Pane from '../../ui/Pane.svelte'
  import { fetchJwks, isFetchable } from './jwks.ts'
  import { addKeys, keys } from './state.svelte.ts'

  let isBusy = $state(false)
  let failure = $state<{ address: string; message: string }>()
  const address = $derived(keys.jwksUrl.trim())

  async function onsubmit(event: SubmitEvent) {
    event.preventDefault()
    const asked = address
    isBusy = true
    failure = undefined
    await fetchJwks(asked).then(addKeys, (cause) => (failure = { address: asked, message: messageOf(cause) }))
    isBusy = false
  }
</script>

<div class="jwks">
  <Pane title="Fetch a key set" isFixed>
    <form class="stack padded" {onsubmit}>
      <div class="row">
        <input
          class="mono"
          aria-label="JWKS URL"
          placeholder="https://…/.well-known/jwks.json"
          spellcheck="false"
          bind:value={keys.jwksUrl}
        />
        <button disabled={isBusy || !isFetchable(address)}>{isBusy ? 'Fetching…' : 'Fetch'}</button>
      </div>
      <p role="status">
        {#if failure?.address === address}
          <Mark name="bad" />
          {failure.message}
          <a href={address} target="_blank" rel="noreferrer">Open it</a>
        {:else if address && !isFetchable(address)}
          <span class="muted">Use an https address without a user name, or http on localhost.</span>
        {:else}
          <span class="muted">
            We send one GET, without cookies or tokens. Only fetch from an issuer you trust, because a token can name
            any address.
          </span>
        {/if}
      </p>
    </form>
  </Pane>
</div>

<style>
  .jwks {
    display: flex;
    flex: none;
  }
  form {
    padding-block: 3px 14px;
  }
  input {
    flex: 1;
  }
</style>
