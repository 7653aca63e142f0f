<script lang="ts">
  import TextField from '../../ui/TextField.svelte'
  import { form } from './expectations.svelte.ts'

  const TYPES = { session_token: 'Session', m2m_token: 'M2M', oauth_token: 'OAuth', api_key: 'API key' }
  const id = $props.id()
</script>

<div class="fields">
  <TextField label="Algorithms" placeholder="Any. Separate several with commas" bind:value={form.algorithms} />
  <label for="{id}-skew">Clock skew</label>
  <div class="field">
    <input
      id="{id}-skew"
      class="mono"
      type="number"
      min="0"
      step="any"
      placeholder="5 for Clerk, otherwise 0"
      bind:value={form.skewSeconds}
    />
    <span class="muted">seconds</span>
  </div>
  <label for="{id}-profile">Rules</label>
  <select id="{id}-profile" bind:value={form.profile}>
    <option value="auto">Chosen from the token</option>
    <option value="generic">Generic (RFC 7519)</option>
    <option value="clerk">Clerk</option>
    <option value="tinybird">Tinybird</option>
  </select>
  <span id="{id}-types">Accepts only</span>
  <div class="row" role="group" title="With none ticked, any type of token passes" aria-labelledby="{id}-types">
    {#each Object.entries(TYPES) as [value, label] (value)}
      <label><input type="checkbox" {value} bind:group={form.acceptsToken} /> {label}</label>
    {/each}
  </div>
  <TextField label="Proxy URL" placeholder="If Clerk is behind a proxy" bind:value={form.proxyUrl} />
  <TextField
    label="Satellite domain"
    placeholder="If this app is a Clerk satellite"
    bind:value={form.satelliteDomain}
  />
  {#if form.satelliteDomain || form.satelliteAutoSync}
    <span></span>
    <label><input type="checkbox" bind:checked={form.satelliteAutoSync} /> It syncs on the first visit</label>
  {/if}
</div>

<style>
  .fields {
    padding: 0 var(--gutter) 14px;
  }
  .row {
    gap: 4px 10px;
  }
</style>
