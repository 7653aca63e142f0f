import type { Pipe, PipeNode, Project } from '../datafile/types.ts'
import { error, isError } from '../../finding.ts'
import { Resources, isEndpoint, outputOf } from '../project/resources.ts'
import { parameterNames } from '../project/parameters.ts'
import { closest } from '../../text/wording.ts'
import { check } from '../../jwt/checks/check.ts'
import type { Check } from '../../jwt/verify/types.ts'
import { grantFor, type Credentials, type Grant, type Identity } from './authorize.ts'
import { renderChain, renderNode, type Chain, type Failure, type Params, type Rendering } from './chain.ts'
import { compose } from './compose.ts'
import { filterSteps, fixedSteps, parametersStep, rateLimitSteps, staticFilterSteps } from './steps.ts'
import { withProjectNames } from './versions.ts'

export interface EndpointRequest extends Credentials {
  params?: Params
}

export interface EndpointResult {
  status: number
  /** One statement, with the nodes and pipes that it reads. */
  sql?: string
  error?: string
  /** The first argument of `custom_error()`. */
  body?: unknown
  /** Each step as Tinybird takes it. One with the status `unknown` could change the result. */
  steps: Check[]
}

/** A call with all that the app shows of it. */
export interface Call {
  steps: Check[]
  /** The request's parameters, with the token's fixed ones over them. */
  params: Params
  grant: Grant
  chain: Chain
  failure?: Failure
}

export type Renderer = (params: Params) => (node: PipeNode) => Rendering

export const plainRenderer =
  ({ secrets }: Resources, mode?: 'request' | 'placeholder'): Renderer =>
  (params) =>
  (node) =>
    renderNode(node, params, { secrets, mode })

function refusal(steps: Check[], status: number): Failure | undefined {
  const problem = steps.flatMap(({ findings }) => findings).find(isError)
  if (!problem) return undefined
  const { message, fix = '', action } = problem
  return { status, error: message, cause: `${message} ${fix}`.trim(), action }
}

/** Takes a request through authorization and rendering. It renders even after a 403, so that the app can show both. */
export function traceCall(
  resources: Resources,
  pipe: Pipe,
  identity: Identity,
  sent: Params,
  renderer: Renderer,
): Call {
  const parameters = () => parameterNames(resources, pipe)
  const grant = grantFor(withProjectNames(resources, identity), pipe.name, parameters)
  const params = { ...sent, ...grant.fixedParams }
  const chain = renderChain(resources, outputOf(pipe), renderer(params))
  const gates = [...identity.steps, ...grant.steps]
  const forbidden = refusal(gates, 403)
  if (forbidden) return { steps: gates, params, grant, chain, failure: forbidden }
  const steps = [
    ...gates,
    ...rateLimitSteps(identity),
    ...fixedSteps(grant.fixedParams, sent, parameters),
    parametersStep(chain, resources),
    ...staticFilterSteps(resources, identity),
    ...filterSteps(chain, grant.filters),
  ]
  return { steps, params, grant, chain, failure: chain.failure }
}

export function resultOf({ steps, failure, chain, grant }: Call): EndpointResult {
  if (!failure) return { status: 200, sql: compose(chain.links, grant.filters).sql, steps }
  const { status, error, body } = failure
  return { status, error, ...(body !== undefined && { body }), steps }
}

export function callAs(identity: Identity, project: Project, pipe: string, params: Params = {}): EndpointResult {
  const resources = new Resources(project)
  const found = resources.pipes.get(pipe)
  if (found && isEndpoint(found))
    return resultOf(traceCall(resources, found, identity, params, plainRenderer(resources)))

  const meant = closest(pipe, resources.pipes.keys())
  const message = found ? `${pipe} is not an endpoint: its TYPE is ${found.type}.` : `There is no pipe named ${pipe}.`
  const steps = [
    ...identity.steps,
    check('Pipe', pipe, 'an endpoint', [error('pipe-not-found', message, meant && `Did you mean ${meant}?`)]),
  ]
  const { status, error: text } = refusal(identity.steps, 403) ?? refusal(steps, 404)!
  return { status, error: text, steps }
}
