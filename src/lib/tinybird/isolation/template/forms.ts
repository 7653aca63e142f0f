/* Forms of Python that decide how, and whether, a template can be run symbolically. */
import { someNode } from '../../requests/expressions.ts'
import type { Clause, Expression, TemplateNode } from '../../template/syntax/ast.ts'
import { expressionsOf } from '../../template/syntax/walk.ts'

const MUTATORS = 'append extend insert pop popitem remove clear update add discard sort reverse setdefault'.split(' ')
const MAX_UNROLLED = 50

const isMutator = (node: Expression) => node.kind === 'attribute' && MUTATORS.includes(node.name)
const isPartOfValue = ({ kind }: Expression) => kind === 'subscript' || kind === 'slice' || kind === 'attribute'

/** As `names.append(x)` and `names[0] = x` do. */
export function changesCollection(tag: TemplateNode | Clause): boolean {
  const setsItem = 'targets' in tag && tag.targets.some((target) => someNode(target, isPartOfValue))
  return setsItem || expressionsOf(tag).some((each) => someNode(each, isMutator))
}

/** The items of a short list that is written out, so that a loop over it can be unrolled. */
export function writtenItemsOf(list: Expression | undefined): Expression[] | undefined {
  if (list?.kind !== 'list' && list?.kind !== 'tuple') return undefined
  const { items } = list
  return items.length <= MAX_UNROLLED && items.every(({ kind }) => kind !== 'starred') ? items : undefined
}
