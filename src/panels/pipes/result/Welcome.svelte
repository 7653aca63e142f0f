<script lang="ts">
  import { getPipes } from '../instance.svelte.ts'
  import { loadExampleProject, loadPipeExample } from '../open-from-elsewhere.ts'

  const { files, disk } = getPipes()
</script>

<div class="welcome">
  <h1>What SQL does this request run?</h1>
  <p class="muted">Open or drop a Tinybird project, or paste one pipe into the editor. Nothing leaves your browser.</p>
  <div class="row">
    <button class="primary" onclick={() => disk.pickFolder()}>Open folder…</button>
    <button onclick={() => files.input?.click()}>Open a zip or files…</button>
  </div>
  <p class="muted">Try an example</p>
  <div class="row examples">
    <button onclick={loadExampleProject}>A multi-tenant project</button>
    <button onclick={loadPipeExample}>A pipe with parameters</button>
  </div>
</div>

<style>
  .welcome {
    max-width: 520px;
    padding: min(6vh, 48px) clamp(var(--gutter), 3vw, 40px) 24px;
  }
  h1 {
    margin-bottom: 6px;
    font-size: 24px;
    letter-spacing: -0.01em;
    line-height: 1.3;
  }
  .row {
    margin-block: 18px 26px;
  }
  .examples {
    margin-block: 6px 0;
  }
  button {
    min-height: 29px;
  }
</style>
