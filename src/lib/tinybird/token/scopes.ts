import { cached } from '../../memo.ts'
import { isObject, textOf, type JsonObject } from '../../text/json.ts'

export interface Scope {
  type: string
  /** A name, or an id. */
  resource?: string
  fixedParams?: JsonObject
  filter?: string
}

export const JWT_SCOPE_TYPES = ['PIPES:READ', 'DATASOURCES:READ', 'DATASOURCES:APPEND']
export const READ_ALL = 'WORKSPACE:READ_ALL'
/** The scopes of static tokens that name no resource. */
export const WIDE_SCOPE_TYPES = [
  'ADMIN',
  'ADMIN_USER',
  'TOKENS',
  'DATASOURCES:CREATE',
  'PIPES:CREATE',
  READ_ALL,
  'ORG_DATASOURCES:READ',
]

/** Tinybird resolves ids on its server, so an id cannot be matched with a file. */
export const isResourceId = (resource: string) =>
  /^(?:t_[\da-f]{32}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/.test(resource)

export function scopesOf({ scopes }: JsonObject): Scope[] {
  if (!Array.isArray(scopes)) return []
  return scopes.filter(isObject).map((scope) => ({
    type: textOf(scope.type) ?? '',
    resource: textOf(scope.resource),
    fixedParams: isObject(scope.fixed_params) ? scope.fixed_params : undefined,
    filter: textOf(scope.filter),
  }))
}

/** Each parameter that a pipe's scope fixes, with the different values that it is given. */
export function fixedValuesOf(scopes: Scope[]): Map<string, unknown[]> {
  const byName = new Map<string, Map<string, unknown>>()
  for (const { fixedParams = {} } of scopes.filter(({ type }) => type === 'PIPES:READ')) {
    for (const [name, value] of Object.entries(fixedParams))
      cached(byName, name, () => new Map()).set(JSON.stringify(value), value)
  }
  return new Map([...byName].map(([name, values]) => [name, [...values.values()]]))
}

/** In words, which requests share this token's rate limit. */
export function describeRateLimit({ limits, name }: JsonObject): string | undefined {
  const rps = isObject(limits) ? limits.rps : undefined
  if (typeof rps !== 'number') return undefined
  if (rps <= 0) return 'No rate limit: rps is zero or less'
  return `429 above ${rps} requests a second, counted over all tokens named ${JSON.stringify(name)}`
}
