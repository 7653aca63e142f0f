<script lang="ts">
  import { loadExample, TOKEN_EXAMPLES } from './examples.ts'

  /** The rest are in the Examples menu. */
  const SHOWN = 5

  const pipes = () => import('../pipes/open-from-elsewhere.ts')
</script>

<p class="muted">Try an example</p>
<div class="row">
  {#each TOKEN_EXAMPLES.slice(0, SHOWN) as [name, title] (name)}
    <button onclick={() => loadExample(name)}>{title}</button>
  {/each}
</div>
<p class="muted">Working on Tinybird pipes?</p>
<div class="row">
  <button onclick={async () => (await pipes()).openFolder()}>Open a project…</button>
  <button onclick={async () => (await pipes()).loadExampleProject()}>Try the example project</button>
</div>

<style>
  p {
    padding: 14px var(--gutter) 6px;
  }
  .row {
    padding: 0 var(--gutter) 12px;
  }
  button {
    min-height: 29px;
  }
</style>
