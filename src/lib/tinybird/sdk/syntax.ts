import { cached } from '../../memo.ts'
import { tsPlugin } from '@sveltejs/acorn-typescript'
import { Parser, type AnyNode, type Program } from 'acorn'

/** Nodes that have the value of the expression inside them, such as `x as const` or `x!`. */
const WRAPPERS = new Set([
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSInstantiationExpression',
  'TSTypeAssertion',
  'ChainExpression',
])

const NO_POSITION = { line: 1, column: 0 }

/** The TypeScript plugin insists on a line and a column for each token. We use offsets, and save the allocations. */
const withoutPositions = (Base: typeof Parser) =>
  class extends Base {
    curPosition() {
      return NO_POSITION
    }
  } as typeof Parser

const parsers = new Map<boolean, typeof Parser>()

/** Throws a SyntaxError, with `pos` set to the offset. */
export function parse(path: string, text: string): Program {
  const jsx = /x$/i.test(path)
  return cached(parsers, jsx, () => Parser.extend(tsPlugin({ jsx }), withoutPositions)).parse(text, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    locations: true,
  })
}

export function withoutTypes(node: AnyNode): AnyNode {
  let inner = node
  while (WRAPPERS.has(inner.type)) inner = (inner as { expression: AnyNode }).expression
  return inner
}

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string'

/** A node and all the nodes inside it, in no set order. It uses no recursion, since a tree may be very deep. */
export function nodesIn(root: AnyNode): AnyNode[] {
  const nodes = [root]
  for (const node of nodes) {
    for (const child of Object.values(node) as unknown[]) {
      if (isNode(child)) nodes.push(child)
      else if (Array.isArray(child)) for (const item of child) if (isNode(item)) nodes.push(item)
    }
  }
  return nodes
}

/** Every name under a node, those of properties too. */
export const namesIn = (root: AnyNode) => nodesIn(root).flatMap((node) => (node.type === 'Identifier' ? node.name : []))

/** The variable that `a`, `a.b` or `a.b[0]` starts from. */
export function rootName(node: AnyNode): string | undefined {
  let inner = withoutTypes(node)
  while (inner.type === 'MemberExpression') inner = withoutTypes(inner.object)
  return inner.type === 'Identifier' ? inner.name : undefined
}

/** The name in `{ a: 1 }`, `{ 'a': 1 }` or `import { a }`. */
export function nameOf(key: AnyNode): string {
  return key.type === 'Identifier' ? key.name : String((key as { value?: unknown }).value)
}
