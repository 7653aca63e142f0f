import { isError } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import { grantFor, type Grant } from '../endpoint/authorize.ts'
import type { Params } from '../endpoint/chain.ts'
import { fixedSteps } from '../endpoint/steps.ts'
import { withProjectNames } from '../endpoint/versions.ts'
import { parameterNames } from '../project/parameters.ts'
import type { Resources } from '../project/resources.ts'
import { Refusal } from './api.ts'
import type { Caller } from './tokens.ts'

export const isAdmin = ({ scopes }: Caller) => scopes.some(({ type }) => type === 'ADMIN')

export function requireAdmin(caller: Caller, action: string) {
  if (!isAdmin(caller)) throw new Refusal(403, `Not enough permissions to ${action}.`, { fix: 'Use the admin token.' })
}

export function requireDatasource(resources: Resources, caller: Caller, name: string, permission: 'READ' | 'APPEND') {
  const needed = `DATASOURCES:${permission}`
  const hasScope = caller.scopes.some(
    ({ type, resource = '' }) => type === needed && resources.nameOf(resource) === name,
  )
  if (hasScope || isAdmin(caller)) return
  const fix = caller.claims
    ? `Add ${JSON.stringify({ type: needed, resource: name })} to the JWT's scopes.`
    : `Add a TOKEN line with ${permission} for this token to ${name}.`
  throw new Refusal(403, `Not enough permissions for datasource '${name}'. The token needs ${needed}.`, { fix })
}

/** Gives what the caller's scope for the pipe fixes and filters. */
export function requirePipe(resources: Resources, caller: Caller, name: string): Grant {
  const grant = grantFor(withProjectNames(resources, caller), name)
  const problem = grant.steps.flatMap(({ findings }) => findings).find(isError)
  if (!problem) return grant
  const fix = caller.claims ? problem.fix : `Add a TOKEN line with READ for this token to ${name}.`
  throw new Refusal(403, problem.message, { fix })
}

/** Where a token seems to restrict the pipe and doesn't. Such a call succeeds, with other tenants' rows. */
export function looseRestrictions(resources: Resources, pipe: Pipe, { report }: Caller, fixed: Params): string[] {
  const parameters = () => parameterNames(resources, pipe)
  const misspelt = report?.findings.filter(({ code }) => code === 'scope-field-unknown') ?? []
  const unread = fixedSteps(fixed, {}, parameters).flatMap(({ findings }) => findings)
  return [...misspelt, ...unread].map(({ message, fix = '' }) => `${message} ${fix}`.trim())
}
