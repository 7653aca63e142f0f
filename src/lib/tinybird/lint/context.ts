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

export interface TypedCall extends Use<Call> {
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

/** The quick fix that puts this text in place of the lint's range, if there is a text. */
export const write = (insert: string | undefined) => (insert ? { label: `Write ${insert}`, insert } : undefined)

export const textAt = ({ source }: Template, { from, to }: Range) => source.slice(from, to)

/** `String(org_id)`, unless the template assigns org_id itself. */
function asTypedCall({ node, parent, guards }: Use, { locals }: Template): TypedCall | undefined {
  if (node.kind !== 'call' || node.callee.kind !== 'name') return undefined
  const { name } = node.callee
  const [first] = node.args
  if (!TEMPLATE_FUNCTIONS.get(name)?.declaresType || first?.kind !== 'name' || locals.has(first.name)) return undefined
  return { node, parent, guards, name, parameter: first.name, argument: (wanted) => argumentOf(name, node, wanted) }
}

export function contextOf(template: Template, outlines: string[]): TemplateContext {
  const uses: Use[] = []
  function collect(tag: TemplateNode | Clause, guards: Clause[]) {
    for (const expression of expressionsOf(tag)) {
      walkExpression(expression, (node, parent) => {
        uses.push({ node, parent, guards })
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
  const typedCalls = uses.map((use) => asTypedCall(use, template)).filter((call) => call !== undefined)
  return { template, outlines, uses, typedCalls }
}

export function placeLint({ map }: PipeNode, { range, finding, quickFix }: Lint): Finding {
  const placed = at(locate(map, range), finding)
  if (!quickFix) return placed
  const action = editAt(map, quickFix.range ?? range, quickFix.label, quickFix.insert)
  return action ? { ...placed, action } : placed
}
