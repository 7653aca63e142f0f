/* Has ClickHouse analyse rendered SQL, without reading a row. */
import { cached } from '../../memo.ts'
import type { PipeNode } from '../datafile/types.ts'
import { renderChain, renderNode, type Link, type Rendering } from '../endpoint/chain.ts'
import { compose } from '../endpoint/compose.ts'
import type { Resources } from '../project/resources.ts'
import type { Answer, QueryFailure, QueryResult } from '../run/types.ts'
import { quoteName, quoteString } from '../sql/lex.ts'

/** Runs a query where the project's tables exist. They need no rows. */
export type Select = (sql: string) => Promise<Answer>

export type Columns = QueryResult['columns']

/** `links` end with the node at fault. */
export type Fault = { failure: QueryFailure; links: Link[] }
/** `links` give the chain's result, in SQL that is quick to analyse again. */
export type Analysis = { columns: Columns; links: Link[] } | Fault

export const isFailure = (answer: Answer): answer is QueryFailure => 'error' in answer

/** ClickHouse resolves every name and type in this, and reads no rows for it. */
export const selectNoRows = (sql: string, columns = '*') => `SELECT ${columns} FROM (\n${sql}\n) LIMIT 0`

export const withoutRows = (links: Link[], columns?: string) => selectNoRows(compose(links).sql, columns)

const emptyTables = new WeakMap<Columns, Rendering>()

/** A node that has these columns and reads nothing. */
function emptyTable(node: PipeNode, columns: Columns): Rendering {
  return cached(emptyTables, columns, () => {
    const structure = columns.map(({ name, type }) => `${quoteName(name)} ${type}`).join()
    const sql = `SELECT * FROM null(${quoteString(structure)})`
    return renderNode({ ...node, sql, templated: false }, {}, {})
  })
}

/** The nodes of one rendered chain, and queries for parts of it. */
class ChainAnalyser {
  readonly #resources: Resources
  readonly #links: Link[]
  readonly #select: Select

  constructor(resources: Resources, links: Link[], select: Select) {
    this.#resources = resources
    this.#links = links
    this.#select = select
  }

  /** One node, after the nodes that it reads. */
  async #analyse(last: Link, standIns?: Map<PipeNode, Rendering>): Promise<Analysis> {
    const { links } = renderChain(this.#resources, last, (node) => {
      const { trace, parsed } = standIns?.get(node) ?? this.#links.find((link) => link.node === node)!
      return { trace, parsed }
    })
    const answer = await this.#select(withoutRows(links))
    return isFailure(answer) ? { failure: answer, links } : { columns: answer.columns, links }
  }

  /**
   * To its readers, a pipe that has passed is an empty table with the same columns. So ClickHouse analyses it once,
   * and not again inside each query that reads it.
   */
  async pipeByPipe(): Promise<Analysis> {
    const passed = new Map<PipeNode, Rendering>()
    const outputs = this.#links.slice(0, -1).filter(({ pipe, index }) => index === pipe.outputIndex)
    for (const link of outputs) {
      const analysis = await this.#analyse(link, passed)
      if ('failure' in analysis) return analysis
      passed.set(link.node, emptyTable(link.node, analysis.columns))
    }
    return this.#analyse(this.#links.at(-1)!, passed)
  }

  /** ClickHouse sees one statement, so the node at fault is the first that fails in the same way on its own. */
  async asWritten(): Promise<Analysis> {
    const whole = await this.#analyse(this.#links.at(-1)!)
    if (!('failure' in whole)) return whole
    for (const link of this.#links.slice(0, -1)) {
      const part = await this.#analyse(link)
      if ('failure' in part && part.failure.code === whole.failure.code) return part
    }
    return whole
  }
}

/** An empty table has no constants, which some functions need. So only the SQL as it is written counts as failing. */
export async function analyseChain(resources: Resources, links: Link[], select: Select): Promise<Analysis> {
  const analyser = new ChainAnalyser(resources, links, select)
  const quick = await analyser.pipeByPipe()
  return 'failure' in quick ? analyser.asWritten() : quick
}
