<script lang="ts">
  import Banner from '../../ui/Banner.svelte'
  import DropZone from '../../ui/DropZone.svelte'
  import { Latest } from '../../ui/latest.svelte.ts'
  import Split from '../../ui/Split.svelte'
  import type { KeysView } from '../../workers/token/types.ts'
  import { follow } from '../token/state.svelte.ts'
  import { verifier } from '../verifier.svelte.ts'
  import JwksPane from './JwksPane.svelte'
  import KeyDetails from './KeyDetails.svelte'
  import KeyPane from './KeyPane.svelte'
  import { addKeyFiles, keys as typed } from './state.svelte.ts'
  import { summarize } from './summary.ts'

  const ring = new Latest<KeysView>()
  follow(ring, (request) => verifier.call((api) => api.keys(request)))
  const { keys = [], instances = [], findings, tokenCount = 0 } = $derived(ring.fields)
</script>

<DropZone onfiles={addKeyFiles}>
  <Split name="keys" direction="row" initial={42}>
    {#snippet first()}
      <div class="input-column side">
        <KeyPane
          status={{ text: 'Every panel uses these' }}
          hasSecret={keys.some(({ type }) => type === 'Secret')}
          {findings}
        />
        <JwksPane />
      </div>
    {/snippet}
    {#snippet second()}
      <section class="answer-column" aria-label="Keyring">
        {#if ring.failure}
          <Banner mark="unknown" title="No answer" headline={ring.failure} />
        {:else if ring.value}
          <Banner {...summarize(ring.value)}>
            {#if keys.length === 0}
              <p>
                For Clerk, use the JWKS public key on the dashboard's API keys page. For Tinybird, use the workspace
                admin token.
              </p>
              <p class="muted">
                We read PEM keys, certificates, JWKs, key sets and secrets. Paste them the way your config holds them,
                even a whole .env file. You can then copy each key in another format.
              </p>
            {/if}
          </Banner>
        {/if}
        <ul>
          {#each keys as card, i (i)}<KeyDetails {card} hasTokens={tokenCount > 0} />{/each}
          {#each instances as { environment, issuer }, i (i)}
            <li class="row padded">
              <h2>Clerk {environment} instance</h2>
              <code>{issuer}</code>
              <button class="link" onclick={() => (typed.jwksUrl = `${issuer}/.well-known/jwks.json`)}>
                Fill in its JWKS URL
              </button>
            </li>
          {/each}
        </ul>
      </section>
    {/snippet}
  </Split>
</DropZone>
