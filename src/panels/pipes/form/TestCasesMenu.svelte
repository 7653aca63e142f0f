<script lang="ts">
  import { isTestFile, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
  import type { TestCase } from '../../../lib/tinybird/run/test-files.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import Menu from '../../../ui/Menu.svelte'
  import { compiler } from '../compiler.svelte.ts'
  import { project } from '../project.svelte.ts'
  import SaveTestDialog from './SaveTestDialog.svelte'
  import { loadTest } from './test-cases.ts'

  let isSaving = $state(false)
  const cases = new Latest<TestCase[]>()
  const file = $derived(project.paths.find((path) => isTestFile(path) && stemOf(path) === stemOf(project.pipe)))
  const content = $derived(file && project.contentOf(file))
  const usable = $derived(cases.value?.filter(({ problem }) => !problem) ?? [])

  $effect(() => {
    const [path, text] = [file, content]
    cases.request(async () =>
      path && typeof text === 'string' ? compiler.call((api) => api.readTests(path, text)) : [],
    )
  })
</script>

<Menu label="Test cases">
  <button onclick={() => (isSaving = true)}>Save this request as a test…</button>
  {#if usable.length > 0}<h3>Load the request of</h3>{/if}
  {#each usable as test, i (i)}<button class="mono" onclick={() => loadTest(test)}>{test.name}</button>{/each}
</Menu>
{#if isSaving}<SaveTestDialog taken={usable.map(({ name }) => name)} onclose={() => (isSaving = false)} />{/if}

<style>
  .mono {
    height: auto;
    overflow-wrap: anywhere;
    white-space: normal;
  }
</style>
