import { proxy } from 'comlink'
import type { SqlProgress } from '../../../lib/tinybird/analyse/check-sql.ts'
import type { Answer } from '../../../lib/tinybird/run/types.ts'
import type { Pipes } from '../owners.ts'

/** Longer than Rows waits after an edit, so that Rows goes first. */
const SETTLE_MS = 600

export type SqlCheckState = 'impossible' | 'not checked' | 'starting' | 'checking' | 'stopped' | 'checked'
type Owners = Pick<Pipes, 'project' | 'runner'>

/** What ClickHouse finds in the project's SQL, once something has started it. */
export class SqlCheck {
  #last = $state.raw<SqlProgress & { revision: number }>()
  #isStopped = $state(false)
  #attempts = $state(0)
  readonly #owners: Owners
  readonly #fixedParams: () => string[]
  /** Places from before an edit would be wrong. */
  readonly progress = $derived.by(() =>
    this.#last?.revision === this.#owners.project.revision ? this.#last : undefined,
  )
  readonly findings = $derived(this.progress?.findings ?? [])

  constructor(owners: Owners, fixedParams: () => string[]) {
    this.#owners = owners
    this.#fixedParams = fixedParams
  }

  get state(): SqlCheckState {
    const { engine } = this.#owners.runner
    if (this.progress && this.progress.done === this.progress.total) return 'checked'
    if (engine.obstacle) return 'impossible'
    if (!engine.isOn) return 'not checked'
    if (!engine.isLoaded) return engine.progress ? 'starting' : 'stopped'
    return this.#isStopped ? 'stopped' : 'checking'
  }

  /** Starts ClickHouse if need be. The check then follows by itself. */
  async start() {
    await this.#owners.runner.start()
    this.#attempts++
  }

  async check(signal: AbortSignal) {
    const { project, runner } = this.#owners
    const { revision, pipe, worker } = project
    try {
      // The steps of Rows, so that neither undoes what the other has built.
      const steps = await runner.data.currentSteps()
      const select = (sql: string) =>
        runner.engine.whenIdle((clickhouse) => {
          signal.throwIfAborted()
          // The worker hands back a copy of the steps, which the engine would take for new ones.
          const build = (_: unknown, tables?: string[]) => clickhouse.build(steps, tables)
          return worker.call(async (api): Promise<Answer> =>
            api.runQuery(proxy({ ...clickhouse, build }), steps, sql, 1),
          )
        })
      const buildTables = (tables: string[]) =>
        runner.engine.whenIdle(async (clickhouse) => {
          signal.throwIfAborted()
          return (await clickhouse.build(steps, tables)).outcomes
        })
      const onProgress = async (progress: SqlProgress) => {
        signal.throwIfAborted()
        this.#last = { ...progress, revision }
      }
      const host = proxy({ select, build: buildTables, onProgress })
      await worker.call((api) => api.checkSql(pipe, [...this.#fixedParams()], host))
    } catch {
      if (!signal.aborted) this.#isStopped = true
    }
  }

  follow() {
    const { project, runner } = this.#owners
    $effect(() => {
      void [runner.data.version, project.pipe, this.#attempts, this.#fixedParams()]
      if (!runner.engine.isLoaded) return
      this.#isStopped = false
      const outdated = new AbortController()
      const timer = setTimeout(() => void this.check(outdated.signal), SETTLE_MS)
      return () => {
        clearTimeout(timer)
        outdated.abort()
      }
    })
  }
}
