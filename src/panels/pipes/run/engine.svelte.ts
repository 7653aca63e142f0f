import { proxy } from 'comlink'
import type { Engine } from '../../../lib/tinybird/run/engine.ts'
import type { Answer, BuildReport, Step } from '../../../lib/tinybird/run/types.ts'
import { clock } from '../../../ui/clock.svelte.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import type { EngineApi } from '../../../workers/engine.worker.ts'
import type { Progress } from '../../../workers/serve.ts'
import type { Client, Services } from '../services.ts'
import type { Obstacle } from './obstacle.ts'

/** How long ClickHouse gets to heed a cancellation before it is shut down. */
const GRACE_MS = 1000
/** The reason of a cancellation that the user didn't ask for, and needn't hear about. */
const NO_LONGER_NEEDED = new Error('Another project was opened.')

type EngineServices = Pick<Services, 'engineWorker' | 'engineFolder' | 'findObstacle'>

/** Keeps the worker with ClickHouse, and lends it to one job at a time. */
export class BrowserEngine {
  /** Set by the first job. From then on the views follow edits. */
  isOn = $state(false)
  isLoaded = $state(false)
  obstacle = $state.raw<Obstacle>()
  progress = $state.raw<Pick<Progress, 'label'> & Partial<Progress>>()
  /** Why the last job did not finish. */
  interruption = $state.raw<{ isCancelled: boolean; message: string }>()
  readonly #services: EngineServices
  readonly #onFinished: () => void
  readonly #worker: Client<EngineApi>
  #queue: Promise<unknown> = Promise.resolve()
  #jobs = new AbortController()
  #current?: Promise<unknown>
  /** What the engine has built of one list of steps, under one clock. It keeps what earlier queries needed. */
  #lastBuild?: { steps: Step[]; at?: number; reports: Map<string | undefined, BuildReport> }

  constructor(services: EngineServices, onFinished: () => void) {
    this.#services = services
    this.#onFinished = onFinished
    this.#worker = services.engineWorker({
      onRestart: () => {
        this.#lastBuild = undefined
        notices.show('ClickHouse stopped and was restarted. Your input is untouched.')
      },
      onProgress: (progress) => (this.progress &&= progress),
    })
  }

  /** Finds out whether ClickHouse can run here, without loading it. */
  async canRun(): Promise<boolean> {
    this.obstacle = this.isLoaded ? undefined : await this.#services.findObstacle()
    return !this.obstacle
  }

  #stop() {
    this.isLoaded = false
    this.#lastBuild = undefined
    this.#worker.stop()
  }

  /** Ends what ClickHouse is doing, by force if it does not listen. The next job then starts it anew. */
  #interrupt() {
    const current = this.#current
    if (!current) return
    // The worker refuses queries from here until its next build.
    this.#lastBuild = undefined
    if (!this.isLoaded) return this.#stop()
    this.#worker.call((api) => api.cancel()).catch(() => {})
    setTimeout(() => this.#current === current && this.#stop(), GRACE_MS)
  }

  async #track<T>(call: Promise<T>): Promise<T> {
    this.#current = call
    return call.finally(() => (this.#current = undefined))
  }

  /** Can be passed to a worker. Its calls reject once the job is cancelled. `at` is what `now()` gives. */
  #engineFor(signal: AbortSignal, at?: number): Engine {
    const build = async (steps: Step[], tables?: string[]) => {
      const last = this.#lastBuild
      const isSame = last?.steps === steps && last.at === at
      const reports = isSame ? last.reports : new Map<string | undefined, BuildReport>()
      const known = reports.get(tables?.join())
      if (known) return known
      this.#lastBuild = undefined
      const { progress } = this
      signal.throwIfAborted()
      const { engineFolder } = this.#services
      const report = await this.#track(this.#worker.call((api) => api.build(engineFolder, steps, tables, at)))
      this.isLoaded = true
      this.progress = progress
      signal.throwIfAborted()
      this.#lastBuild = { steps, at, reports: reports.set(tables?.join(), report) }
      return report
    }
    const select = async (sql: string, maxRows: number) => {
      signal.throwIfAborted()
      const answer = await this.#track(this.#worker.call(async (api): Promise<Answer> => api.select(sql, maxRows)))
      signal.throwIfAborted()
      return answer
    }
    return proxy({ build, select, interrupt: () => this.#interrupt() })
  }

  /** Runs one job at a time. Undefined means that it didn't finish, and `obstacle` or `interruption` says why. */
  run<T>(job: (engine: Engine) => Promise<T>, { ignoresClock = false } = {}): Promise<T | undefined> {
    const { signal } = this.#jobs
    const result = this.#queue.then(async () => {
      if (!(await this.canRun()) || signal.aborted) return undefined
      this.isOn = true
      this.progress = { label: this.isLoaded ? 'Running' : 'Starting ClickHouse' }
      this.interruption = undefined
      try {
        const value = await job(this.#engineFor(signal, ignoresClock ? undefined : clock.pinned))
        signal.throwIfAborted()
        this.#onFinished()
        return value
      } catch (cause) {
        if (!signal.aborted) this.#stop()
        this.isOn = this.isLoaded
        if (signal.reason !== NO_LONGER_NEEDED)
          this.interruption = { isCancelled: signal.aborted, message: signal.aborted ? 'Cancelled.' : messageOf(cause) }
        return undefined
      } finally {
        this.progress = undefined
      }
    })
    this.#queue = result
    return result
  }

  /** In a sentence, why the last job gave nothing. */
  get excuse(): string {
    return (this.obstacle ?? this.interruption)?.message ?? 'Cancelled.'
  }

  /** Runs a short job once no other waits. It shows no progress, and rejects where it would have to start ClickHouse. */
  async whenIdle<T>(job: (engine: Engine) => Promise<T>): Promise<T> {
    let awaited
    while (awaited !== this.#queue) {
      awaited = this.#queue
      await awaited
    }
    if (!this.isLoaded) throw new Error('ClickHouse is not running.')
    const result = job(this.#engineFor(this.#jobs.signal, clock.pinned))
    this.#queue = result.catch(() => {})
    return result
  }

  cancel(reason?: Error) {
    this.#jobs.abort(reason)
    this.#jobs = new AbortController()
    this.#interrupt()
  }

  /** What runs for one project is of no use to the next. */
  dropJobs() {
    this.cancel(NO_LONGER_NEEDED)
    this.interruption = undefined
  }
}
