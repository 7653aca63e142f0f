import { masked } from '../../lib/tinybird/datafile/credentials.ts'
import { locate } from '../../lib/tinybird/datafile/source.ts'
import type { Pipe, PipeNode } from '../../lib/tinybird/datafile/types.ts'
import { identify } from '../../lib/inspect/caller.ts'
import type { Rendering } from '../../lib/tinybird/endpoint/chain.ts'
import { compose } from '../../lib/tinybird/endpoint/compose.ts'
import { PipeCaller } from '../../lib/tinybird/endpoint/pipe-caller.ts'
import { warning, type Finding, type Range } from '../../lib/finding.ts'
import { lintValues } from '../../lib/tinybird/lint/values.ts'
import { gatherProblems } from '../../lib/tinybird/problems/gather.ts'
import { isEndpoint } from '../../lib/tinybird/project/resources.ts'
import { pipeParameters } from '../../lib/tinybird/project/parameters.ts'
import type { LoadedProject } from '../../lib/tinybird/project/loaded-project.ts'
import { highlight } from '../../lib/tinybird/sql/highlight.ts'
import { summarizeToken } from './token-summary.ts'
import type { NodeView, Summary, View, ViewRequest } from './types.ts'

const MAX_PROBLEMS = 300
const MAX_NODES_SHOWN = 60
const RANK = { error: 0, warning: 1, info: 2 }

type Rendered = Rendering & { node: PipeNode; pipe: Pipe }

function untakenIn(file: string, rendered: Rendered[]): Range[] {
  const branches = rendered.flatMap(({ node, trace }) =>
    trace.ok ? trace.branches.map(({ body, taken }) => ({ taken, ...locate(node.map, body) })) : [],
  )
  const here = branches.filter((branch) => branch.file === file)
  // An include may be read twice, and take a branch only once.
  const taken = new Set(here.filter((branch) => branch.taken).map(({ range }) => range.from))
  return here.map(({ range }) => range).filter(({ from }) => !taken.has(from))
}

/** The open file's come first, and then the gravest. */
function listProblems({ file, hasAllProblems }: ViewRequest, lint: Finding[], others: Finding[] = []) {
  // A file is marked for what is wrong with it, not with one request.
  const { worstByFile } = gatherProblems({ lint })
  const findings = [...others, ...lint]
  const isHere = ({ location }: Finding) => location?.file === file
  const sorted = findings.toSorted(
    (a, b) => Number(isHere(b)) - Number(isHere(a)) || RANK[a.severity] - RANK[b.severity],
  )
  const problems = hasAllProblems ? sorted : sorted.slice(0, MAX_PROBLEMS)
  return { problems, unlistedProblems: sorted.length - problems.length, worstByFile }
}

/** Answers the Pipes panel. A node's SQL is highlighted again only when it has been rendered again. */
export class PipeViewCache extends PipeCaller {
  readonly #pieces = new WeakMap<Rendering['trace'], NodeView['pieces']>()

  constructor(loaded: LoadedProject) {
    super(loaded, identify)
  }

  #nodeView({ node, trace, parsed, failure }: Rendered): NodeView {
    if (parsed && !this.#pieces.has(trace)) {
      const origins = trace.values.map(({ sql, tag, parameters }) => ({
        ...sql,
        note: { tag: node.sql.slice(tag.from, tag.to), parameters, location: locate(node.map, tag) },
      }))
      this.#pieces.set(trace, highlight(parsed.sql, origins))
    }
    return {
      name: node.name,
      location: node.location,
      sql: parsed?.sql,
      pieces: this.#pieces.get(trace) ?? [],
      failure,
    }
  }

  #summary(file: string): Summary | undefined {
    const { datasource, connection } = this.loaded.entries.get(file) ?? {}
    const resource = datasource ?? connection
    return resource && { columns: [], ...resource, settings: resource.settings.map(masked) }
  }

  async view(request: ViewRequest): Promise<View> {
    const { file, mode, asOneStatement } = request
    const call = await this.call(request)
    const token = request.token ? summarizeToken(request.token, await this.identity(request)) : undefined
    const declaredParams = this.loaded.resources.declarations?.fixedParams ?? []
    const base = { file, token, declaredParams, summary: this.#summary(file) }
    if (!call) return { ...base, untaken: [], ...listProblems(request, this.loaded.findings) }

    const { pipe, chain, params, failure, steps, grant } = call
    const render = this.renderer(mode)(params)
    const upstream = chain.links.filter((link) => link.pipe !== pipe)
    const rendered: Rendered[] = [...pipe.nodes.map((node) => ({ ...render(node), node, pipe })), ...upstream.reverse()]
    const used = new Set(chain.links.map(({ node }) => node))
    const statement = asOneStatement && !chain.failure ? compose(chain.links, grant.filters).sql : undefined
    const shown = request.withAllNodes ? rendered : rendered.slice(0, Math.max(MAX_NODES_SHOWN, pipe.nodes.length))
    const nodes: NodeView[] =
      statement === undefined
        ? shown.map((each) => ({
            ...this.#nodeView(each),
            pipe: each.pipe === pipe ? undefined : each.pipe.name,
            isUnused: !chain.failure && !used.has(each.node),
          }))
        : [{ name: pipe.name, sql: statement, pieces: highlight(statement) }]

    const known = this.loaded.findings
    const isKnown = ({ file, range }: NonNullable<Finding['location']>) =>
      known.some(
        ({ location, severity }) =>
          severity === 'error' && location?.file === file && location.range.from === range.from,
      )
    const ofRequest = rendered.flatMap(({ node, trace, failure }): Finding[] => {
      if (!failure?.location || failure.isUnknown) return lintValues(node, trace, params)
      return isKnown(failure.location)
        ? []
        : [{ ...warning('render-failed', `Your request fails here. ${failure.cause}`), location: failure.location }]
    })
    return {
      ...base,
      ...listProblems(request, known, ofRequest),
      untaken: untakenIn(file, rendered),
      call: {
        name: pipe.name,
        otherType: isEndpoint(pipe) ? undefined : pipe.type,
        failure,
        steps,
        parameters: pipeParameters(this.loaded.resources, pipe, true),
        fixedParams: grant.fixedParams,
        nodes,
        omittedNodes: statement === undefined ? rendered.length - shown.length : 0,
      },
    }
  }
}
