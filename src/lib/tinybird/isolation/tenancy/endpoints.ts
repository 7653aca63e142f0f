import { warning, type Finding } from '../../../finding.ts'
import { listOf } from '../../../text/wording.ts'
import type { Pipe } from '../../datafile/types.ts'
import { pipeParameters } from '../../project/parameters.ts'
import type { Resources } from '../../project/resources.ts'
import type { EndpointAudit } from '../audit.ts'
import { unknown } from '../causes/verdicts.ts'
import { doubt, type Doubt } from '../doubt.ts'
import type { Tenancy } from '../tenants.ts'
import { lookAlikeOf } from './names.ts'
import { keyName } from './suspects.ts'
import { tablesReadBy } from './tables.ts'

function lookAlike(used: string[], fixed: string[]): Doubt | undefined {
  const others = used.filter((name) => !fixed.includes(name))
  for (const param of fixed.filter((name) => !used.includes(name))) {
    const other = lookAlikeOf(param, others)
    if (!other) continue
    const message = `The pipe takes ${other}, which the caller chooses; the token fixes ${param}.`
    return doubt(
      'look-alike-param',
      message,
      `Rename ${other} to ${param} in the pipe, or have the token fix ${other}.`,
    )
  }
  return undefined
}

/** A column that is merely compared with a fixed parameter is a weaker ground than a name, and so is a parent's id. */
export function assumptionsOf(pipe: Pipe, resources: Resources, tenancy: Tenancy): string[] {
  const sources = tablesReadBy(resources, pipe).flatMap((name) => tenancy.sources.get(name) ?? [])
  const compared = sources
    .filter(({ basis }) => basis === 'compared with a fixed parameter')
    .flatMap(({ name, rules }) => rules.flatMap(({ columns }) => columns.map((column) => `${name}.${column}`)))
  const ids = new Set(sources.flatMap(({ keys = [] }) => keys.map(keyName)))
  return [
    ...(compared.length > 0
      ? [`The tenant is taken to be in ${listOf(compared)}, going by what the pipes compare.`]
      : []),
    ...(ids.size > 0 ? [`No two tenants are taken to have the same ${[...ids].join(' or ')}.`] : []),
  ]
}

/** Where no fixed parameter is used, only the user can say that all tenants may see the result. */
function withoutFixedParam(endpoint: EndpointAudit, pipe: Pipe, resources: Resources, tenancy: Tenancy): EndpointAudit {
  const tables = tablesReadBy(resources, pipe)
  const open = tables.filter((name) => !tenancy.isShared(name))
  if (open.length === 0) {
    const reason = tables.length > 0 ? `It reads only ${listOf(tables)}, declared shared.` : 'It reads no data source.'
    return { ...endpoint, reason }
  }
  const params = tenancy.params.join(' or ')
  const cause = doubt(
    'fixed-param-unused',
    `It never uses ${params}, so every tenant gets the same rows of ${listOf(open)}.`,
    `Filter by ${params}, or declare ${listOf(open)} shared.`,
    open.some((name) => tenancy.sources.get(name)?.rules.length) ? undefined : { shared: open },
  )
  return unknown(pipe, cause)
}

/** Adds to an endpoint's verdict what its parameters say. */
export function withTenancy(found: EndpointAudit, pipe: Pipe, resources: Resources, tenancy: Tenancy): EndpointAudit {
  const { params } = tenancy
  const used = pipeParameters(resources, pipe).map(({ name }) => name)
  const isUnfixed = params.length > 0 && !params.some((param) => used.includes(param))
  const endpoint =
    found.verdict === 'isolated' && isUnfixed ? withoutFixedParam(found, pipe, resources, tenancy) : found
  if (endpoint.verdict === 'isolated') return endpoint

  // With another fixed parameter in use, a look-alike is the cause only if the leaking read wants the unused one.
  const isSuspect = isUnfixed || endpoint.read?.params.every((param) => !used.includes(param))
  const alike = isSuspect && !pipe.broken && lookAlike(used, params)
  if (!alike) return endpoint
  return {
    ...endpoint,
    reason: `${endpoint.reason} ${alike.message}`,
    code: alike.code,
    fix: alike.fix,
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
