/* What will break for the programs that call a project. All are warnings, since the change may be meant. */
import { warning, type Finding } from '../../finding.ts'
import { at } from '../datafile/source.ts'
import type { Pipe, Resource } from '../datafile/types.ts'
import { auditResources, type Audit, type AuditOptions } from '../isolation/audit.ts'
import type { ByName } from '../project/by-name.ts'
import { isEndpoint, type Resources } from '../project/resources.ts'
import type { Engine } from '../run/engine.ts'
import { columnsOf, compareColumns, type Response } from './endpoint-columns.ts'
import { replayRequests, type EndpointPair } from './endpoint-requests.ts'
import { selectIn, type Revisions } from './revisions.ts'
import { datasourcesReadBy, nodesOf } from './views.ts'

export function removedEndpoints({ before, after }: Revisions): Finding[] {
  return before.endpoints.flatMap(({ name, type, location }) => {
    const pipe = after.pipes.get(name)
    if (!pipe) return at(location, warning('endpoint-removed', `The endpoint ${name} is removed.`))
    const lostItsType = type === 'endpoint' && pipe.type === undefined
    if (pipe.broken || (isEndpoint(pipe) && !lostItsType)) return []
    return at(pipe.location, warning('endpoint-removed', `${name} is no longer an endpoint.`))
  })
}

function tokensLostBy<Kind extends Resource>(before: ByName<Kind>, after: ByName<Kind>): Finding[] {
  return [...before.values()].flatMap(({ name, tokens }) => {
    const now = after.get(name)
    if (!now || now.broken) return []
    const isKept = (old: (typeof tokens)[number]) =>
      now.tokens.some((token) => token.name === old.name && token.permission === old.permission)
    return tokens.flatMap((token) => {
      const message = `The TOKEN line that gave ${token.name} ${token.permission} access to ${name} is removed.`
      return isKept(token) ? [] : at(now.location, warning('token-removed', message))
    })
  })
}

export function removedTokens({ before, after }: Revisions): Finding[] {
  return [...tokensLostBy(before.pipes, after.pipes), ...tokensLostBy(before.datasources, after.datasources)]
}

/** All that decides which requests an endpoint accepts, and which columns it returns. */
function definitionOf(resources: Resources, pipe: Pipe): string {
  const nodes = nodesOf(resources, pipe).map(({ sql, templated }) => [sql, templated])
  const tables = datasourcesReadBy(resources, pipe).map(({ name, columns }) => {
    // A view that makes its own target decides its columns.
    const view = resources.viewTargets.get(name)?.view
    return view ? nodesOf(resources, view).map(({ sql }) => sql) : columns.map(({ name, type }) => [name, type])
  })
  return JSON.stringify([nodes, tables])
}

function changedPairs({ before, after }: Revisions): EndpointPair[] {
  return before.endpoints.flatMap((old) => {
    const now = after.pipes.get(old.name)
    if (!now || !isEndpoint(now)) return []
    const isSame = !old.broken && !now.broken && definitionOf(before, old) === definitionOf(after, now)
    return isSame ? [] : { before: old, after: now }
  })
}

export async function changedEndpoints(revisions: Revisions, engine?: Engine): Promise<Finding[]> {
  const replays = changedPairs(revisions).map((pair) => ({ pipe: pair.after, ...replayRequests(revisions, pair) }))

  async function responsesOf(resources: Resources, side: 0 | 1): Promise<Response[][]> {
    const select = engine && selectIn(resources, engine)
    const all: Response[][] = []
    for (const { pairs } of replays) {
      const responses: Response[] = []
      for (const pair of pairs) responses.push(await columnsOf(resources, pair[side], select))
      all.push(responses)
    }
    return all
  }

  const old = await responsesOf(revisions.before, 0)
  const current = await responsesOf(revisions.after, 1)
  return replays.flatMap(({ pipe, findings }, i) => {
    const responses = old[i]!.map((response, k): [Response, Response] => [response, current[i]![k]!])
    const place = pipe.nodes[pipe.outputIndex]?.location ?? pipe.location
    return [...findings, ...compareColumns(pipe.name, responses)].map((finding) => at(place, finding))
  })
}

/** `audit` is the new revision's. The old one is judged with the same fixed parameters. */
export async function lostIsolation(revisions: Revisions, audit: Audit, options: AuditOptions): Promise<Finding[]> {
  const unproven = audit.endpoints.filter(
    ({ pipe, verdict }) => verdict !== 'isolated' && revisions.before.pipes.has(pipe),
  )
  if (unproven.length === 0) return []
  const earlier = await auditResources(revisions.before, options)
  return unproven.flatMap(({ pipe, verdict, location }) => {
    const wasIsolated = earlier.endpoints.some((each) => each.pipe === pipe && each.verdict === 'isolated')
    if (!wasIsolated) return []
    const now = verdict === 'leaks' ? 'it leaks' : "we can't prove that"
    const message = `${pipe} is no longer isolated: it was in ${revisions.name}, and now ${now}.`
    return at(location ?? revisions.after.pipes.get(pipe)!.location, warning('isolation-lost', message))
  })
}

/** For a new revision that isn't audited. A pull request could otherwise pass by deleting the declarations. */
export function lostAudit({ before, name }: Revisions): Finding[] {
  const fixed = before.declarations?.entries.find(({ section }) => section === 'fixedParams')
  if (!fixed) return []
  const message = `Isolation is no longer audited: ${name} declares that tokens fix ${fixed.name}, and now nothing does.`
  return [at(fixed.location, warning('isolation-unaudited', message, 'Put "fixedParams" back.'))]
}
