import { coveringRequests } from '../../requests/covering-requests.ts'
import type { Pipe } from '../../datafile/types.ts'
import { plainRenderer } from '../../endpoint/call.ts'
import { renderChain, type Params } from '../../endpoint/chain.ts'
import { compose } from '../../endpoint/compose.ts'
import { outputOf, type Resources } from '../../project/resources.ts'
import { firstValues, requestsFrom } from '../../samples/fill.ts'
import type { Offer } from '../../samples/offers.ts'
import type { EndpointAudit } from '../audit.ts'
import type { TwoTenants } from './two-tenants.ts'

export interface TrialRequest {
  /** With the fixed parameters. */
  params: Params
  sql: string
}

/** Besides those that take the branches. A proved endpoint gets fewer. */
const MAX_VARIATIONS = { isolated: 6, leaks: 60, unknown: 60 }

const mapValues = (params: Params, change: (name: string, value: unknown) => unknown): Params =>
  Object.fromEntries(Object.entries(params).map(([name, value]) => [name, change(name, value)]))

/** Each request with real values: all of them at once, then one parameter at a time. */
function* variationsOf(starts: Params[], offers: Offer[], preferred: Params, other: string): Generator<Params> {
  for (const start of starts) {
    yield mapValues(start, (name, value) => (Object.hasOwn(preferred, name) ? preferred[name] : value))
    yield mapValues(start, () => other)
  }
  yield* requestsFrom(offers)
  for (const start of starts)
    for (const { name, values, kind } of offers) {
      const tries = kind === 'time' ? [other] : [other, ...values.slice(0, 2), ...values.slice(-1), '1']
      for (const value of tries) yield { ...start, [name]: value }
    }
}

/** Requests with different SQL: the audit's own, those that take every branch, and both with values that the rows have. */
export function requestsToTry(
  resources: Resources,
  pipe: Pipe,
  endpoint: EndpointAudit,
  tenants: TwoTenants,
  fixedParams: string[],
): { requests: TrialRequest[]; failure?: string } {
  const all = tenants.samples.offers(pipe)
  const fixedValue = (name: string) =>
    tenants.params.has(name) ? tenants.own : (all.find((offer) => offer.name === name)?.values[0] ?? tenants.own)
  const pinned = Object.fromEntries(fixedParams.map((name) => [name, fixedValue(name)]))
  const offers = all.filter(({ name }) => !fixedParams.includes(name))
  const preferred = firstValues(offers)
  const needed = firstValues(offers.filter(({ isNeeded }) => isNeeded))
  const coverage = coveringRequests(resources, pipe, { preferred, pinned, isSeparate: endpoint.verdict !== 'isolated' })
  const starts = [endpoint.params ?? [], coverage.requests.map(({ params }) => params)]
    .flat()
    .map((params) => ({ ...needed, ...params }))

  const bySql = new Map<string, TrialRequest>()
  function add(sent: Params) {
    const params = { ...sent, ...pinned }
    const { links, failure } = renderChain(resources, outputOf(pipe), plainRenderer(resources)(params))
    const sql = failure ? undefined : compose(links).sql
    if (sql && !bySql.has(sql)) bySql.set(sql, { params, sql })
  }
  starts.forEach(add)
  const most = bySql.size + MAX_VARIATIONS[endpoint.verdict]
  for (const params of variationsOf(starts, offers, preferred, tenants.other)) {
    if (bySql.size >= most) break
    add(params)
  }
  return { requests: [...bySql.values()], failure: coverage.failure?.cause }
}
