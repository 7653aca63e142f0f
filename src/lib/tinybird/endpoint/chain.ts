import { locate } from '../datafile/source.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import type { FixAction, Location } from '../../finding.ts'
import type { Resources, NodeAddress, Target } from '../project/resources.ts'
import { parseStatement, type Cte, type Statement } from '../sql/query.ts'
import { findReferences, type Reference } from '../sql/references.ts'
import { traceTemplate } from '../template/trace.ts'
import type { RenderOptions, Trace } from '../template/types.ts'
import type { Edit } from './edits.ts'
import { versionEdits } from './versions.ts'

export type Params = Record<string, unknown>

export interface Failure {
  status: number
  error: string
  /** The response body, where it is not `{ error }`. */
  body?: unknown
  cause: string
  location?: Location
  /** The preview cannot tell what Tinybird would do. */
  isUnknown?: boolean
  action?: FixAction
}

/** One node, rendered for one request. */
export interface Rendering {
  trace: Trace
  /** Absent after a failure. */
  parsed?: Statement & { sql: string; references: Reference[]; ctes: Cte[] }
  failure?: Failure
}

export interface Link extends NodeAddress, Rendering {
  node: PipeNode
  /** What each reference that is not to a CTE stands for. `name` has no `__v2`; no `target` is a table outside the project. */
  reads: { reference: Reference; name: string; target?: Target; link?: Link }[]
  versionEdits: Edit[]
}

/** The nodes that a request reads, each after those that it reads. The last is the one asked for. */
export interface Chain {
  links: Link[]
  failure?: Failure
}

const MAX_CHAIN_DEPTH = 500

export function renderNode({ sql, templated, map }: PipeNode, params: Params, options: RenderOptions): Rendering {
  const whole = { from: 0, to: sql.length }
  const trace: Trace = templated
    ? traceTemplate(sql, params, options)
    : { ok: true, sql, values: [], branches: [], texts: [{ sql: whole, source: whole }] }
  if (!trace.ok) {
    const { status, error, body, cause, kind, range } = trace
    return {
      trace,
      failure: {
        status,
        error,
        body,
        cause,
        location: locate(map, range),
        isUnknown: kind === 'unsupported' || kind === 'limit',
      },
    }
  }
  const statement = parseStatement(trace.sql)
  return { trace, parsed: { ...statement, ...findReferences(statement.query), sql: trace.sql } }
}

/** Renders a node and whatever its SQL turns out to read. One set of parameters reaches them all. */
export function renderChain(resources: Resources, start: NodeAddress, render: (node: PipeNode) => Rendering): Chain {
  const chain: Chain = { links: [] }
  const done = new Map<PipeNode, Link>()
  const trail = new Map<PipeNode, Pipe>()

  function refuse(message: string, location?: Location): undefined {
    chain.failure ??= { status: 400, error: message, cause: message, location }
  }

  function visit({ pipe, index }: NodeAddress): Link | undefined {
    const node = pipe.nodes[index]
    if (pipe.broken?.code === 'sdk-definition') {
      // It may well deploy: only its SQL cannot be seen.
      const { message } = pipe.broken
      chain.failure ??= { status: 400, error: message, cause: message, isUnknown: true }
    } else if (pipe.broken) refuse(`${pipe.path} cannot be deployed. ${pipe.broken.message}`, pipe.broken.location)
    if (!node || done.has(node)) return node && done.get(node)
    if (trail.has(node)) {
      const names = [...new Set([...trail.values()].map(({ name }) => name))]
      return refuse(
        `The pipes read each other in a cycle: ${[...names.slice(names.indexOf(pipe.name)), pipe.name].join(' → ')}.`,
        node.location,
      )
    }
    if (trail.size === MAX_CHAIN_DEPTH)
      return refuse(`The chain is deeper than ${MAX_CHAIN_DEPTH} nodes, the limit.`, node.location)

    const link: Link = { pipe, index, node, reads: [], versionEdits: [], ...render(node) }
    if (link.parsed) link.versionEdits = versionEdits(resources, link.parsed.sql, link.parsed.references)
    chain.failure ??= link.failure
    trail.set(node, pipe)
    for (const reference of link.parsed?.references ?? []) {
      const target = reference.cte ? undefined : resources.resolve(reference.name, link)
      // `x IN name` is a table only if there is one of that name, other than this pipe.
      const isTable = reference.source
        ? !reference.cte
        : target && !(target.kind === 'node' && target.pipe === pipe && target.index >= index)
      const name = resources.nameOf(reference.name)
      if (isTable)
        link.reads.push({ reference, name, target, link: target?.kind === 'node' ? visit(target) : undefined })
    }
    trail.delete(node)
    done.set(node, link)
    chain.links.push(link)
    return link
  }

  visit(start)
  return chain
}
