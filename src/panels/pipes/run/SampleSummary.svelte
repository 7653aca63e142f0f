<script lang="ts">
  import { download } from '../../../ui/download.ts'
  import { getPipes } from '../instance.svelte.ts'

  const { project, runner } = getPipes()
  const { data } = runner

  async function downloadSamples(fixtures: Record<string, string>) {
    download('sample-fixtures.zip', await project.worker.call((api) => api.zip(fixtures)))
  }
</script>

{#if data.samples}
  {@const { files, copies, unfillable, fixtures } = data.samples}
  <div class="stack padded">
    <p>
      <b>{files.reduce((sum, { rows }) => sum + rows, 0)} sample rows.</b>
      {#if files.length > 0}
        We made them up for the data sources that had none{copies.length > 0 ? ', and ran the copy pipes' : ''}. Tests
        never see them, and they aren't saved.
      {:else if unfillable.length === 0}
        Every data source has rows already, or is filled by a pipe.
      {/if}
    </p>
    {#if unfillable.length > 0}
      <p class="muted">These stay empty, because only a pipe can fill aggregate states: {unfillable.join(', ')}.</p>
    {/if}
    <p class="row">
      {#if files.length > 0}<button class="link" onclick={() => downloadSamples(fixtures)}>
          Download as fixtures
        </button>{/if}
      <button class="link" onclick={() => (data.samples = undefined)}>Remove samples</button>
    </p>
  </div>
{/if}

<style>
  .stack {
    gap: 2px;
  }
  b {
    font-weight: 600;
  }
  .row {
    gap: 14px;
  }
</style>
