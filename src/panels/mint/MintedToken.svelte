<script lang="ts" module>
  import type { Minted } from '../../lib/clerk/mint/mint.ts'

  /** The last output that had claims. It stays on screen while the input is broken. */
  let lastGood = $state.raw<Minted>()
</script>

<script lang="ts">
  import Banner from '../../ui/Banner.svelte'
  import CopyButton from '../../ui/CopyButton.svelte'
  import JsonText from '../../ui/JsonText.svelte'
  import Pane from '../../ui/Pane.svelte'
  import { addKeys } from '../keys/state.svelte.ts'
  import { inspectToken } from '../token/replace.svelte.ts'
  import { isKeyGenerated, mintAnew, minted } from './state.svelte.ts'

  $effect(() => {
    if (minted.value?.claims) lastGood = minted.value
  })
  const isBroken = $derived(minted.failure !== undefined || (minted.value !== undefined && !minted.value.claims))
  const { token, pem, jwks } = $derived(minted.fields)
  const isThrowaway = $derived(minted.value?.isThrowaway)

  async function inspect() {
    const { token, verifyWith } = await mintAnew()
    if (token && verifyWith) inspectToken(token, verifyWith)
  }

  async function tryOnPipe() {
    const [{ token, verifyWith }, pipes] = await Promise.all([mintAnew(), import('../pipes/open-from-elsewhere.ts')])
    if (!token || !verifyWith) return
    addKeys(verifyWith)
    await pipes.tryOnPipe(token)
  }
</script>

{#snippet tools()}
  {#if token}<CopyButton label="Copy token" text={async () => (await mintAnew()).token ?? ''} />{/if}
{/snippet}

<div class="answer-column">
  <section class="signed-token" aria-label="Signed token">
    {#if isBroken}
      <Banner
        mark="warn"
        title={lastGood ? 'Out of date' : 'Not signed'}
        headline={minted.failure ?? "We can't read the template or the user."}
      >
        {#if lastGood}<p class="muted">These are the last claims that worked.</p>{/if}
      </Banner>
    {:else if token}
      <Banner
        mark={isThrowaway ? 'warn' : 'good'}
        title={isThrowaway ? 'Throwaway key' : 'Signed'}
        headline="Your test token is ready."
        {tools}
      >
        {#if isThrowaway && isKeyGenerated()}
          <p class="muted">
            We signed it with a throwaway key. For a token that your backend accepts, paste your key into Signing.
          </p>
        {:else if isThrowaway}
          <p class="muted">
            We signed it with the key that you pasted. Tokenscope made that key, so it's only for trying things, as with
            <code>tokenscope local</code>.
          </p>
        {/if}
        <p class="mono muted token">{token}</p>
        <div class="row">
          <button class="primary" onclick={inspect}>Inspect it</button>
          <button onclick={tryOnPipe}>Try on a pipe</button>
          {#if pem && jwks}
            <CopyButton label="Copy PEM" text={() => pem} />
            <CopyButton label="Copy JWKS" text={() => jwks} />
          {/if}
        </div>
      </Banner>
    {:else if minted.value}
      <Banner mark="skipped" title="Not signed" headline="Add a key under Signing to get a token." />
    {/if}
  </section>
  <Pane title="Claims" region="Claims">
    {#snippet tools()}
      {#if lastGood?.claims}{@const { claims } = lastGood}<CopyButton text={() => claims} />{/if}
    {/snippet}
    {#if lastGood?.claims}<JsonText text={lastGood.claims} />{/if}
  </Pane>
</div>

<style>
  /* Three lines are enough to see that it changes. A click selects all of it. */
  .token {
    max-height: 3lh;
    overflow: hidden;
    user-select: all;
    word-break: break-all;
  }
</style>
