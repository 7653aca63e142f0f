import { runQuery, type Engine } from '../../run/engine.ts'
import { tablesNamedIn } from '../../run/needs.ts'
import { canonical, linesOf } from '../../run/row-text.ts'
import { judgeOrder } from '../../run/ties.ts'
import type { QueryResult, Step } from '../../run/types.ts'
import { areSame, differenceOf, steadyColumns } from './difference.ts'
import type { TrialRequest } from './requests.ts'
import type { TwoTenants } from './two-tenants.ts'

const MAX_ROWS = 10_000
/** Differences kept for each endpoint, in case the controls explain some away. */
const MAX_DIFFERENCES = 4
/** A call such as `rand()`, `randNormal(` or `generateUUIDv4()`. */
const RANDOM = /\b(rand(?:32|64|om\w+|[A-Z]\w+)?|generate(?:UUID|ULID|Random|Snowflake)\w*)\s*\(/

/** One endpoint's requests, and what comparing them has shown so far. */
export interface Comparison {
  requests: TrialRequest[]
  /** The audit has found a leak already, so a difference only has to show it. */
  isKnownLeak: boolean
  /** Requests whose results could be compared. */
  tried: number
  /** Why the first of the others could not. */
  problem?: string
  seen?: { request: TrialRequest; columns: string[]; added: string[][]; removed: string[][] }
}

interface Run {
  comparison: Comparison
  request: TrialRequest
  alone: QueryResult
}

interface Difference extends Run {
  together: QueryResult
}

/** Runs requests with and without the other tenant's rows. Each database is built once for all endpoints. */
class Comparer {
  readonly #engine: Engine
  readonly #tenants: TwoTenants
  readonly #beforeQuery: (share: number) => void

  constructor(engine: Engine, tenants: TwoTenants, beforeQuery: (share: number) => void) {
    this.#engine = engine
    this.#tenants = tenants
    this.#beforeQuery = beforeQuery
  }

  /** All at once: a view that is added later needs its rows loaded again. */
  async #buildFor(steps: Step[], requests: TrialRequest[]) {
    const tables = requests.flatMap(({ sql }) => tablesNamedIn(sql, steps))
    if (tables.length > 0) await this.#engine.build(steps, tables)
  }

  async #resultOf(steps: Step[], { comparison, request }: Omit<Run, 'alone'>): Promise<QueryResult | undefined> {
    const answer = await runQuery(this.#engine, steps, request.sql, MAX_ROWS)
    if ('rows' in answer && !answer.isCapped) return answer
    comparison.problem ??= 'error' in answer ? answer.error : `The result has over ${MAX_ROWS} rows.`
    return undefined
  }

  async #runAlone(comparisons: Comparison[]): Promise<Run[]> {
    const requests = comparisons.flatMap(({ requests }) => requests)
    await this.#buildFor(this.#tenants.alone, requests)
    const runs: Run[] = []
    for (const [i, comparison] of comparisons.entries()) {
      for (const request of comparison.requests) {
        this.#beforeQuery((0.45 * i) / comparisons.length)
        const random = RANDOM.exec(request.sql)?.[1]
        if (random) comparison.problem ??= `${random}() gives another result each time.`
        const alone = !random && (await this.#resultOf(this.#tenants.alone, { comparison, request }))
        if (alone) runs.push({ comparison, request, alone })
      }
    }
    return runs
  }

  /** The result with both tenants' rows, if it differs by more than a LIMIT's choice among tied rows. */
  async #differingResult(run: Run): Promise<QueryResult | undefined> {
    const { comparison, request, alone } = run
    const steps = this.#tenants.together
    const { outcomes } = await this.#engine.build(steps, tablesNamedIn(request.sql, steps))
    const failed = outcomes.find(({ problem }) => problem)
    if (failed) comparison.problem ??= `${failed.name} couldn't be built: ${failed.problem}`
    const together = failed ? undefined : await this.#resultOf(steps, run)
    if (!together) return undefined
    comparison.tried++
    if (areSame(alone, together)) return undefined
    if (!/\bLIMIT\b/i.test(request.sql)) return together
    const query = (sql: string) => runQuery(this.#engine, steps, sql, MAX_ROWS)
    const order = await judgeOrder(query, request.sql, together, linesOf(alone).map(canonical))
    return order.kind === 'cut' ? undefined : together
  }

  /** Gives the differences that the order of rows, or the clock, may still explain. */
  async #runTogether(runs: Run[]): Promise<Difference[]> {
    const requests = runs.map(({ request }) => request)
    await this.#buildFor(this.#tenants.together, requests)
    const differences: Difference[] = []
    for (const [i, run] of runs.entries()) {
      const { comparison, alone } = run
      const found = differences.filter((each) => each.comparison === comparison)
      if (comparison.seen || found.length === MAX_DIFFERENCES) continue
      this.#beforeQuery(0.45 + (0.45 * i) / runs.length)
      const together = await this.#differingResult(run)
      if (!together) continue
      // Every row of the caller's came again, so there is nothing for the controls to explain.
      const onlyGainsRows = differenceOf(alone, together).removed.length === 0
      if (comparison.isKnownLeak && onlyGainsRows) markSeen({ ...run, together })
      else differences.push({ ...run, together })
    }
    return differences.filter(({ comparison }) => !comparison.seen)
  }

  /** Controls are the caller's rows in other orders. They run last, so what moves with the clock has moved in them too. */
  async #runControls(differences: Difference[]) {
    if (differences.length === 0) return
    const controls = this.#tenants.controls()
    const results = differences.map((): QueryResult[] => [])
    for (const steps of controls) {
      const requests = differences.map(({ request }) => request)
      await this.#buildFor(steps, requests)
      for (const [i, difference] of differences.entries()) {
        this.#beforeQuery(0.9)
        const result = await this.#resultOf(steps, difference)
        if (result) results[i]!.push(result)
      }
    }
    for (const [i, difference] of differences.entries()) {
      const { alone, together } = difference
      const steady = results[i]!.length === controls.length ? steadyColumns(alone, results[i]!) : undefined
      if (steady && !areSame(alone, together, steady)) markSeen(difference, steady)
    }
  }

  async run(comparisons: Comparison[]) {
    const runs = await this.#runAlone(comparisons)
    const differences = await this.#runTogether(runs)
    await this.#runControls(differences)
  }
}

function markSeen({ comparison, request, alone, together }: Difference, steadyPlaces?: number[]) {
  const columns = alone.columns.map(({ name }) => name)
  comparison.seen ??= { request, columns, ...differenceOf(alone, together, steadyPlaces) }
}

/** Adds to each comparison what its requests show. `beforeQuery` gets the share of the work that is done. */
export async function compareOnRows(
  engines: Engine[],
  tenants: TwoTenants,
  comparisons: Comparison[],
  beforeQuery: (share: number) => void,
) {
  const lengthOf = ({ requests }: Comparison) => requests.reduce((sum, { sql }) => sum + sql.length, 0)
  const shares = engines.map((engine) => ({ engine, length: 0, comparisons: [] as Comparison[] }))
  for (const comparison of comparisons.toSorted((a, b) => lengthOf(b) - lengthOf(a))) {
    const lightest = shares.toSorted((a, b) => a.length - b.length)[0]!
    lightest.comparisons.push(comparison)
    lightest.length += lengthOf(comparison)
  }
  await Promise.all(shares.map((share) => new Comparer(share.engine, tenants, beforeQuery).run(share.comparisons)))
}
