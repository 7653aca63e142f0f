/* Tests that only ask whether a parameter is empty. They come out alike for every value that isn't. */
import { constantOf } from '../template/constants.ts'
import type { CompareOperator, Expression } from '../template/syntax/ast.ts'
import { calledName } from '../template/syntax/walk.ts'

const KEEPS_TEXT = /^(String|Array|split_to_array|str|list)$/
const KEEPS_PRESENCE = /^(Float\d+|Date\w*)$/
const TEXT_METHOD = /^(strip|lower|upper|split)$/
const MIRRORED: Partial<Record<CompareOperator, CompareOperator>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' }

/** `p`, `Array(p)`, `p[0]`, `p.strip()` and the like. */
function isParameter(node: Expression | undefined): boolean {
  if (node?.kind === 'name') return true
  if (node?.kind === 'subscript') return constantOf(node.index) === 0n && isParameter(node.object)
  if (node?.kind !== 'call') return false
  const { callee, args } = node
  if (callee.kind !== 'attribute') return KEEPS_TEXT.test(calledName(node) ?? '') && isParameter(args[0])
  const isPlain = args.length === 0 || (callee.name === 'split' && constantOf(args[0]) === ',')
  return TEXT_METHOD.test(callee.name) && isPlain && isParameter(callee.object)
}

/** `''`, `None`, `[]`, `['']` or a list of those. */
function isEmpty(node: Expression): boolean {
  if (node.kind === 'list' || node.kind === 'tuple') return node.items.every(isEmpty)
  return constantOf(node) === '' || constantOf(node) === null
}

const isCallOf = (node: Expression, names: RegExp) =>
  node.kind === 'call' && names.test(calledName(node) ?? '') && isParameter(node.args[0])

function comparesWithEmpty(subject: Expression, operator: CompareOperator, other: Expression): boolean {
  if (isCallOf(subject, /^len$/)) return constantOf(other) === (operator === '>=' || operator === '<' ? 1n : 0n)
  if (isCallOf(subject, KEEPS_PRESENCE)) return operator.startsWith('is') && constantOf(other) === null
  return !MIRRORED[operator] && isParameter(subject) && isEmpty(other)
}

/** `p != ['']`, `len(p) > 0`, `'' not in p`, `Array(p) is not None` or just `p[0]`. */
export function asksIfEmpty(test: Expression): boolean {
  if (test.kind !== 'compare') return isParameter(test) || isCallOf(test, /^len$/)
  const [first, another] = test.comparisons
  if (!first || another) return false
  const { operator, right } = first
  return (
    comparesWithEmpty(test.left, operator, right) || comparesWithEmpty(right, MIRRORED[operator] ?? operator, test.left)
  )
}
