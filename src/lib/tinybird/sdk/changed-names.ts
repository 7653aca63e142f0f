// `const` fixes a name, but not the list or the object behind it. Reading one that is changed later would be wrong.
import type { AnyNode, CallExpression } from 'acorn'
import { nameOf, nodesIn, rootName, withoutTypes } from './syntax.ts'

const CHANGES_ITS_LIST = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/
/** As in `Object.assign(target, …)` and `Reflect.set(target, …)`. */
const CHANGES_ITS_ARGUMENT = /^(assign|set|defineProperty|defineProperties|deleteProperty)$/

function changedByCall({ callee, arguments: args }: CallExpression): AnyNode[] {
  const target = withoutTypes(callee)
  if (target.type !== 'MemberExpression') return []
  const method = nameOf(target.property)
  if (CHANGES_ITS_LIST.test(method)) return [target.object]
  return CHANGES_ITS_ARGUMENT.test(method) ? args.slice(0, 1) : []
}

/** A call whose result is dropped, such as `addColumns(schema)`, is there for its effect on what it is given. */
function changedByStatement(expression: AnyNode): AnyNode[] {
  const call = withoutTypes(expression)
  if (call.type !== 'CallExpression' || rootName(call.callee) === 'console') return []
  return call.callee.type === 'MemberExpression' ? [call.callee, ...call.arguments] : call.arguments
}

function changedBy(node: AnyNode): AnyNode[] {
  switch (node.type) {
    case 'AssignmentExpression':
      return [node.left]
    case 'UpdateExpression':
      return [node.argument]
    case 'UnaryExpression':
      return node.operator === 'delete' ? [node.argument] : []
    case 'CallExpression':
      return changedByCall(node)
    case 'ExpressionStatement':
      return changedByStatement(node.expression)
    default:
      return []
  }
}

/** It goes by names and ignores scopes, so it may list too many. */
export function changedNames(statements: AnyNode[]): Set<string> {
  const changed = new Set<string>()
  /** After `const b = a.list`, a change to b is one to a. */
  const aliases = new Map<string, string>()
  for (const node of statements.flatMap(nodesIn)) {
    for (const target of changedBy(node)) changed.add(rootName(target) ?? '')
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || !node.init) continue
    aliases.set(node.id.name, rootName(node.init) ?? '')
  }
  for (const name of changed) changed.add(aliases.get(name) ?? '')
  return changed
}
