<script lang="ts">
  import { isTestFile, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
  import type { TestCase } from '../../../lib/tinybird/run/test-files.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import Menu from '../../../ui/Menu.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import SaveTestDialog from './SaveTestDialog.svelte'

  const { project, display, runner } = getPipes()
  const cases = new Latest<TestCase[]>()
  const file = $derived(project.paths.find((path) => isTestFile(path) && stemOf(path) === stemOf(project.pipe)))
  const content = $derived(file && project.contentOf(file))
  const usable = $derived(cases.value?.filter(({ problem }) => !problem) ?? [])

  $effect(() => {
    const [path, text] = [file, content]
    cases.request(async () =>
      path && typeof text === 'string' ? project.worker.call((api) => api.readTests(path, text)) : [],
    )
  })
</script>

<Menu label="Test cases">
  <button onclick={() => (display.isSavingTest = true)}>Add this request as a test…</button>
  {#if usable.length > 0}<h3>Load a test's request</h3>{/if}
  {#each usable as test, i (i)}<button class="mono" onclick={() => runner.loadTest(test)}>{test.name}</button>{/each}
</Menu>
{#if display.isSavingTest}<SaveTestDialog
    taken={usable.map(({ name }) => name)}
    onclose={() => (display.isSavingTest = false)}
  />{/if}

<style>
  .mono {
    height: auto;
    overflow-wrap: anywhere;
    white-space: normal;
  }
</style>
