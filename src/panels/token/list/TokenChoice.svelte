<script lang="ts">
  import { inspection, list } from '../state.svelte.ts'

  const { sources = [], chosenToken } = $derived(inspection.fields)
</script>

<select class="quiet" aria-label="Which token" bind:value={() => chosenToken, (index) => (list.chosenToken = index)}>
  {#each sources as source, index (index)}<option value={index}>{source}</option>{/each}
</select>

<style>
  select {
    max-width: 220px;
    text-overflow: ellipsis;
  }
</style>
