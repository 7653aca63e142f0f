import { proxy } from 'comlink'
import { isTestFile } from '../../../lib/tinybird/datafile/paths.ts'
import type { TestFile, TestRun } from '../../../lib/tinybird/run/run-tests.ts'
import { compiler } from '../compiler.svelte.ts'
import { project } from '../project.svelte.ts'
import { display } from '../view.svelte.ts'
import { data } from './data.svelte.ts'
import { engine } from './engine.svelte.ts'

function showProgress(done: number, total: number) {
  engine.progress = { label: 'Running tests', done, total }
}

class Tests {
  readonly files = $derived(project.paths.filter(isTestFile))
  readonly copies = $derived(data.additions.filter((each) => each.kind === 'copy'))
  followsCopies = $state(false)
  isRunning = $state(false)
  #last = $state.raw<TestRun & { project: string; revision: number }>()
  readonly outcome = $derived(this.#last?.project === project.data.id ? this.#last : undefined)

  /** On the fixtures, and the copies if the user says so. Added files and sample rows never count. */
  async run() {
    display.tab = 'Tests'
    this.isRunning = true
    this.#last = undefined
    this.#last = await engine.run(async (clickhouse) => {
      const { id } = project.data
      const { revision } = project
      const files = this.files.map((path): TestFile => [path, project.contentOf(path) as string])
      const steps = await data.steps(this.followsCopies ? this.copies : [])
      const run = await compiler.call((api) => api.runTests(clickhouse, steps, files, proxy(showProgress)))
      return { ...run, project: id, revision }
    })
    this.isRunning = false
  }
}

export const tests = new Tests()
