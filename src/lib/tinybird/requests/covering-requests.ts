import type { Location } from '../../finding.ts'
import { locate } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import type { Failure } from '../endpoint/chain.ts'
import type { Resources } from '../project/resources.ts'
import type { Way } from './branches.ts'
import { RequestFinder, takes, type ChosenValues, type RenderedRequest } from './request-finder.ts'

export interface CoveringOptions extends ChosenValues {
  /** Gives each branch a request with no more than it needs, instead of taking many at once. */
  isSeparate?: boolean
}

export interface Coverage {
  requests: RenderedRequest[]
  /** The tags of the branches that no request takes. Those that only call `error()` are not looked for. */
  unreached: Location[]
  /** The tags of the others. */
  reached: Location[]
  /** Why the plainest request fails, where none renders. */
  failure?: Failure
}

const MAX_WAYS = 2000

/** Merges each request into an earlier one, if that one then takes what both were needed for. The plainest stays. */
function combine(finder: RequestFinder, [plainest, ...rest]: RenderedRequest[]): RenderedRequest[] {
  if (!plainest) return []
  const groups: { request: RenderedRequest; ways: Way[] }[] = []
  let open = finder.ways.filter((way) => !takes(plainest, way))
  for (const request of rest) {
    const ways = open.filter((way) => takes(request, way))
    open = open.filter((way) => !ways.includes(way))
    const isMerged = groups.some((group) => {
      const merged = finder.complete({ ...request.params, ...group.request.params })
      const both = [...group.ways, ...ways]
      if (!merged || !both.every((way) => takes(merged, way))) return false
      Object.assign(group, { request: merged, ways: both })
      return true
    })
    if (!isMerged) groups.push({ request, ways })
  }
  return [plainest, ...groups.map(({ request }) => request)]
}

/** `sql_and()` writes a condition for each parameter that is sent, with no branch to show for it. */
function sentToSqlAnd({ chain }: RenderedRequest): string[] {
  return chain.links.flatMap(({ node, trace }) =>
    trace.values.flatMap(({ tag, parameters }) =>
      node.sql.slice(tag.from, tag.to).includes('sql_and') ? parameters : [],
    ),
  )
}

/** A few requests that, between them, take every branch of every template that a pipe's output reads. */
export function coveringRequests(resources: Resources, pipe: Pipe, options: CoveringOptions = {}): Coverage {
  const finder = new RequestFinder(resources, pipe, options)
  const plainest = finder.complete({}) ?? finder.complete(finder.solve(true, {})!)
  const { failure } = finder
  const found = plainest ? [finder.withUsualValues(plainest, () => true)] : []
  const isTaken = (way: Way) => found.some((request) => takes(request, way))

  // Some nodes are read only in a branch, so a way waits until a request has reached its node.
  const waiting = new Set(finder.ways.slice(0, MAX_WAYS))
  for (let size = Infinity; waiting.size < size;) {
    size = waiting.size
    for (const way of waiting) {
      const readers = found.filter(({ chain }) => chain.links.some(({ node }) => node === way.node))
      if (readers.length === 0 && found.length > 0) continue
      waiting.delete(way)
      if (isTaken(way)) continue
      const start = readers.find((request) => way.parent && takes(request, way.parent)) ?? readers[0]
      const other = readers.findLast((request) => request !== start)
      const request = finder.find(way, start?.params ?? {}) ?? (other && finder.find(way, other.params))
      if (request) found.push(request)
    }
  }

  const requests = options.isSeparate ? [...found] : combine(finder, found)
  const sent = new Set<string>()
  for (const request of [...requests]) {
    const names = sentToSqlAnd(request).filter((name) => !Object.hasOwn(request.params, name) && !sent.has(name))
    const fuller = names.length > 0 && finder.complete({ ...request.params, ...finder.usual(names) })
    if (fuller) requests.push(fuller)
    for (const name of names) sent.add(name)
  }
  const tagsOf = (isWanted: boolean) =>
    finder.ways.filter((way) => !way.passes && isTaken(way) === isWanted).map(({ node, tag }) => locate(node.map, tag))
  return {
    requests,
    unreached: tagsOf(false),
    reached: tagsOf(true),
    failure: requests.length === 0 ? failure : undefined,
  }
}
