/* Sends the new endpoint the requests that the old one accepted. */
import { warning, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'
import type { Pipe } from '../datafile/types.ts'
import { pipeParameters, reachableFrom } from '../project/parameters.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { coveringRequests } from '../requests/covering-requests.ts'
import type { RenderedRequest } from '../requests/render.ts'
import { RequestFinder } from '../requests/request-finder.ts'
import type { Revisions } from './revisions.ts'

export interface EndpointPair {
  before: Pipe
  after: Pipe
}

export interface Replay {
  /** Each old request, and the nearest one that the new endpoint accepts. */
  pairs: [before: RenderedRequest, after: RenderedRequest][]
  findings: Finding[]
}

function compareParameters(revisions: Revisions, { before, after }: EndpointPair): Finding[] {
  const current = pipeParameters(revisions.after, after)
  return pipeParameters(revisions.before, before).flatMap(({ name, type }) => {
    const now = current.find((parameter) => parameter.name === name)
    if (!now) return warning('parameter-removed', `${after.name} now ignores the parameter ${name}.`)
    if (!type || !now.type || type === now.type) return []
    return warning('parameter-type-changed', `${after.name} now takes ${name} as ${now.type} instead of ${type}.`)
  })
}

const unknownFor = (endpoint: string, reason: string) =>
  warning('deploy-unknown', `It's unknown what changes for callers of ${endpoint}: ${reason}.`)

function unreadablePipe(resources: Resources, endpoint: Pipe): Pipe | undefined {
  const upstream = reachableFrom(resources, [outputOf(endpoint)]).map(({ pipe }) => pipe)
  return [endpoint, ...upstream].find(({ broken }) => broken)
}

/** Between them, the requests take every branch of the old templates. */
export function replayRequests(revisions: Revisions, endpoint: EndpointPair): Replay {
  const { name } = endpoint.after
  const broken = unreadablePipe(revisions.after, endpoint.after) ?? unreadablePipe(revisions.before, endpoint.before)
  if (broken) return { pairs: [], findings: [unknownFor(name, `we couldn't read ${broken.name}`)] }

  const oldFinder = new RequestFinder(revisions.before, outputOf(endpoint.before), {})
  const newFinder = new RequestFinder(revisions.after, outputOf(endpoint.after), {})
  const pairs: Replay['pairs'] = []
  const required = new Set<string>()
  let refusal: Finding | undefined

  for (const request of coveringRequests(oldFinder).separate) {
    const accepted = newFinder.complete(request.values) ?? newFinder.complete(newFinder.solve(true, request.values)!)
    const added = Object.keys(accepted?.params ?? {}).filter((name) => !Object.hasOwn(request.params, name))
    for (const name of added) required.add(name)
    if (accepted) pairs.push([request, accepted])

    const { failure } = newFinder.render(request.values).chain
    if (!failure || added.length > 0) continue
    const message = `${name} now refuses a request that it accepted, ${JSON.stringify(request.params)}. ${failure.cause}`
    refusal ??= failure.isUnknown ? unknownFor(name, "we can't run its template") : warning('request-refused', message)
  }

  const findings = compareParameters(revisions, endpoint)
  // A new type explains why the old value is refused.
  if (refusal && !findings.some(({ code }) => code === 'parameter-type-changed')) findings.push(refusal)
  if (required.size > 0) {
    const message = `${name} now requires ${listOf([...required])}, where callers didn't have to send it.`
    findings.push(warning('parameter-required', message, 'Give it a default, or update the callers first.'))
  }
  if (pairs.length === 0 && !refusal) {
    findings.push(unknownFor(name, `we found no request that ${revisions.name} accepts`))
  }
  return { pairs, findings }
}
