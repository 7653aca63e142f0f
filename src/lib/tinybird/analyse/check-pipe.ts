import { isError, type Finding, type Location } from '../../finding.ts'
import { at } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Chain, type Params } from '../endpoint/chain.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import type { QueryFailure } from '../run/types.ts'
import { coveringRequests } from '../requests/covering-requests.ts'
import { findingFor, isFaultOfSql, notChecked, placeOfFailure, plainMessage } from './faults.ts'
import { isFailure, linksUpTo, withoutRows, type Select } from './query.ts'
import type { RenderedRequest } from '../requests/request-finder.ts'
import { checkTarget } from './target.ts'
import { isMadeUpText } from '../requests/values.ts'
import { otherValues, suspectsOf } from './suspects.ts'

export interface PipeReport {
  findings: Finding[]
  /** The tags of branches. */
  reached: Location[]
  unreached: Location[]
}

const MAX_VALUE_CHANGES = 20
const UNSET_VARIABLE = /\$\{?[A-Za-z_]\w*/

const branchesOf = ({ links }: Chain) =>
  JSON.stringify(links.map(({ node, trace }) => [node.name, trace.branches.map(({ taken }) => taken)]))

/** Has ClickHouse analyse one pipe, with every branch taken. */
export async function checkPipe(resources: Resources, pipe: Pipe, select: Select): Promise<PipeReport> {
  const target = pipe.target === undefined ? undefined : resources.datasources.get(pipe.target)
  /** Values that ClickHouse took where it refused ours. */
  const accepted: Params = {}

  function changed(request: RenderedRequest, values: Params): RenderedRequest | undefined {
    const params = { ...request.params, ...values }
    const chain = renderChain(resources, outputOf(pipe), plainRenderer(resources)(params))
    return !chain.failure && branchesOf(chain) === branchesOf(request.chain) ? { params, chain } : undefined
  }

  /** The same branches with other values, if that gets past the failure. */
  async function getPast(request: RenderedRequest, failure: QueryFailure): Promise<RenderedRequest | undefined> {
    const suspects = suspectsOf(failure, request.chain.links, request.params)
    const texts = suspects.filter((name) => isMadeUpText(request.params[name]))
    const groups = [...suspects.map((name) => [name]), ...(texts.length > 1 ? [texts] : [])]
    for (const names of groups) {
      for (const text of otherValues(failure, request.chain.links)) {
        const values = Object.fromEntries(names.map((name) => [name, text]))
        const other = changed(request, values)
        if (!other) continue
        const answer = await select(withoutRows(other.chain.links))
        const isStuck = (next: QueryFailure) =>
          next.error === failure.error ||
          suspectsOf(next, other.chain.links, other.params).some((name) => names.includes(name))
        if (isFailure(answer) && isStuck(answer)) continue
        Object.assign(accepted, values)
        return other
      }
    }
    return undefined
  }

  /** ClickHouse sees one statement, so the node at fault is the first that fails on its own. */
  async function explain({ chain, params }: RenderedRequest, whole: QueryFailure): Promise<Finding> {
    let [links, failure] = [chain.links, whole]
    for (const link of chain.links.slice(0, -1)) {
      const part = linksUpTo(resources, chain.links, link)
      const answer = await select(withoutRows(part))
      if (!isFailure(answer) || answer.code !== whole.code) continue
      links = part
      failure = answer
      break
    }
    const link = links.at(-1)!
    const place = placeOfFailure(link, failure)
    const variable = failure.code === 'SYNTAX_ERROR' && UNSET_VARIABLE.exec(link.parsed!.sql)?.[0]
    if (variable) return notChecked(place, `${variable.replace('{', '')} has no value.`)
    if (/^UNKNOWN_(TABLE|DATABASE)$/.test(failure.code ?? ''))
      return notChecked(
        place,
        `it reads a table that the project lacks, or that could not be built here. ${plainMessage(failure)}`,
      )
    if (!isFaultOfSql(failure)) return notChecked(place, plainMessage(failure))
    const [suspect] = suspectsOf(failure, links, params)
    if (suspect)
      return notChecked(
        place,
        `ClickHouse refuses the SQL, or each value tried for ${suspect}. ${plainMessage(failure)}`,
      )
    const older = await select(`${withoutRows(links)} SETTINGS enable_analyzer = 0`)
    return at(place, findingFor(failure, !isFailure(older)))
  }

  function withRequest(finding: Finding, params: Params): Finding {
    if (finding.severity === 'info') return finding
    const request = { pipe: pipe.name, params }
    // Nobody calls a view or a copy, so there is nothing to load unless it takes parameters.
    if (pipe.target && Object.keys(params).length === 0) return { ...finding, request }
    return {
      ...finding,
      request,
      action: { type: 'load-request', label: 'Load this request', file: pipe.path, params },
    }
  }

  async function check(given: RenderedRequest): Promise<Finding[]> {
    const known = Object.entries(accepted).filter(([name]) => Object.hasOwn(given.params, name))
    let request = (known.length > 0 && changed(given, Object.fromEntries(known))) || given
    let answer = await select(withoutRows(request.chain.links))
    for (let changes = 0; isFailure(answer) && changes < MAX_VALUE_CHANGES; changes++) {
      const other = await getPast(request, answer)
      if (!other) break
      request = other
      answer = await select(withoutRows(request.chain.links))
    }
    const findings = isFailure(answer)
      ? [await explain(request, answer)]
      : target
        ? await checkTarget(select, request.chain.links, answer.columns, target)
        : []
    return findings.map((finding) => withRequest(finding, request.params))
  }

  async function checkAll(requests: RenderedRequest[]): Promise<Finding[][]> {
    const results = []
    for (const request of requests) results.push(await check(request))
    return results
  }

  const { requests, reached, unreached, failure } = coveringRequests(resources, pipe)
  const output = pipe.nodes[pipe.outputIndex]!
  if (failure) {
    const finding = notChecked(
      failure.location ?? output.location,
      `no request was found that renders. ${failure.cause}`,
    )
    return { findings: [finding], reached: [], unreached: [] }
  }
  const [plain = [], ...combined] = await checkAll(requests)
  // One failure hides the rest of its request, so then each branch gets its own, which is also shorter to read.
  const isHiding = combined
    .flat()
    .some((finding) => isError(finding) || !plain.some(({ message }) => message === finding.message))
  const separate = isHiding ? await checkAll(coveringRequests(resources, pipe, { isSeparate: true }).requests) : []
  return { findings: [...plain, ...separate.flat(), ...combined.flat()], reached, unreached }
}
