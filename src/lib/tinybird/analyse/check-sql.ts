import type { Finding } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import { reachableFrom } from '../project/parameters.ts'
import { isEndpoint, type Resources } from '../project/resources.ts'
import { runQuery, type Engine } from '../run/engine.ts'
import { tablesOf } from '../run/plan.ts'
import type { Answer, StepOutcome } from '../run/types.ts'
import { checkPipe, type PipeReport } from './check-pipe.ts'
import { checkTables, type TablesReport } from './check-tables.ts'
import type { Select } from './query.ts'
import { findingsOf } from './report.ts'

/** Every pipe that runs by itself. The others are checked through the pipes that read them. */
export function pipesToCheck(resources: Resources): Pipe[] {
  const others = [...resources.pipes.values()].filter((pipe) => !isEndpoint(pipe))
  return [...resources.endpoints, ...others].filter((pipe) => !pipe.broken && pipe.nodes.length > 0)
}

/** Asks each query once: pipes share nodes, and an edit leaves most queries as they were. */
function remembering(select: Select, answers: Map<string, Answer>): Select {
  return async (sql) => {
    if (!answers.has(sql)) answers.set(sql, await select(sql))
    return answers.get(sql)!
  }
}

/** Checks a whole project, on engines that have nothing else to do. With several, each takes the next pipe. */
export async function checkSql(
  resources: Resources,
  engines: Engine[],
  fixedParams: string[] = [],
): Promise<Finding[]> {
  const tables = tablesOf(resources)
  const answers = new Map<string, Answer>()
  const selectOn = (engine: Engine) => remembering((sql) => runQuery(engine, tables, sql, 1), answers)
  const waiting = pipesToCheck(resources).entries()
  const reports: PipeReport[] = []

  async function checkPipesOn(engine: Engine) {
    const context = { resources, fixedParams, select: selectOn(engine) }
    for (const [i, pipe] of waiting) reports[i] = await checkPipe(context, pipe)
  }
  async function checkAllOn(engine: Engine): Promise<TablesReport> {
    const { outcomes } = await engine.build(tables)
    const ofTables = await checkTables(resources, outcomes, selectOn(engine))
    await checkPipesOn(engine)
    return ofTables
  }

  const [first, ...others] = engines
  const [ofTables] = await Promise.all([checkAllOn(first!), ...others.map(checkPipesOn)])
  return findingsOf(resources, ofTables, reports)
}

export interface SqlProgress {
  findings: Finding[]
  done: number
  total: number
}

/** The app's side of a check. The check ends early if any of these rejects. */
export interface SqlCheckHost {
  select: Select
  /** Builds these tables, unless they are built. */
  build(tables: string[]): Promise<StepOutcome[]>
  onProgress(progress: SqlProgress): Promise<void>
}

const MAX_ANSWERS = 5000

/** Checks a project that is being edited. A pipe is checked again only when a table, or a node that it reads, has changed. */
export class SqlChecker {
  /** All that every pipe's report depends on. */
  #basis = ''
  #answers = new Map<string, Answer>()
  #reports = new WeakMap<Pipe, { nodes: unknown[]; report: PipeReport }>()

  /** Starts with the pipe at the path `first`. */
  async check(resources: Resources, first: string, fixedParams: string[], host: SqlCheckHost) {
    const tables = tablesOf(resources)
    const basis = JSON.stringify([tables, fixedParams, resources.forward, resources.declarations?.crossTenant])
    if (basis !== this.#basis) this.#reports = new WeakMap()
    if (basis !== this.#basis || this.#answers.size > MAX_ANSWERS) this.#answers = new Map()
    this.#basis = basis
    const known = this.#reports
    const select = remembering((sql) => host.select(sql), this.#answers)

    const pipes = pipesToCheck(resources).sort((a, b) => Number(b.path === first) - Number(a.path === first))
    const entries = pipes.map((pipe) => {
      const own = pipe.nodes.map((_, index) => ({ pipe, index }))
      const nodes = reachableFrom(resources, own).map(({ pipe, index }) => pipe.nodes[index])
      const last = known.get(pipe)
      const isSame = last?.nodes.length === nodes.length && nodes.every((node, i) => node === last.nodes[i])
      return { pipe, nodes, report: isSame ? last.report : undefined }
    })
    // The tables come last, since building them all may load every fixture. The last pipe counts only with them.
    function tell(ofTables?: TablesReport) {
      const reports = entries.flatMap(({ report }) => report ?? [])
      const findings = findingsOf(resources, ofTables ?? { findings: [], unbuilt: [] }, reports)
      const total = entries.length
      const done = ofTables ? total : Math.min(reports.length, Math.max(0, total - 1))
      return host.onProgress({ findings, done, total })
    }

    await tell()
    for (const entry of entries.filter(({ report }) => !report)) {
      entry.report = await checkPipe({ resources, fixedParams, select }, entry.pipe)
      known.set(entry.pipe, { nodes: entry.nodes, report: entry.report })
      await tell()
    }
    const outcomes = await host.build(tables.map(({ name }) => name))
    await tell(await checkTables(resources, outcomes, select))
  }
}
