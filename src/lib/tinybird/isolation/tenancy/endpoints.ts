import { warning, type Finding } from '../../../finding.ts'
import { listOf } from '../../../text/wording.ts'
import type { Pipe } from '../../datafile/types.ts'
import { parameterNames, reachableFrom } from '../../project/parameters.ts'
import { outputOf, type Resources } from '../../project/resources.ts'
import type { EndpointAudit } from '../audit.ts'
import type { Cause } from '../cause.ts'
import { unknown } from '../causes/verdicts.ts'
import type { Tenancy } from '../tenants.ts'
import { ComparisonFinder, type ComparedColumn } from './comparisons.ts'
import { NOT_A_LOOKUP_TABLE } from './lookup.ts'
import { lookAlikeOf } from './names.ts'
import { keyName } from './suspects.ts'
import { tablesReadBy } from './tables.ts'

/** The caller's parameter that the pipe filters the tenant column of `param` by. */
function filtersInPlaceOf(param: string, others: string[], pipe: Pipe, resources: Resources, tenancy: Tenancy) {
  const finder = new ComparisonFinder(resources, reachableFrom(resources, [outputOf(pipe)]))
  function isTenantFilter({ column, tables, strength, excludes }: ComparedColumn): boolean {
    if (!column || excludes || strength === 'unclear') return false
    const sources = tables.flatMap((table) => tenancy.sources.get(table) ?? [])
    // Where several columns were inferred, it isn't clear which one names the tenant.
    const rules = sources.flatMap(({ rules, basis }) =>
      rules.filter(({ columns }) => basis === 'chosen' || columns.length === 1),
    )
    return rules.some(({ columns, params }) => params.includes(param) && columns.includes(column))
  }
  return others.find((other) => finder.comparedWith(other).some(isTenantFilter))
}

/** The pipe takes the tenant under another name than the one that the token fixes. */
function otherName(used: string[], pipe: Pipe, resources: Resources, tenancy: Tenancy): Cause | undefined {
  const others = used.filter((name) => !tenancy.params.includes(name))
  for (const param of tenancy.params.filter((name) => !used.includes(name))) {
    const other = filtersInPlaceOf(param, others, pipe, resources, tenancy) ?? lookAlikeOf(param, others)
    if (!other) continue
    return {
      code: 'look-alike-param',
      message: `The pipe takes ${other}, which the caller chooses; the token fixes ${param}.`,
      fix: `Rename ${other} to ${param} in the pipe, or have the token fix ${other}.`,
    }
  }
  return undefined
}

/** Nothing speaks against the endpoint, or only that a table may not be shared. A broader cause says more than that. */
export const isOtherwiseIsolated = ({ verdict, code }: EndpointAudit) =>
  verdict === 'isolated' || code === NOT_A_LOOKUP_TABLE

/** A column that is merely compared with a fixed parameter is a weaker ground than a name, and so is a parent's id. */
export function assumptionsOf(pipe: Pipe, resources: Resources, tenancy: Tenancy): string[] {
  const sources = tablesReadBy(resources, pipe).flatMap((name) => tenancy.sources.get(name) ?? [])
  const compared = sources
    .filter(({ basis }) => basis === 'compared with a fixed parameter')
    .flatMap(({ name, rules }) => rules.flatMap(({ columns }) => columns.map((column) => `${name}.${column}`)))
  const ids = new Set(sources.flatMap(({ keys = [] }) => keys.map(keyName)))
  const assumptions: string[] = []
  if (compared.length > 0)
    assumptions.push(`The tenant is taken to be in ${listOf(compared)}, going by what the pipes compare.`)
  if (ids.size > 0) assumptions.push(`No two tenants are taken to have the same ${[...ids].join(' or ')}.`)
  return assumptions
}

/** Where no fixed parameter is used, only the user can say that all tenants may see the result. */
function withoutFixedParam(endpoint: EndpointAudit, pipe: Pipe, resources: Resources, tenancy: Tenancy): EndpointAudit {
  const tables = tablesReadBy(resources, pipe)
  const unshared = tables.filter((name) => !tenancy.isShared(name))
  if (unshared.length === 0) {
    const reason = tables.length > 0 ? `It reads only ${listOf(tables)}, declared shared.` : 'It reads no data source.'
    return { ...endpoint, reason }
  }
  const params = tenancy.params.join(' or ')
  const hasTenantColumn = unshared.some((name) => tenancy.sources.get(name)?.rules.length)
  return unknown(pipe, {
    code: 'fixed-param-unused',
    message: `It never uses ${params}, so every tenant gets the same rows of ${listOf(unshared)}.`,
    fix: `Filter by ${params}, or declare ${listOf(unshared)} shared.`,
    ...(!hasTenantColumn && { answer: { shared: unshared } }),
  })
}

/** Adds to an endpoint's verdict what its parameters say. */
export function withTenancy(found: EndpointAudit, pipe: Pipe, resources: Resources, tenancy: Tenancy): EndpointAudit {
  const { params } = tenancy
  const used = parameterNames(resources, pipe)
  const isUnfixed = params.length > 0 && !params.some((param) => used.includes(param))
  const endpoint = isOtherwiseIsolated(found) && isUnfixed ? withoutFixedParam(found, pipe, resources, tenancy) : found
  if (endpoint.verdict === 'isolated') return endpoint

  // With another fixed parameter in use, another name is the cause only if the leaking read wants the unused one.
  const mayBeMisnamed = isUnfixed || endpoint.read?.params.every((param) => !used.includes(param))
  const cause = mayBeMisnamed && !pipe.broken && otherName(used, pipe, resources, tenancy)
  if (!cause) return endpoint
  return {
    ...endpoint,
    reason: `${endpoint.reason} ${cause.message}`,
    code: cause.code,
    fix: cause.fix,
    answer: undefined,
  }
}

/** An exemption that is not needed would hide the endpoint's next leak. */
export function staleExemptions(resources: Resources, endpoints: EndpointAudit[]): Finding[] {
  const isolated = new Set(endpoints.filter(({ verdict }) => verdict === 'isolated').map(({ pipe }) => pipe))
  return (resources.declarations?.entries ?? [])
    .filter(({ section, name }) => section === 'crossTenant' && isolated.has(resources.nameOf(name)))
    .map(({ name, location }) => ({
      ...warning(
        'declaration-unused',
        `${name} is declared to cross tenants, but is isolated.`,
        'Remove it, or a later leak there will pass.',
      ),
      location,
    }))
}
