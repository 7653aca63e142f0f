import { proxy } from 'comlink'
import { isTestFile } from '../../../lib/tinybird/datafile/paths.ts'
import type { TestFile, TestRun } from '../../../lib/tinybird/run/run-tests.ts'
import { clock } from '../../../ui/clock.svelte.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'
import type { Data } from './data.svelte.ts'
import type { BrowserEngine } from './engine.svelte.ts'

interface Owners {
  project: OpenProject
  engine: BrowserEngine
  data: Data
}

/** The project's own tests. */
export class Tests {
  followsCopies = $state(false)
  isRunning = $state(false)
  /** `at` is the clock that the user had set. */
  outcome = $state.raw<TestRun & { revision: number; at?: number }>()
  readonly #owners: Owners
  readonly files = $derived.by(() => this.#owners.project.paths.filter(isTestFile))
  readonly copies = $derived.by(() => this.#owners.data.additions.filter((each) => each.kind === 'copy'))
  /** The files or the clock have changed since the run. */
  readonly isStale = $derived.by(
    () => this.outcome?.revision !== this.#owners.project.revision || this.outcome.at !== clock.pinned,
  )

  constructor(owners: Owners) {
    this.#owners = owners
    owners.project.on('leave', () => (this.outcome = undefined))
  }

  /** On the fixtures, and the copies if the user says so. Added files and sample rows never count. */
  async run() {
    const { project, engine, data } = this.#owners
    function onProgress(done: number, total: number) {
      engine.progress &&= { label: 'Running tests', done, total }
    }
    this.isRunning = true
    this.outcome = undefined
    this.outcome = await engine.run(async (clickhouse) => {
      const asked = { revision: project.revision, at: clock.pinned }
      const files = this.files.map((path): TestFile => [path, project.contentOf(path) as string])
      const steps = await data.steps(this.followsCopies ? this.copies : [])
      const run = await project.worker.call((api) => api.runTests(clickhouse, steps, files, proxy(onProgress)))
      return { ...run, ...asked }
    })
    this.isRunning = false
  }
}
