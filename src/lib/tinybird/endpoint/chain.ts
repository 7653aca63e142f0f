import { locate } from '../datafile/source.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import type { Finding, FixAction, Location } from '../../finding.ts'
import type { Resources, NodeAddress, Target } from '../project/resources.ts'
import { parseStatement, type Cte, type Statement } from '../sql/query.ts'
import { findReferences, type Reference } from '../sql/references.ts'
import { traceTemplate } from '../template/trace.ts'
import type { RenderFailure, RenderOptions, Trace } from '../template/types.ts'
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

function failureOf(failed: RenderFailure, { map }: PipeNode): Failure {
  const { status, error, body, cause, kind, range } = failed
  const isUnknown = kind === 'unsupported' || kind === 'limit'
  return { status, error, body, cause, location: locate(map, range), isUnknown }
}

export function renderNode(node: PipeNode, params: Params, options: RenderOptions): Rendering {
  const { sql, templated } = node
  const whole = { from: 0, to: sql.length }
  const trace: Trace = templated
    ? traceTemplate(sql, params, options)
    : { ok: true, sql, values: [], branches: [], texts: [{ sql: whole, source: whole }] }
  if (!trace.ok) return { trace, failure: failureOf(trace, node) }
  const statement = parseStatement(trace.sql)
  return { trace, parsed: { ...statement, ...findReferences(statement.query), sql: trace.sql } }
}

const refusal = (cause: string, location?: Location): Failure => ({ status: 400, error: cause, cause, location })

function failureOfBroken(pipe: Pipe, { code, message, fix, location }: Finding): Failure {
  // An SDK definition that we can't read may well deploy.
  if (code === 'sdk-definition') return { ...refusal(`${message} ${fix}`, location), isUnknown: true }
  return refusal(`${pipe.path} cannot be deployed. ${message}`, location)
}

/** `trail` has the pipes that led to this one. */
function cycleFailure(trail: Pipe[], pipe: Pipe, node: PipeNode): Failure {
  const names = [...new Set(trail.map(({ name }) => name))]
  const cycle = [...names.slice(names.indexOf(pipe.name)), pipe.name]
  return refusal(`The pipes read each other in a cycle: ${cycle.join(' → ')}.`, node.location)
}

function readsTable({ source, cte }: Reference, target: Target | undefined, { pipe, index }: NodeAddress): boolean {
  if (source) return !cte
  // In `x IN name`, it is a table only if there is one of that name, other than this pipe.
  const isOwnOutput = target?.kind === 'node' && target.pipe === pipe && target.index >= index
  return target !== undefined && !isOwnOutput
}

/** Renders a node and whatever its SQL turns out to read. One set of parameters reaches them all. */
export function renderChain(resources: Resources, start: NodeAddress, render: (node: PipeNode) => Rendering): Chain {
  const chain: Chain = { links: [] }
  const done = new Map<PipeNode, Link>()
  const trail = new Map<PipeNode, Pipe>()

  /** The first failure is the request's. */
  function fail(failure: Failure | undefined): undefined {
    chain.failure ??= failure
  }

  function followReads(link: Link) {
    for (const reference of link.parsed?.references ?? []) {
      const target = reference.cte ? undefined : resources.resolve(reference.name, link)
      if (!readsTable(reference, target, link)) continue
      const upstream = target?.kind === 'node' ? visit(target) : undefined
      link.reads.push({ reference, name: resources.nameOf(reference.name), target, link: upstream })
    }
  }

  function visit({ pipe, index }: NodeAddress): Link | undefined {
    const node = pipe.nodes[index]
    if (pipe.broken) fail(failureOfBroken(pipe, pipe.broken))
    if (!node) return undefined
    if (done.has(node)) return done.get(node)
    if (trail.has(node)) return fail(cycleFailure([...trail.values()], pipe, node))
    if (trail.size === MAX_CHAIN_DEPTH) {
      return fail(refusal(`The chain is deeper than ${MAX_CHAIN_DEPTH} nodes, the limit.`, node.location))
    }

    const link: Link = { pipe, index, node, reads: [], versionEdits: [], ...render(node) }
    if (link.parsed) link.versionEdits = versionEdits(resources, link.parsed.sql, link.parsed.references)
    fail(link.failure)
    trail.set(node, pipe)
    followReads(link)
    trail.delete(node)
    done.set(node, link)
    chain.links.push(link)
    return link
  }

  visit(start)
  return chain
}
