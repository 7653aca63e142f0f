<script lang="ts">
  import { untrack } from 'svelte'
  import type { TestCase } from '../../../lib/tinybird/run/test-files.ts'
  import { Latest } from '../../../ui/latest.svelte.ts'
  import Menu from '../../../ui/Menu.svelte'
  import { getPipes } from '../instance.svelte.ts'
  import { testCasesOf, testFileOf } from './test-cases.ts'

  const { project, display, runner } = getPipes()
  const cases = new Latest<TestCase[]>()
  const file = $derived(testFileOf(project))
  const content = $derived(file && project.contentOf(file))
  const usable = $derived(cases.value ?? [])

  $effect(() => {
    void [file, content]
    cases.request(() => untrack(() => testCasesOf(project)))
  })
</script>

<Menu label="Test cases">
  <button onclick={() => (display.isSavingTest = true)}>Add this request as a test…</button>
  {#if usable.length > 0}<h3>Load a test's request</h3>{/if}
  {#each usable as test, i (i)}<button class="mono" onclick={() => runner.loadTest(test)}>{test.name}</button>{/each}
</Menu>

<style>
  .mono {
    height: auto;
    overflow-wrap: anywhere;
    white-space: normal;
  }
</style>
