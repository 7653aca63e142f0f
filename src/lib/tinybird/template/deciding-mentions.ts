import { cached } from '../../memo.ts'
import { type Mention, receivingCall } from './mentions.ts'
import type { TemplateNode } from './syntax/ast.ts'

/** Undefined where Tinybird sees no parameter, as in a call of a Python builtin. */
function weightOf(mention: Mention): number | undefined {
  const { parent, depth, statement } = mention
  if (statement.kind === 'set') return undefined
  if (parent?.kind !== 'call') return depth
  const receiver = receivingCall(mention)
  if (!receiver) return undefined
  return receiver.declaresType ? depth - 1 : 0
}

/**
 * For each top-level tag or block, the one mention of each name from which Tinybird takes its type and default: the most
 * deeply nested, and then the later.
 */
export function decidingMentions(mentions: Mention[]): Mention[] {
  const byStatement = new Map<TemplateNode, Map<string, { mention: Mention; weight: number }>>()
  for (const mention of mentions) {
    const weight = weightOf(mention)
    if (weight === undefined) continue
    const { statement, node } = mention
    const winners = cached(byStatement, statement, () => new Map())
    if (weight >= (winners.get(node.name)?.weight ?? 0)) winners.set(node.name, { mention, weight })
  }
  return [...byStatement.values()].flatMap((winners) => [...winners.values()].map(({ mention }) => mention))
}
