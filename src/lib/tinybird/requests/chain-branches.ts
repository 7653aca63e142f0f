import type { PipeNode, Read } from '../datafile/types.ts'
import { parametersOf, reachableFrom } from '../project/parameters.ts'
import type { NodeAddress, Resources } from '../project/resources.ts'
import { branchesOfNode, type Branch, type Branching } from './branches.ts'
import type { Conditions } from './conditions.ts'
import { and, not, or, type Formula } from './formula.ts'

export interface ChainBranching extends Branching {
  /** The conditions under which a node is read without a parameter that it always needs. */
  omissions: Formula[]
}

const nodeAt = ({ pipe, index }: NodeAddress) => pipe.nodes[index]!

function conditionOfRead({ range }: Read, branches: Branch[]): Formula {
  const innermost = branches.findLast(({ body }) => body && body.from <= range.from && range.from < body.to)
  return innermost?.when ?? true
}

/** The branches of a node and of all that it reads. Each condition includes that the request reads the branch's node. */
export function branchesOfChain(resources: Resources, start: NodeAddress, conditions: Conditions): ChainBranching {
  const addresses = reachableFrom(resources, [start])
  const own = new Map(addresses.map(nodeAt).map((node) => [node, branchesOfNode(node, conditions)]))

  const readers = new Map([...own.keys()].map((node) => [node, [] as { reader: PipeNode; when: Formula }[]]))
  for (const address of addresses) {
    const reader = nodeAt(address)
    for (const read of reader.reads) {
      const target = resources.resolve(read.name, address)
      if (target?.kind !== 'node') continue
      readers.get(nodeAt(target))?.push({ reader, when: conditionOfRead(read, own.get(reader)!.branches) })
    }
  }

  const readWhen = new Map<PipeNode, Formula>([[nodeAt(start), true]])
  function conditionOfNode(node: PipeNode): Formula {
    if (!readWhen.has(node)) {
      // Set first, since pipes may read each other in a cycle.
      readWhen.set(node, true)
      readWhen.set(node, or(...readers.get(node)!.map(({ reader, when }) => and(conditionOfNode(reader), when))))
    }
    return readWhen.get(node)!
  }

  const chain: ChainBranching = { branches: [], refusals: [], omissions: [] }
  for (const [node, { branches, refusals }] of own) {
    const isRead = conditionOfNode(node)
    const needed = parametersOf(node).filter((parameter) => parameter.required && parameter.default === undefined)
    chain.branches.push(...branches.map((branch) => ({ ...branch, when: and(isRead, branch.when) })))
    chain.refusals.push(...refusals.map((when) => and(isRead, when)))
    chain.omissions.push(...needed.map(({ name }) => and(isRead, not(conditions.isSent(name)))))
  }
  return chain
}
