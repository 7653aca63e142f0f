import { isError, type Finding, type Location } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import type { Params } from '../endpoint/chain.ts'
import { reachableFrom } from '../project/parameters.ts'
import { isEndpoint, outputOf, type NodeAddress, type Resources } from '../project/resources.ts'
import { coveringRequests } from '../requests/covering-requests.ts'
import type { RenderedRequest } from '../requests/render.ts'
import { RequestFinder } from '../requests/request-finder.ts'
import { explain } from './explain.ts'
import { notChecked } from './failures.ts'
import { analyseChain, type Select } from './query.ts'
import { checkTarget } from './target.ts'
import { ValueTrier } from './try-values.ts'

export interface PipeContext {
  resources: Resources
  select: Select
  /** Tokens send these with every request. */
  fixedParams: string[]
}

export interface PipeReport {
  findings: Finding[]
  /** The tags of branches. */
  reached: Location[]
  unreached: Location[]
}

function withRequest(finding: Finding, pipe: Pipe, params: Params): Finding {
  if (finding.severity === 'info') return finding
  const request = { pipe: pipe.name, params }
  // Nobody calls a view or a copy, so there is nothing to load unless it takes parameters.
  if (pipe.target && Object.keys(params).length === 0) return { ...finding, request }
  return { ...finding, request, action: { type: 'load-request', label: 'Load this request', file: pipe.path, params } }
}

/** Tokens with fixed parameters call endpoints, but not those that are declared to cross tenants. */
function sentByTokens({ resources, fixedParams }: PipeContext, pipe: Pipe): string[] {
  const crossesTenants = Object.hasOwn(resources.declarations?.crossTenant ?? {}, pipe.name)
  return isEndpoint(pipe) && !crossesTenants ? fixedParams : []
}

/** Has ClickHouse analyse a node and all that it reads, with every branch taken. */
async function checkNode(context: PipeContext, address: NodeAddress): Promise<PipeReport> {
  const { resources, select } = context
  const { pipe, index } = address
  const finder = new RequestFinder(resources, address, { alwaysSent: sentByTokens(context, pipe) })
  const { combined, separate, reached, unreached, failure } = coveringRequests(finder)
  if (failure) {
    const place = failure.location ?? pipe.nodes[index]!.location
    const finding = notChecked(place, `we found no request that the template accepts. ${failure.cause}`)
    return { findings: [finding], reached: [], unreached: [] }
  }

  const trier = new ValueTrier(finder, ({ chain }) => analyseChain(resources, chain.links, select))
  const target = pipe.target && index === pipe.outputIndex ? resources.datasources.get(pipe.target) : undefined
  async function findingsOf(requests: RenderedRequest[]): Promise<Finding[]> {
    const all: Finding[] = []
    for (const given of requests) {
      const { request, analysis, suspects } = await trier.try(given)
      const findings: Finding[] = []
      if ('failure' in analysis) findings.push(await explain(analysis, suspects, select))
      else if (target && !target.broken) findings.push(...(await checkTarget(context, analysis, target)))
      all.push(...findings.map((finding) => withRequest(finding, pipe, request.params)))
    }
    return all
  }

  const ofPlainest = await findingsOf(combined.slice(0, 1))
  const ofCombined = await findingsOf(combined.slice(1))
  // One failure hides the rest of its request, so then each branch gets its own, which is also shorter to read.
  const isNew = (finding: Finding) => !ofPlainest.some(({ message }) => message === finding.message)
  const mayHideMore = ofCombined.some((finding) => isError(finding) || isNew(finding))
  const ofSeparate = mayHideMore ? await findingsOf(separate) : []
  return { findings: [...ofPlainest, ...ofSeparate, ...ofCombined], reached, unreached }
}

/** The nodes that neither the output nor any other node reads. */
function unreadNodes(resources: Resources, pipe: Pipe): NodeAddress[] {
  const ownReadBy = (start: NodeAddress) =>
    reachableFrom(resources, [start]).flatMap((each) => (each.pipe === pipe ? each.index : []))
  const read = new Set(ownReadBy(outputOf(pipe)))
  const unread: NodeAddress[] = []
  for (const index of [...pipe.nodes.keys()].reverse()) {
    if (read.has(index)) continue
    unread.push({ pipe, index })
    for (const other of ownReadBy({ pipe, index })) read.add(other)
  }
  return unread
}

/** A fault in such a node fails no request, but Tinybird may refuse the pipe for it. */
function inUnreadNode(finding: Finding): Finding {
  if (!isError(finding)) return finding
  const fix = [finding.fix, 'Nothing reads this node, so mend it or remove it.'].filter(Boolean).join(' ')
  return { ...finding, severity: 'warning', fix }
}

export async function checkPipe(context: PipeContext, pipe: Pipe): Promise<PipeReport> {
  const report = await checkNode(context, outputOf(pipe))
  if (pipe.target && !context.resources.table(pipe.target)) {
    const reason = `whether its columns fit ${pipe.target}, which isn't in the project.`
    report.findings.push(notChecked(pipe.nodes[pipe.outputIndex]!.location, reason))
  }
  for (const address of unreadNodes(context.resources, pipe)) {
    const { findings, reached, unreached } = await checkNode(context, address)
    report.findings.push(...findings.map(inUnreadNode))
    report.reached.push(...reached)
    report.unreached.push(...unreached)
  }
  return report
}
