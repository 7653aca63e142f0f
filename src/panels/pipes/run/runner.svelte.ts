import { untrack } from 'svelte'
import type { Recording } from '../../../lib/tinybird/run/record-test.ts'
import type { TestCase } from '../../../lib/tinybird/run/test-files.ts'
import { clock } from '../../../ui/clock.svelte.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Pipes } from '../owners.ts'
import type { Services } from '../services.ts'
import { Data } from './data.svelte.ts'
import { BrowserEngine } from './engine.svelte.ts'
import { Rows } from './rows.svelte.ts'
import { Tests } from './tests.svelte.ts'

type Owners = Pick<Pipes, 'project' | 'projects' | 'display' | 'request'>

/** Everything that runs SQL. */
export class Runner {
  readonly engine: BrowserEngine
  readonly data: Data
  readonly rows: Rows
  readonly tests: Tests
  readonly #owners: Owners

  constructor(owners: Owners, services: Services) {
    const { project, projects } = owners
    const { preferences } = projects
    this.#owners = owners
    this.engine = new BrowserEngine(services, () => {
      if (!preferences.values.hasRunSql) void preferences.set({ hasRunSql: true })
    })
    this.data = new Data(project)
    this.rows = new Rows({ ...owners, engine: this.engine, data: this.data })
    this.tests = new Tests({ project, engine: this.engine, data: this.data })
    project.on('leave', () => this.engine.dropJobs())
  }

  /** Starts ClickHouse, and builds nothing yet. */
  async start() {
    await this.engine.run(async (clickhouse) => clickhouse.build(await this.data.currentSteps(), []))
  }

  /** Someone who ran SQL here last time shouldn't wait for ClickHouse after their click. */
  async startIfUsedBefore() {
    if (this.#owners.projects.preferences.values.hasRunSql && !this.engine.isOn) await this.start()
    else await this.engine.canRun()
  }

  async runRequest() {
    this.#owners.display.tab = 'Rows'
    await this.rows.run()
  }

  async runTests() {
    this.#owners.display.tab = 'Tests'
    await this.tests.run()
  }

  /** It joins the additions only once it has run, so one that is cancelled is not tried again. */
  async runCopy(name: string, typedParams: string) {
    const { data } = this
    const { params, findings } = await this.#owners.project.worker.call((api) => api.readRequest(typedParams))
    if (!params) {
      notices.show(findings[0]!.message)
      return
    }
    await this.engine.run(async (clickhouse) => {
      const additions = [...data.additions, { kind: 'copy', name, at: clock.now, params } as const]
      await clickhouse.build(await data.steps([...data.sampleAdditions, ...additions]))
      data.additions = additions
    })
  }

  /** Adds values that find sample rows to the request. What it has already stays. */
  async fillWithSampleValues() {
    const { project, request } = this.#owners
    const { options } = this.data.samples ?? {}
    const { call } = request
    if (!options) return
    const filled = await this.engine.run(async (clickhouse) => {
      const steps = await this.data.steps()
      return project.worker.call((api) => api.fillParameters(options, clickhouse, steps, call))
    })
    if (!filled) notices.show(this.engine.excuse)
    if (!filled || call.pipe !== project.pipe) return
    request.replace({ ...filled.params, ...request.params })
    if (filled.outcome === 'empty') notices.show('We tried several values, but none of them finds sample rows.')
    if (filled.outcome === 'failed') notices.show(`The request fails with every value we tried. ${filled.error ?? ''}`)
  }

  loadTest({ name, pipe, params }: TestCase) {
    const { project, request } = this.#owners
    project.selectPipe(pipe)
    request.usesDummyValues = false
    request.load(params, `the test ${name}`)
    this.rows.chosen = undefined
  }

  /** The request and its result, as a test. */
  async recordTest(): Promise<Recording> {
    const { project, request } = this.#owners
    const { data } = this
    const { call } = request
    const sampleIds = data.sampleAdditions.flatMap((each) => (each.kind === 'file' ? each.id : []))
    const recording = await this.engine.run(async (clickhouse) => {
      const [steps, all] = await Promise.all([data.steps([]), data.currentSteps()])
      const testData = { steps, added: all.slice(steps.length), sampleIds }
      return project.worker.call(async (api): Promise<Recording> => api.recordTest(clickhouse, call, testData))
    })
    return recording ?? { refusal: this.engine.excuse }
  }

  follow() {
    const { project, projects } = this.#owners
    const hasRunSql = $derived(projects.preferences.values.hasRunSql)
    $effect(() => {
      void [project.id, hasRunSql]
      untrack(() => void this.startIfUsedBefore())
    })
    this.rows.follow()
  }
}
