<script lang="ts">
  import Mark from '../../../ui/Mark.svelte'
  import { getPipes } from '../instance.svelte.ts'

  const { projects } = getPipes()
  const { otherTabs } = projects
</script>

{#if otherTabs.version}
  <div class="row padded" role="alert">
    <p>
      <Mark name="warn" /> This project was edited in another tab.
      <span class="muted">Each tab keeps its own copy, so you don't see those edits here.</span>
    </p>
    <button onclick={() => projects.loadOtherTabsVersion()}>Load that version</button>
    <button class="quiet" onclick={() => otherTabs.dismiss()}>Keep this version</button>
  </div>
{/if}

<style>
  div {
    border-bottom: var(--hairline);
  }
  p {
    flex: 1 1 300px;
  }
</style>
