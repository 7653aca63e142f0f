import type { Finding, Location } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import { reachableFrom } from '../project/parameters.ts'
import { isEndpoint, outputOf, type Resources } from '../project/resources.ts'
import { runQuery, type Engine } from '../run/engine.ts'
import { planFor } from '../run/plan.ts'
import type { Answer } from '../run/types.ts'
import { checkPipe, type PipeReport } from './check-pipe.ts'
import { notChecked } from './faults.ts'
import type { Select } from './query.ts'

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

const keyOf = (location?: Location) => `${location?.file}:${location?.range.from}`

/** A fault that many requests or pipes reach is reported with the first. A branch needs only one pipe to take it. */
function findingsOf(reports: PipeReport[]): Finding[] {
  const reached = new Set(reports.flatMap((report) => report.reached.map(keyOf)))
  const unreached = reports.flatMap((report) => report.unreached).filter((tag) => !reached.has(keyOf(tag)))
  const findings = [
    ...reports.flatMap((report) => report.findings),
    ...unreached.map((tag) => notChecked(tag, 'no request was found that takes this branch.')),
  ]
  const faults = new Map<string, Finding>()
  for (const finding of findings) {
    const { code, location, message } = finding
    const subject = message.replace(/ Maybe you meant.*/s, '')
    const key = JSON.stringify([code, keyOf(location), subject])
    if (!faults.has(key)) faults.set(key, finding)
  }
  return [...faults.values()]
}

const tablesOf = (resources: Resources) => planFor(resources).definitions.filter(({ kind }) => kind === 'table')

/** Checks a whole project, on an engine that has nothing else to do. */
export async function checkSql(resources: Resources, engine: Engine): Promise<Finding[]> {
  const tables = tablesOf(resources)
  const select = remembering((sql) => runQuery(engine, tables, sql, 1), new Map())
  const reports: PipeReport[] = []
  for (const pipe of pipesToCheck(resources)) reports.push(await checkPipe(resources, pipe, select))
  return findingsOf(reports)
}

export interface SqlProgress {
  findings: Finding[]
  done: number
  total: number
}

const MAX_ANSWERS = 2000

/** Checks a project that is being edited. A pipe is checked again only when a table, or a node that it reads, has changed. */
export class SqlChecker {
  #tables = ''
  #answers = new Map<string, Answer>()
  #reports = new WeakMap<Pipe, { nodes: unknown[]; report: PipeReport }>()

  /** Starts with the pipe at the path `first`. It ends early if `select` or `onProgress` rejects. */
  async check(
    resources: Resources,
    first: string,
    select: Select,
    onProgress: (progress: SqlProgress) => Promise<void>,
  ) {
    const tables = JSON.stringify(tablesOf(resources))
    if (tables !== this.#tables) this.#reports = new WeakMap()
    if (tables !== this.#tables || this.#answers.size > MAX_ANSWERS) this.#answers = new Map()
    this.#tables = tables
    const [known, selectOnce] = [this.#reports, remembering(select, this.#answers)]
    const pipes = pipesToCheck(resources).sort((a, b) => Number(b.path === first) - Number(a.path === first))
    const entries = pipes.map((pipe) => {
      const nodes = reachableFrom(resources, [outputOf(pipe)]).map(({ pipe, index }) => pipe.nodes[index])
      const last = known.get(pipe)
      const isSame = last?.nodes.length === nodes.length && nodes.every((node, i) => node === last.nodes[i])
      return { pipe, nodes, report: isSame ? last.report : undefined }
    })
    function tell() {
      const reports = entries.flatMap(({ report }) => report ?? [])
      return onProgress({ findings: findingsOf(reports), done: reports.length, total: entries.length })
    }
    await tell()
    for (const entry of entries.filter(({ report }) => !report)) {
      entry.report = await checkPipe(resources, entry.pipe, selectOnce)
      known.set(entry.pipe, { nodes: entry.nodes, report: entry.report })
      await tell()
    }
  }
}
