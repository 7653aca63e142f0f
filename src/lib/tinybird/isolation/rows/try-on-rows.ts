import { listOf } from '../../../text/wording.ts'
import type { Params } from '../../endpoint/chain.ts'
import type { Resources } from '../../project/resources.ts'
import type { Engine } from '../../run/engine.ts'
import { tablesNamedIn, tablesUsedBy, withSources } from '../../run/needs.ts'
import type { Step } from '../../run/types.ts'
import type { Audit, AuditOptions, EndpointAudit } from '../audit.ts'
import type { TenantSource } from '../tenants.ts'
import { compareOnRows, type Comparison } from './compare.ts'
import { requestsToTry, type TrialRequest } from './requests.ts'
import { guessedColumns, TwoTenants, type Layout } from './two-tenants.ts'

export interface RowsOptions extends Pick<AuditOptions, 'fixedParams' | 'signal'> {
  /** In milliseconds. Rows are of the four weeks before it. */
  now?: number
  seed?: number
}

export interface DifferingRow {
  /** Each as JSON text. */
  values: string[]
  /** `added` is in the result only with the other tenant's rows, `removed` only without them. */
  change: 'added' | 'removed'
  /** It shows a value that only the other tenant has. */
  isOthers: boolean
}

export interface RowsTrial {
  /** The result changed when the other tenant's rows were added. */
  isSeen: boolean
  /** How many requests were compared. */
  tried: number
  /** Why none could be. */
  problem?: string
  tenants: { own: string; other: string }
  /** The request that showed the difference, with the fixed parameters. */
  params?: Params
  columns?: string[]
  /** The first few, the other tenant's first. */
  differing?: DifferingRow[]
  differingCount?: number
  /** Columns, as `table.column`, that were only guessed to name the tenant. The verdict then stays as it was. */
  guessed?: string[]
}

const MAX_ROWS_SHOWN = 20

function trialOf({ tried, problem, seen }: Comparison, tenants: TwoTenants): RowsTrial {
  const trial = { isSeen: seen !== undefined, tried, tenants: { own: tenants.own, other: tenants.other } }
  if (!seen) return tried > 0 ? trial : { ...trial, problem }
  const differing = [
    ...seen.added.map((values): DifferingRow => ({
      values,
      change: 'added',
      isOthers: values.some((value) => tenants.isOthers(value)),
    })),
    ...seen.removed.map((values): DifferingRow => ({ values, change: 'removed', isOthers: false })),
  ].sort((a, b) => Number(b.isOthers) - Number(a.isOthers))
  const shown = (change: string) => differing.filter((row) => row.change === change).slice(0, MAX_ROWS_SHOWN / 2)
  return {
    ...trial,
    params: seen.request.params,
    columns: seen.columns,
    differing: [...shown('added'), ...shown('removed')],
    differingCount: differing.length,
  }
}

function withTrial(endpoint: EndpointAudit, rows: RowsTrial, fixedParams: string[]): EndpointAudit {
  if (!rows.isSeen || endpoint.verdict === 'leaks') return { ...endpoint, rows }
  const change = "result changes when another tenant's rows are added."
  if (rows.guessed) {
    const reason = `${endpoint.reason} If the tenant is in ${listOf(rows.guessed)}, it leaks: its ${change}`
    return { ...endpoint, reason, rows }
  }
  const isProved = endpoint.verdict === 'isolated'
  return {
    ...endpoint,
    verdict: 'leaks',
    reason: isProved ? `Its ${change}` : `Its ${change} ${endpoint.reason}`,
    code: 'seen-on-rows',
    fix: endpoint.fix ?? 'Filter each read by the tenant, and match the tenant in each join.',
    answer: undefined,
    params: Object.fromEntries(Object.entries(rows.params!).filter(([name]) => !fixedParams.includes(name))),
    rows,
  }
}

/** Gives the tables that requests read, through views and copies too. */
function tablesReader(steps: Step[]): (requests: TrialRequest[]) => Set<string> {
  const uses = steps.map((step) => tablesUsedBy(step, steps))
  return (requests) =>
    withSources(
      requests.flatMap(({ sql }) => tablesNamedIn(sql, steps)),
      uses,
    )
}

interface Trying {
  resources: Resources
  sources: TenantSource[]
  fixedParams: string[]
  now: number
  seed?: number
  engines: Engine[]
  beforeQuery(share: number): void
}

