<script lang="ts">
  import { Latest } from '../../../ui/latest.svelte.ts'
  import { compiler } from '../compiler.svelte.ts'
  import { project } from '../project.svelte.ts'
  import { request } from '../request.svelte.ts'

  const SCOPE_FORMS = 'PIPES:READ:name\nDATASOURCES:READ:name:filter'
  const id = $props.id()
  let isAsked = $state(false)
  const isJwt = $derived(/(^|[^.])eyJ[\w-]+\.eyJ/.test(request.token))
  const showsScopes = $derived(!isJwt && (isAsked || request.scopes !== '' || request.token.includes('p.eyJ')))
  const declared = new Latest<Map<string, string>>()

  $effect(() => {
    void project.revision
    if (showsScopes) declared.request(() => compiler.call((api) => api.declaredScopes()))
  })
</script>

<label for="{id}-token">Token</label>
<div class="row">
  <input
    id="{id}-token"
    class="mono"
    placeholder="optional: a JWT or a static token"
    spellcheck="false"
    autocomplete="off"
    bind:value={request.token}
  />
  {#if request.token}
    <button class="link" aria-label="Remove the token" onclick={() => (request.token = '')}>Remove</button>
  {:else if !showsScopes}
    <button class="link" onclick={() => (isAsked = true)}>Type scopes</button>
  {/if}
</div>
{#if showsScopes}
  <label for="{id}-scopes">Scopes</label>
  <div class="stack">
    <textarea
      id="{id}-scopes"
      class="mono"
      rows="2"
      placeholder={SCOPE_FORMS}
      spellcheck="false"
      bind:value={request.scopes}></textarea>
    {#if declared.value?.size}
      <select
        aria-label="Take scopes from TOKEN lines"
        onchange={({ currentTarget }) => (request.scopes = currentTarget.value)}
      >
        <option value="">Take them from the TOKEN lines of…</option>
        {#each [...declared.value].slice(0, 200) as [name, scopes] (name)}<option value={scopes}>{name}</option>{/each}
      </select>
    {/if}
  </div>
{/if}

<style>
  input {
    flex: 1;
  }
  .stack {
    gap: 4px;
  }
  textarea {
    resize: vertical;
  }
</style>
