import type { Location } from '../../finding.ts'
import { locate } from '../datafile/source.ts'
import type { Failure } from '../endpoint/chain.ts'
import type { Branch } from './branches.ts'
import { takes, type RenderedRequest } from './render.ts'
import type { RequestFinder } from './request-finder.ts'

export interface Coverage {
  /** A few that take every branch between them. The first is the plainest. */
  combined: RenderedRequest[]
  /** The same branches, each in a request with no more than it needs. */
  separate: RenderedRequest[]
  /** The tags of the branches that are taken. */
  reached: Location[]
  /** The tags of those that are not, although some request may take them. */
  unreached: Location[]
  /** Why the plainest request fails, where none renders. */
  failure?: Failure
}

const MAX_BRANCHES = 2000

function findRequest(finder: RequestFinder, branch: Branch, found: RenderedRequest[]): RenderedRequest | undefined {
  // A request that already gets near the branch has whatever the solver can't see, such as a list for a loop.
  const readers = found.filter(({ chain }) => chain.links.some(({ node }) => node === branch.node))
  const nearest = readers.find((request) => branch.parent && takes(request, branch.parent)) ?? readers[0]
  const other = readers.findLast((request) => request !== nearest)
  return finder.find(branch, nearest?.values ?? {}) ?? (other && finder.find(branch, other.values))
}

/** Merges each request into an earlier one, if that one then takes what both were needed for. The plainest stays. */
function combine(finder: RequestFinder, [plainest, ...rest]: RenderedRequest[]): RenderedRequest[] {
  if (!plainest) return []
  const groups: { request: RenderedRequest; branches: Branch[] }[] = []

  function add(request: RenderedRequest, branches: Branch[]) {
    for (const group of groups) {
      const merged = finder.complete({ ...request.values, ...group.request.values })
      const both = [...group.branches, ...branches]
      if (!merged || !both.every((branch) => takes(merged, branch))) continue
      group.request = merged
      group.branches = both
      return
    }
    groups.push({ request, branches })
  }

  let open = finder.branches.filter((branch) => !takes(plainest, branch))
  for (const request of rest) {
    const taken = open.filter((branch) => takes(request, branch))
    open = open.filter((branch) => !taken.includes(branch))
    add(request, taken)
  }
  return [plainest, ...groups.map(({ request }) => request)]
}

function parametersOfSqlAnd({ chain }: RenderedRequest): string[] {
  return chain.links.flatMap(({ node, trace }) => {
    const calls = trace.values.filter(({ tag }) => node.sql.slice(tag.from, tag.to).includes('sql_and'))
    return calls.flatMap(({ parameters }) => parameters)
  })
}

/** `sql_and()` writes a condition for each parameter that is sent, with no branch to show for it. */
function withSqlAndFilled(finder: RequestFinder, requests: RenderedRequest[]): RenderedRequest[] {
  const filled: RenderedRequest[] = []
  const sent = new Set<string>()
  for (const request of requests) {
    const names = parametersOfSqlAnd(request).filter((name) => !Object.hasOwn(request.values, name) && !sent.has(name))
    if (names.length === 0) continue
    const fuller = finder.complete({ ...request.values, ...finder.usual(names) })
    if (fuller) filled.push(fuller)
    for (const name of names) sent.add(name)
  }
  return [...requests, ...filled]
}

const tagsOf = (branches: Branch[]) => branches.filter(({ body }) => body).map(({ node, tag }) => locate(node.map, tag))

/** Requests that, between them, take every branch of every template in the finder's chain. */
export function coveringRequests(finder: RequestFinder): Coverage {
  const plainest = finder.complete({}) ?? finder.complete(finder.solve(true)!)
  const { failure, branches } = finder
  const found = plainest ? [finder.withUsualValues(plainest, () => true)] : []
  const isTaken = (branch: Branch) => found.some((request) => takes(request, branch))

  for (const branch of branches.slice(0, MAX_BRANCHES)) {
    const request = isTaken(branch) ? undefined : findRequest(finder, branch, found)
    if (request) found.push(request)
  }
  return {
    combined: withSqlAndFilled(finder, combine(finder, found)),
    separate: withSqlAndFilled(finder, found),
    reached: tagsOf(branches.filter(isTaken)),
    unreached: tagsOf(branches.filter((branch) => !isTaken(branch) && !finder.isImpossible(branch))),
    failure: found.length === 0 ? failure : undefined,
  }
}