interface Plan extends Comparison {
  /** The requests to try if the first show nothing. */
  others(): TrialRequest[]
  /** Every table that its requests have read. */
  read: Set<string>
}

async function tryAll(trying: Trying, endpoints: EndpointAudit[], layout: Layout): Promise<RowsTrial[]> {
  const { resources, sources, fixedParams, now, seed, engines, beforeQuery } = trying
  const tenants = new TwoTenants(resources, sources, { fixedParams, now, seed, ...layout })
  const tablesReadBy = tablesReader(tenants.together)
  const guesses = layout.isGuessing ? sources.filter((source) => guessedColumns(source).length > 0) : []
  const tablesOfTenants = layout.isGuessing ? guesses.map(({ name }) => name) : tenants.tables

  /** Requests are worth running only if they read a table in which the tenants differ. */
  function assign(plan: Plan, requests: TrialRequest[]) {
    for (const table of tablesReadBy(requests)) plan.read.add(table)
    plan.requests = tablesOfTenants.some((table) => plan.read.has(table)) ? requests : []
  }

  function planOf(endpoint: EndpointAudit): Plan {
    const isKnownLeak = endpoint.verdict === 'leaks'
    const plan: Plan = { requests: [], others: () => [], read: new Set(), isKnownLeak, tried: 0 }
    const pipe = resources.pipes.get(endpoint.pipe)!
    if (pipe.broken || !pipe.nodes[pipe.outputIndex]) return { ...plan, problem: 'Its file has an error.' }
    const { likeliest, others, failure } = requestsToTry(resources, pipe, endpoint, tenants, fixedParams)
    if (likeliest.length === 0) return { ...plan, problem: failure ?? 'We found no request that it accepts.' }
    assign(plan, likeliest)
    return { ...plan, others }
  }

  const plans = endpoints.map(planOf)
  await compareOnRows(engines, tenants, plans, beforeQuery)
  const unseen = plans.filter(({ seen }) => !seen)
  for (const plan of unseen) assign(plan, plan.others())
  await compareOnRows(engines, tenants, unseen, beforeQuery)

  return plans.map((plan) => {
    plan.problem ??= "It reads no data source that could be given two tenants' rows."
    const guessed = guesses
      .filter(({ name }) => plan.read.has(name))
      .flatMap((source) => guessedColumns(source).map((column) => `${source.name}.${column}`))
    return { ...trialOf(plan, tenants), ...(layout.isGuessing && { guessed }) }
  })
}

/** Runs each endpoint for one generated tenant, with and without another's rows. A difference is a leak; none proves nothing. */
export async function tryOnRows(
  resources: Resources,
  audit: Audit,
  { fixedParams = resources.declarations?.fixedParams ?? [], now = Date.now(), seed, signal }: RowsOptions,
  engines: Engine | Engine[],
  onProgress?: (done: number, total: number) => void,
): Promise<Audit> {
  const total = audit.endpoints.length
  let done = 0
  function beforeQuery(share: number) {
    signal?.throwIfAborted()
    done = Math.max(done, Math.floor(share * total))
    onProgress?.(done, total)
  }
  const trying = { resources, sources: audit.sources, fixedParams, now, seed, engines: [engines].flat(), beforeQuery }
  const trials = await tryAll(trying, audit.endpoints, {})

  async function tryAgain(verdicts: EndpointAudit['verdict'][], layout: Layout) {
    const open = audit.endpoints.filter(({ verdict }, i) => verdicts.includes(verdict) && !trials[i]!.isSeen)
    if (open.length === 0) return
    for (const [i, trial] of (await tryAll(trying, open, layout)).entries()) {
      if (trial.isSeen) trials[audit.endpoints.indexOf(open[i]!)] = trial
    }
  }
  await tryAgain(['leaks', 'unknown'], { isSparse: true })
  // So far, sources that only probably hold tenants had the same rows in both, so that no leak rests on a guess.
  const hasGuesses = audit.sources.some((source) => guessedColumns(source).length > 0)
  if (hasGuesses) await tryAgain(['unknown'], { isGuessing: true })
  onProgress?.(total, total)

  const purposes = new Map(Object.entries(resources.declarations?.crossTenant ?? {}))
  const endpoints = audit.endpoints.map((endpoint, i) => {
    const tried = withTrial(endpoint, trials[i]!, fixedParams)
    const purpose = tried.verdict === 'leaks' ? purposes.get(tried.pipe) : undefined
    return purpose === undefined ? tried : { ...tried, purpose }
  })
  return { ...audit, endpoints }
}
