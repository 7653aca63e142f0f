import { cached } from '../../memo.ts'
import type { PipeNode } from '../datafile/types.ts'
import { renderChain, renderNode, type Chain, type Params, type Rendering } from '../endpoint/chain.ts'
import type { NodeAddress, Resources } from '../project/resources.ts'
import { loadTemplate } from '../template/parse.ts'
import type { Branch } from './branches.ts'
import { toParams, type Values } from './values.ts'

export interface RenderedRequest {
  values: Values
  /** `values` as they are sent. */
  params: Params
  chain: Chain
}

const MAX_RENDERINGS_KEPT = 200

/** A search renders a node again and again with the same few values, and pipes share nodes. */
const renderings = new WeakMap<PipeNode, { names: string[]; byValues: Map<string, Rendering> }>()

function namesReadBy({ sql, templated }: PipeNode): string[] {
  return templated ? [...new Set(loadTemplate(sql).mentions.map(({ node }) => node.name))] : []
}

function renderOnce(node: PipeNode, params: Params, secrets: string[]): Rendering {
  const { names, byValues } = cached(renderings, node, () => ({ names: namesReadBy(node), byValues: new Map() }))
  const sent = names.filter((name) => Object.hasOwn(params, name)).map((name) => [name, params[name]])
  const key = JSON.stringify([sent, secrets])
  if (byValues.size > MAX_RENDERINGS_KEPT) byValues.clear()
  return cached(byValues, key, () => renderNode(node, params, { secrets }))
}

export function renderRequest(resources: Resources, start: NodeAddress, values: Values): RenderedRequest {
  const params = toParams(values)
  const chain = renderChain(resources, start, (node) => renderOnce(node, params, resources.secrets))
  return { values, params, chain }
}

export function takes({ chain }: RenderedRequest, { node, tag, skips, parent }: Branch): boolean {
  const traced = chain.links.find((link) => link.node === node)?.trace.branches
  if (!traced) return false
  const isTaken = ({ from }: Branch['tag']) => traced.some((branch) => branch.taken && branch.tag.from === from)
  if (!skips) return isTaken(tag)
  return (!parent || isTaken(parent.tag)) && !skips.some(isTaken)
}
