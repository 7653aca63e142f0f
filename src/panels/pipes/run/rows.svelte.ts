import { proxy } from 'comlink'
import { untrack } from 'svelte'
import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'
import type { CallRequest } from '../../../lib/tinybird/endpoint/pipe-caller.ts'
import type { Engine } from '../../../lib/tinybird/run/engine.ts'
import type { RequestRun } from '../../../lib/tinybird/run/run-request.ts'
import type { Statement } from '../../../lib/tinybird/run/statement.ts'
import type { BuildReport } from '../../../lib/tinybird/run/types.ts'
import { Latest } from '../../../ui/latest.svelte.ts'
import type { Pipes } from '../owners.ts'
import type { PipeRequest } from '../request/request.svelte.ts'
import type { Data } from './data.svelte.ts'
import type { BrowserEngine } from './engine.svelte.ts'

const SETTLE_MS = 200

interface Question {
  call: CallRequest
  statement?: Statement
  /** It asks for the pipe's result, and not for an earlier node's. */
  isOfOutput: boolean
  /** Set beside a leak. Its `sql` is the statement's own where every request leaks. */
  honest?: { params: Params; sql?: string; tables: string[] }
  /** What the user had entered when it was asked. */
  inputs: string
  /** Two questions with the same key have the same rows. */
  key: string
}

export interface RowsOutcome extends RequestRun {
  report: BuildReport
  key: string
}

type Owners = Pick<Pipes, 'project' | 'display' | 'request'> & { engine: BrowserEngine; data: Data }

/** The request's result on ClickHouse. */
export class Rows {
  /** Holds for one pipe, by its path. */
  chosen = $state.raw<{ pipe: string; node: string }>()
  /** Holds for as long as that loaded request is shown. */
  leak = $state.raw<{ loaded: PipeRequest['loaded']; names: string[] }>()
  readonly question = new Latest<Question>()
  /** Of the last run, which may be of an earlier request. */
  outcome = $state.raw<RowsOutcome>()
  #tried?: string
  readonly #owners: Owners

  readonly #inputs = $derived.by(() => {
    const { project, request, data } = this.#owners
    const { params, usesDummyValues, token } = request
    return JSON.stringify([data.version, project.pipe, params, usesDummyValues, token.held, this.chosen])
  })
  /** The outcome, only while it is that of the very request and files on screen. */
  readonly current = $derived.by(() => {
    const { inputs, key } = this.question.fields
    return inputs === this.#inputs && key === this.outcome?.key ? this.outcome : undefined
  })

  constructor(owners: Owners) {
    this.#owners = owners
    owners.project.on('leave', () => {
      this.chosen = undefined
      this.outcome = undefined
    })
  }

  /** Works out the statement to run, without running it. */
  ask() {
    const { project, request, data } = this.#owners
    const { call } = request
    const { version } = data
    const inputs = this.#inputs
    const node = this.chosen?.pipe === call.pipe ? this.chosen.node : undefined
    const leaking = this.leak && this.leak.loaded === request.loaded ? this.leak.names : undefined
    const statementOf = (params: Params, node?: string) =>
      project.worker.call((api) => api.statement({ ...call, params }, node))

    this.question.request(async () => {
      const output = await statementOf(call.params)
      const statement = node ? await statementOf(call.params, node) : output
      const params = leaking && (await project.worker.call((api) => api.honestParams(call, leaking)))
      const { sql, tables = [] } = (params && (await statementOf(params, node))) ?? {}
      const honest = params && { params, sql, tables }
      const key = JSON.stringify([version, statement?.sql, honest?.sql])
      return { call, statement, isOfOutput: statement?.node.id === output?.node.id, honest, inputs, key }
    })
  }

  async #answer(clickhouse: Engine): Promise<RowsOutcome | undefined> {
    const { project, data } = this.#owners
    // Read now, so that runs that waited their turn skip to the newest request.
    const { call, statement, honest, key } = this.question.fields
    if (!call || !key || !statement?.sql || this.outcome?.key === key) return undefined
    const { sql } = statement
    const steps = await data.currentSteps()
    const build = () => clickhouse.build(steps, [...statement.tables, ...(honest?.tables ?? [])])
    const report = await build()
    // Started from here, since the template worker may be busy with the SQL view. It is also told of any rejection.
    const running = clickhouse.select(sql, statement.maxRows)
    running.catch(() => {})
    const prepared = proxy({ ...clickhouse, build, started: () => running })
    const asked = { call, statement: { ...statement, sql }, honestSql: honest?.sql }
    const run = await project.worker.call((api) => api.runRequest(prepared, asked))
    return { ...run, report, key }
  }

  async #start() {
    this.#tried = this.question.value?.key
    const outcome = await this.#owners.engine.run((clickhouse) => this.#answer(clickhouse))
    this.outcome = outcome ?? this.outcome
  }

  /** Runs the request, also if it has run before. */
  async run() {
    this.outcome = undefined
    this.ask()
    await this.question.answered()
    await this.#start()
  }

  /** Once ClickHouse is on, every new request runs. One that was cancelled does not run again by itself. */
  follow() {
    const { display, engine, data } = this.#owners
    const isWanted = $derived(!display.isProjectView && (engine.isOn || display.tab === 'Rows'))
    $effect(() => {
      if (isWanted) this.ask()
    })
    const key = $derived(this.question.value?.statement?.sql && this.question.value.key)
    $effect(() => {
      if (!isWanted || !engine.isOn || !key || key === this.#tried) return
      const start = () => void this.#start()
      // Only edits wait, since they may cost a build. Runs for new parameters skip to the newest by themselves.
      if (untrack(() => data.isPlanned)) return untrack(start)
      const timer = setTimeout(start, SETTLE_MS)
      return () => clearTimeout(timer)
    })
  }
}
