import { proxy } from 'comlink'
import type { SqlProgress } from '../../../lib/tinybird/analyse/check-sql.ts'
import type { Answer } from '../../../lib/tinybird/run/types.ts'
import { compiler } from '../compiler.svelte.ts'
import { project } from '../project.svelte.ts'
import { data } from '../run/data.svelte.ts'
import { engine } from '../run/engine.svelte.ts'

/** Longer than Rows waits after an edit, so that Rows goes first. */
const SETTLE_MS = 600

/** What ClickHouse finds in the project's SQL, once something else has started it. */
class SqlProblems {
  #last = $state.raw<SqlProgress & { revision: number; isStopped?: boolean }>()
  /** Places from before an edit would be wrong. */
  readonly progress = $derived(this.#last?.revision === project.revision ? this.#last : undefined)
  readonly findings = $derived(this.progress?.findings ?? [])

  async #check(signal: AbortSignal) {
    const { revision, pipe } = project
    try {
      // The steps of Rows, so that neither undoes what the other has built.
      const steps = await data.currentSteps()
      const select = (sql: string) =>
        engine.whenIdle((clickhouse) => {
          signal.throwIfAborted()
          // The worker hands back a copy of the steps, which the engine would take for new ones.
          const prepared = proxy({
            ...clickhouse,
            build: (_: unknown, tables?: string[]) => clickhouse.build(steps, tables),
          })
          return compiler.call(async (api): Promise<Answer> => api.runQuery(prepared, steps, sql, 1))
        })
      const onProgress = async (progress: SqlProgress) => {
        signal.throwIfAborted()
        this.#last = { ...progress, revision }
      }
      await compiler.call((api) => api.checkSql(pipe, proxy(select), proxy(onProgress)))
    } catch {
      if (!signal.aborted && this.#last) this.#last = { ...this.#last, isStopped: true }
    }
  }

  /** Keeps the findings current for as long as the calling component lives. */
  follow() {
    $effect(() => {
      void [data.version, project.pipe]
      if (!engine.isOn) return
      const outdated = new AbortController()
      const timer = setTimeout(() => void this.#check(outdated.signal), SETTLE_MS)
      return () => {
        clearTimeout(timer)
        outdated.abort()
      }
    })
  }
}

export const sqlProblems = new SqlProblems()
