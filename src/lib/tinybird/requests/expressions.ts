import { TemplateError } from '../template/errors.ts'
import { resetSteps } from '../template/limits.ts'
import type { Template } from '../template/parse.ts'
import { evaluate } from '../template/python/evaluate.ts'
import type { Value } from '../template/python/values.ts'
import { Request } from '../template/request.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { walkExpression } from '../template/syntax/walk.ts'

/** The preview can't evaluate an expression, so nothing is known of its value. */
export class UnsupportedExpression extends Error {}

/** The names that an expression reads, other than as functions. One that starts with # is from `Locals`. */
export function namesIn(expression: Expression): Set<string> {
  const names = new Set<string>()
  walkExpression(expression, (node, parent) => {
    const isFunction = parent?.kind === 'call' && parent.callee === node
    if (node.kind === 'name' && (!isFunction || node.name.startsWith('#'))) names.add(node.name)
  })
  return names
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  let isFound = false
  walkExpression(expression, (node) => {
    isFound ||= test(node)
    return !isFound
  })
  return isFound
}

/** A copy with some names replaced. The expression must bind no names of its own. */
export function substitute(expression: Expression, values: ReadonlyMap<string, Expression>): Expression {
  function copy(part: unknown): unknown {
    if (Array.isArray(part)) return part.map(copy)
    if (typeof part !== 'object' || part === null) return part
    const node = part as Expression
    if (node.kind === 'name') return values.get(node.name) ?? node
    return Object.fromEntries(
      Object.entries(part).map(([field, value]) => [field, field === 'range' ? value : copy(value)]),
    )
  }
  return copy(expression) as Expression
}

/** Equal for expressions that are written alike. */
export function keyOf(expression: Expression): string {
  return JSON.stringify(expression, (field, value: unknown) => {
    if (field === 'range') return undefined
    return typeof value === 'bigint' ? { int: String(value) } : value
  })
}

/** What the real engine makes of an expression. Undefined where the request would fail there. */
export function valueFor(
  expression: Expression,
  template: Template,
  params: Record<string, unknown>,
): Value | undefined {
  resetSteps()
  try {
    return evaluate(expression, { variables: new Map(), globals: new Request(template, params, { mode: 'request' }) })
  } catch (cause) {
    if (!(cause instanceof TemplateError)) throw cause
    if (cause.kind === 'unsupported' || cause.kind === 'limit')
      throw new UnsupportedExpression(cause.details.explanation)
    return undefined
  }
}
