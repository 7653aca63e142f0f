import { proxy } from 'comlink'
import { untrack } from 'svelte'
import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'
import type { Statement } from '../../../lib/tinybird/run/statement.ts'
import type { RequestRun } from '../../../lib/tinybird/run/run-request.ts'
import type { BuildReport } from '../../../lib/tinybird/run/types.ts'
import type { CallRequest } from '../../../lib/tinybird/endpoint/pipe-caller.ts'
import { Latest } from '../../../ui/latest.svelte.ts'
import { compiler } from '../compiler.svelte.ts'
import { project } from '../project.svelte.ts'
import { request } from '../request.svelte.ts'
import { data } from './data.svelte.ts'
import { engine } from './engine.svelte.ts'

const SETTLE_MS = 200

interface Question {
  call: CallRequest
  statement?: Statement
  /** Set beside a leak. Its `sql` is the statement's own where every request leaks. */
  honest?: { params: Params; sql?: string; tables: string[] }
  /** Two questions with the same key have the same rows. */
  key: string
}

interface RowsOutcome extends RequestRun {
  report: BuildReport
  project: string
  key: string
}

class Rows {
  /** Holds for one pipe, by its path. */
  chosen = $state.raw<{ pipe: string; node: string }>()
  /** Holds for as long as that loaded request is shown. */
  leak = $state.raw<{ loaded: typeof request.loaded; names: string[] }>()
  readonly question = new Latest<Question>()
  outcome = $state.raw<RowsOutcome>()
  #tried?: string

  async #ask(call: CallRequest, version: string): Promise<Question> {
    const node = this.chosen?.pipe === call.pipe ? this.chosen.node : undefined
    const statementOf = (params: Params) => compiler.call((api) => api.statement({ ...call, params }, node))
    const statement = await statementOf(call.params)
    const leaking = this.leak && this.leak.loaded === request.loaded ? this.leak.names : undefined
    const params = leaking && (await compiler.call((api) => api.honestParams(call, leaking)))
    const { sql, tables = [] } = (params && (await statementOf(params))) ?? {}
    const honest = params && { params, sql, tables }
    return { call, statement, honest, key: JSON.stringify([version, statement?.sql, honest?.sql]) }
  }

  async run() {
    const outcome = await engine.run(async (clickhouse): Promise<RowsOutcome | undefined> => {
      // Read now, so that runs that waited their turn skip to the newest request.
      const question = this.question.value
      if (!question?.statement?.sql || this.outcome?.key === question.key) return undefined
      const { statement } = question
      const { sql } = question.statement
      const { id } = project.data
      const steps = await data.currentSteps()
      const tables = [...statement.tables, ...(question.honest?.tables ?? [])]
      const build = () => clickhouse.build(steps, tables)
      const report = await build()
      // Started from here, since the template worker may be busy with the SQL view. It is also told of any rejection.
      const running = clickhouse.select(sql, statement.maxRows)
      running.catch(() => {})
      const prepared = proxy({ ...clickhouse, build, started: () => running })
      const asked = { call: question.call, statement: { ...statement, sql }, honestSql: question.honest?.sql }
      const run = await compiler.call((api) => api.runRequest(prepared, asked))
      return { ...run, report, project: id, key: question.key }
    })
    this.outcome = outcome ?? this.outcome
  }

  runAgain() {
    this.outcome = undefined
    this.#tried = this.question.value?.key
    void this.run()
  }

  /** Keeps the rows current for as long as the calling component lives. What was cancelled is not run again by itself. */
  follow() {
    $effect(() => {
      const [call, version] = [request.call, data.version]
      void [this.chosen, this.leak, request.loaded]
      this.question.request(() => this.#ask(call, version))
    })
    const key = $derived(this.question.value?.statement?.sql && this.question.value.key)
    $effect(() => {
      if (!engine.isOn || !key || key === this.#tried) return
      const start = () => {
        this.#tried = key
        void this.run()
      }
      // Only edits wait, since they may cost a build. Runs for new parameters skip to the newest by themselves.
      if (untrack(() => data.isPlanned)) return untrack(start)
      const timer = setTimeout(start, SETTLE_MS)
      return () => clearTimeout(timer)
    })
  }
}

export const rows = new Rows()
