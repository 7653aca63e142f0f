import { resolveAlias } from '../function-help.ts'
import type { Clause, Expression, FStringPart, Name, TemplateNode } from './ast.ts'

const present = (...expressions: (Expression | undefined)[]) => expressions.filter((each) => each !== undefined)

function fieldsOf(parts: FStringPart[]): Expression[] {
  return parts.flatMap((part) => (typeof part === 'string' ? [] : [part.value, ...fieldsOf(part.spec)]))
}

/** An alias gives the name of the function that it stands for. */
export const calledName = (node: Expression) =>
  node.kind === 'call' && node.callee.kind === 'name' ? resolveAlias(node.callee.name) : undefined

/** The direct subexpressions, in source order. */
export function childrenOf(node: Expression): Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'name':
      return []
    case 'fstring':
      return fieldsOf(node.parts)
    case 'list':
    case 'tuple':
    case 'set':
      return node.items
    case 'dict':
      return node.entries.flatMap(({ key, value }) => present(key, value))
    case 'unary':
      return [node.operand]
    case 'binary':
      return [node.left, node.right]
    case 'logical':
      return node.operands
    case 'compare':
      return [node.left, ...node.comparisons.map(({ right }) => right)]
    case 'conditional':
      return [node.whenTrue, node.test, node.whenFalse]
    case 'attribute':
      return [node.object]
    case 'subscript':
      return [node.object, node.index]
    case 'slice':
      return present(node.object, node.start, node.stop, node.step)
    case 'starred':
      return [node.value]
    case 'call':
      return [node.callee, ...node.args, ...node.keywords.map(({ value }) => value)]
    case 'lambda':
      return present(...node.parameters.map((parameter) => parameter.default), node.body)
    case 'comprehension':
      return [node.element, ...node.loops.flatMap((loop) => [loop.target, loop.iterable, ...loop.conditions])]
  }
}

/** Visits parents first. Return `false` to skip an expression's children. */
export function walkExpression(
  node: Expression,
  visit: (node: Expression, parent?: Expression) => boolean | void,
  parent?: Expression,
): void {
  if (visit(node, parent) === false) return
  for (const child of childrenOf(node)) walkExpression(child, visit, node)
}

/** Visits every node in source order, blocks before their bodies. */
export function walkNodes(nodes: TemplateNode[], visit: (node: TemplateNode) => void): void {
  for (const node of nodes) {
    visit(node)
    if (node.kind === 'block') for (const clause of node.clauses) walkNodes(clause.body, visit)
  }
}

/** The expressions in one tag, assignment targets included. */
export function expressionsOf(tag: TemplateNode | Clause): Expression[] {
  if ('test' in tag) return [tag.test]
  if ('keyword' in tag) return tag.keyword === 'for' ? [tag.target, tag.iterable] : []
  if (tag.kind === 'set') return [...tag.targets, tag.value]
  return tag.kind === 'print' ? [tag.expression] : []
}

/** The names that assigning to this target binds. */
export function namesBoundBy(target: Expression): Name[] {
  if (target.kind === 'name') return [target]
  if (target.kind === 'starred') return namesBoundBy(target.value)
  return target.kind === 'tuple' || target.kind === 'list' ? target.items.flatMap(namesBoundBy) : []
}
