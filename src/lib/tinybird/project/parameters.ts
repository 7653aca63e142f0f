import { cached } from '../../memo.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import { describeParameters } from '../template/parameters.ts'
import { loadTemplate } from '../template/parse.ts'
import type { Parameter } from '../template/types.ts'
import { outputOf, type Resources, type NodeAddress } from './resources.ts'

export interface PipeParameter extends Omit<Parameter, 'range'> {
  /** Set where only an upstream pipe reads it. */
  upstream?: string
}

const described = new WeakMap<PipeNode, Parameter[]>()

/** A parameter that only some branch prints is not required of every request. */
function describe(sql: string): Parameter[] {
  const always = new Set(
    loadTemplate(sql).mentions.flatMap(({ node, statement }) => (statement.kind === 'block' ? [] : node.name)),
  )
  return describeParameters(sql).map((parameter) => ({
    ...parameter,
    required: parameter.required && always.has(parameter.name),
  }))
}

export function parametersOf(node: PipeNode): Parameter[] {
  return cached(described, node, () => (node.templated ? describe(node.sql) : []))
}

/** The given nodes, and every node that they read in any branch. */
export function reachableFrom(resources: Resources, starts: NodeAddress[]): NodeAddress[] {
  const reached = new Map(starts.map((address) => [address.pipe.nodes[address.index], address]))
  for (const address of reached.values()) {
    for (const { name } of address.pipe.nodes[address.index]?.reads ?? []) {
      const target = resources.resolve(name, address)
      const node = target?.kind === 'node' && target.pipe.nodes[target.index]
      if (node && !reached.has(node)) reached.set(node, target)
    }
  }
  return [...reached].flatMap(([node, address]) => (node ? [address] : []))
}

/** What a caller may send: the parameters of the pipe and of all that it reads. */
export function pipeParameters(resources: Resources, pipe: Pipe, withUnreadNodes = false): PipeParameter[] {
  const starts = withUnreadNodes ? pipe.nodes.map((_, index) => ({ pipe, index })) : [outputOf(pipe)]
  const parameters = new Map<string, PipeParameter>()
  for (const { pipe: owner, index } of reachableFrom(resources, starts)) {
    for (const { range: _, ...parameter } of parametersOf(owner.nodes[index]!)) {
      const known = parameters.get(parameter.name)
      const required = known?.required || parameter.required
      parameters.set(parameter.name, {
        upstream: owner === pipe ? undefined : owner.name,
        ...parameter,
        ...known,
        required,
      })
    }
  }
  return [...parameters.values()]
}

export const parameterNames = (resources: Resources, pipe: Pipe) =>
  pipeParameters(resources, pipe).map(({ name }) => name)
