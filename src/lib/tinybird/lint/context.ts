import { at, editAt, locate } from '../datafile/source.ts'
import type { PipeNode } from '../datafile/types.ts'
import type { Finding, Range } from '../../finding.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import { argumentOf } from '../template/mentions.ts'
import type { Template } from '../template/parse.ts'
import type { Call, Clause, Expression, TemplateNode } from '../template/syntax/ast.ts'
import { expressionsOf, walkExpression } from '../template/syntax/walk.ts'

/** Its ranges are offsets in the node's SQL. */
export interface Lint {
  range: Range
  finding: Finding
  quickFix?: { label: string; insert: string; range?: Range }
}

/** One expression, and the blocks that it is in. */
export interface Use<Node extends Expression = Expression> {
  node: Node
  parent?: Expression
  guards: Clause[]
}

interface TypedCall extends Use<Call> {
  name: string
  parameter: string
  argument(name: string): Expression | undefined
}

export interface TemplateContext {
  template: Template
  uses: Use[]
  /** The calls that give a request parameter a type. */
  typedCalls: TypedCall[]
  /** The template as plain SQL, with each branch in at least one. */
  outlines: string[]
}

export type TemplateRule = (context: TemplateContext) => Lint[]

export const textAt = ({ source }: Template, { from, to }: Range) => source.slice(from, to)

export function contextOf(template: Template, outlines: string[]): TemplateContext {
  const context: TemplateContext = { template, outlines, uses: [], typedCalls: [] }
  function collect(tag: TemplateNode | Clause, guards: Clause[]) {
    for (const expression of expressionsOf(tag)) {
      walkExpression(expression, (node, parent) => {
        context.uses.push({ node, parent, guards })
        if (node.kind !== 'call' || node.callee.kind !== 'name') return
        const [{ name }, first] = [node.callee, node.args[0]]
        if (!TEMPLATE_FUNCTIONS.get(name)?.declaresType || first?.kind !== 'name' || template.locals.has(first.name))
          return
        const argument = (wanted: string) => argumentOf(name, node, wanted)
        context.typedCalls.push({ node, parent, guards, name, parameter: first.name, argument })
      })
    }
  }
  function visit(nodes: TemplateNode[], guards: Clause[]) {
    for (const node of nodes) {
      collect(node, guards)
      if (node.kind !== 'block') continue
      for (const [i, clause] of node.clauses.entries()) {
        // An else is decided by the tests before it.
        const inner = [...guards, ...node.clauses.slice(0, i + 1)]
        collect(clause, inner)
        visit(clause.body, inner)
      }
    }
  }
  visit(template.nodes, [])
  return context
}

export function placeLint({ map }: PipeNode, { range, finding, quickFix }: Lint): Finding {
  const placed = at(locate(map, range), finding)
  if (!quickFix) return placed
  const action = editAt(map, quickFix.range ?? range, quickFix.label, quickFix.insert)
  return action ? { ...placed, action } : placed
}
