import { isError } from '../../finding.ts'
import { grantFor, type Grant } from '../endpoint/authorize.ts'
import { withProjectNames } from '../endpoint/versions.ts'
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
