import type { Pipe } from '../../datafile/types.ts'
import type { Params } from '../../endpoint/chain.ts'
import { compose } from '../../endpoint/compose.ts'
import { outputOf, type Resources } from '../../project/resources.ts'
import { coveringRequests } from '../../requests/covering-requests.ts'
import { RequestFinder } from '../../requests/request-finder.ts'
import { firstValues, requestsFrom } from '../../samples/fill.ts'
import type { Offer } from '../../samples/offers.ts'
import type { EndpointAudit } from '../audit.ts'
import type { TwoTenants } from './two-tenants.ts'

export interface TrialRequest {
  /** With the fixed parameters. */
  params: Params
  sql: string
}

export interface TrialRequests {
  /** For a leak that the audit found, its own request with real values. Otherwise all. */
  likeliest: TrialRequest[]
  /** Worked out on need, since the likeliest mostly show the leak. */
  others(): TrialRequest[]
  /** Why there are none. */
  failure?: string
}

/** Besides those that take the branches. A proved endpoint gets fewer. */
const MAX_VARIATIONS = { isolated: 6, leaks: 60, unknown: 60 }

const mapValues = (params: Params, change: (name: string, value: unknown) => unknown): Params =>
  Object.fromEntries(Object.entries(params).map(([name, value]) => [name, change(name, value)]))

/** A request with all its values replaced at once: by the caller's, and by the other tenant's name or keys. */
function withRealValues(start: Params, offers: Offer[], other: string): Params[] {
  const offerOf = (name: string) => offers.find((offer) => offer.name === name)
  const real = mapValues(start, (name, value) => offerOf(name)?.values[0] ?? value)
  const namingTenant = offers.filter(({ values }) => values.includes(other))
  return [
    real,
    { ...real, ...Object.fromEntries(namingTenant.map(({ name }) => [name, other])) },
    // Only the other tenant has the last entity, so even a lookup with LIMIT 1 can't pick the caller's row.
    mapValues(start, (name, value) => offerOf(name)?.last ?? offerOf(name)?.values[0] ?? value),
    mapValues(start, () => other),
  ]
}

/** Each request with real values: all of them at once, then one parameter at a time. */
function* variationsOf(starts: Params[], offers: Offer[], other: string): Generator<Params> {
  for (const start of starts) yield* withRealValues(start, offers, other)
  yield* requestsFrom(offers)
  for (const start of starts) {
    for (const { name, values, kind } of offers) {
      const tries = kind === 'time' ? [other] : [other, ...values.slice(0, 2), ...values.slice(-1), '1']
      for (const value of tries) yield { ...start, [name]: value }
    }
  }
}

/** Requests with different SQL: the audit's own, those that take every branch, and both with values that the rows have. */
export function requestsToTry(
  resources: Resources,
  pipe: Pipe,
  { verdict, params: leaking }: EndpointAudit,
  tenants: TwoTenants,
  fixedParams: string[],
): TrialRequests {
  const all = tenants.samples.offers(pipe)
  const fixedValue = (name: string) =>
    tenants.params.has(name) ? tenants.own : (all.find((offer) => offer.name === name)?.values[0] ?? tenants.own)
  const pinned = Object.fromEntries(fixedParams.map((name) => [name, fixedValue(name)]))
  const offers = all.filter(({ name }) => !fixedParams.includes(name))
  const needed = firstValues(offers.filter(({ isNeeded }) => isNeeded))
  const finder = new RequestFinder(resources, outputOf(pipe), { preferred: firstValues(offers), pinned })

  const seen = new Set<string>()
  /** Up to `most` of these that render, and give SQL that none has given before. */
  function newAmong(candidates: Iterable<Params>, most = Infinity): TrialRequest[] {
    const requests: TrialRequest[] = []
    for (const candidate of candidates) {
      if (requests.length === most) break
      const { params, chain } = finder.render(candidate)
      const sql = chain.failure ? undefined : compose(chain.links).sql
      if (sql === undefined || seen.has(sql)) continue
      seen.add(sql)
      requests.push({ params, sql })
    }
    return requests
  }

  const audited = leaking ? [{ ...needed, ...leaking }] : []
  function covering(): TrialRequest[] {
    const { combined, separate } = coveringRequests(finder)
    const ofBranches = (verdict === 'isolated' ? combined : separate).map(({ params }) => ({ ...needed, ...params }))
    const starts = [...audited, ...ofBranches]
    return [...newAmong(starts), ...newAmong(variationsOf(starts, offers, tenants.other), MAX_VARIATIONS[verdict])]
  }

  const ofLeak = newAmong(audited.flatMap((start) => [start, ...withRealValues(start, offers, tenants.other)]))
  if (ofLeak.length > 0) return { likeliest: ofLeak, others: covering }
  return { likeliest: covering(), others: () => [], failure: finder.failure?.cause }
}
