<script lang="ts">
  import { onMount } from 'svelte'
  import { stemOf } from '../../../lib/tinybird/datafile/paths.ts'
  import type { Recording } from '../../../lib/tinybird/run/record-test.ts'
  import Dialog from '../../../ui/Dialog.svelte'
  import Mark from '../../../ui/Mark.svelte'
  import Prose from '../../../ui/Prose.svelte'
  import { messageOf, notices } from '../../../ui/notices.svelte.ts'
  import { counted } from '../counted.ts'
  import { getPipes } from '../instance.svelte.ts'
  import EngineStatus from '../run/EngineStatus.svelte'
  import { testCasesOf } from './test-cases.ts'

  interface Props {
    onclose: () => void
  }
  const { onclose }: Props = $props()

  const { project, display, runner } = getPipes()
  const id = $props.id()
  const { pipe } = project
  let name = $state('')
  let description = $state('')
  let path = $state('')
  let recording = $state.raw<Recording>()
  let problem = $state<string>()

  function freeName(taken: string[]) {
    let number = taken.length + 1
    while (taken.includes(`${stemOf(pipe)}_${number}`)) number++
    return `${stemOf(pipe)}_${number}`
  }

  onMount(async () => {
    name = freeName((await testCasesOf(project)).map((test) => test.name))
    path = await project.worker.call((api) => api.testFileOf(pipe, project.paths))
    recording = await runner.recordTest()
  })

  async function save(event: SubmitEvent) {
    event.preventDefault()
    if (!recording || 'refusal' in recording) return
    const test = { ...recording.test, name: name.trim(), description: description.trim() }
    const before = project.contentOf(path) ?? ''
    try {
      if (typeof before !== 'string') throw new Error(`${path} cannot be read as text.`)
      const text = await project.worker.call((api) => api.withTest(path, before, test))
      if (before !== (project.contentOf(path) ?? '')) throw new Error(`${path} has just changed. Try again.`)
      project.write(path, text)
      const written = path
      notices.show(`Added ${test.name} to ${path}.`, { label: 'Show', run: () => display.showFile(written) })
      onclose()
    } catch (cause) {
      problem = messageOf(cause)
    }
  }
</script>

<Dialog title="Add as a test" {onclose}>
  {#if !recording}
    <EngineStatus />
  {:else if 'refusal' in recording}
    <p role="alert"><Mark name="warn" /> <strong>This can't be a test.</strong> <Prose text={recording.refusal} /></p>
  {:else}
    {@const { parameters, status, expected } = recording.test}
    <form class="stack" onsubmit={save}>
      <div class="fields">
        <label for="{id}-name">Name</label>
        <input id="{id}-name" class="mono" required bind:value={name} {@attach (input) => input.select()} />
        <label for="{id}-description">Description</label>
        <input id="{id}-description" placeholder="Optional" bind:value={description} />
      </div>
      <p>
        With {#if parameters}<code>{parameters}</code>{:else}no parameters{/if}, it expects
        {status === 200 ? counted(expected.split('\n').length - 1, 'row') : `HTTP ${status}`}{expected ? ':' : '.'}
      </p>
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (what scrolls must be reachable by keyboard) -->
      {#if expected}<pre tabindex="0">{expected}</pre>{/if}
      {#each recording.notes as note (note)}<p class="muted">{note}</p>{/each}
      {#if problem}<p role="alert"><Mark name="bad" /> {problem}</p>{/if}
      <p class="row"><button class="primary">Add the test</button> <span class="muted">to <code>{path}</code></span></p>
    </form>
  {/if}
</Dialog>

<style>
  p {
    font-size: 13px;
    overflow-wrap: anywhere;
  }
  pre {
    max-height: 180px;
    padding: 8px 10px;
    overflow: auto;
    border-radius: 8px;
    background: var(--side);
  }
</style>
