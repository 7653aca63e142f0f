import type { Range } from '../../finding.ts'
import type { PipeNode } from '../datafile/types.ts'
import type { Conditions } from './conditions.ts'
import { namesIn, UnsupportedExpression } from './expressions.ts'
import { and, not, or, type Formula } from './formula.ts'
import { Locals, type Case } from './locals.ts'
import { loadTemplate } from '../template/parse.ts'
import type { Block, Expression, TemplateNode } from '../template/syntax/ast.ts'
import { calledName, expressionsOf, namesBoundBy } from '../template/syntax/walk.ts'

/** A way through a block. An `if` without an `else` can also be passed by, which changes the SQL as much. */
export interface Way {
  node: PipeNode
  /** The clause's tag, or the `if` of a block that is passed by. */
  tag: Range
  /** Set where the way is to take none of these clauses. */
  passes?: Range[]
  /** The way that it lies in. */
  parent?: Way
  when: Formula
  /** The names that its block's tests read, and those of the blocks around it. */
  names: string[]
}

const raises = (body: TemplateNode[]) =>
  body.some((tag) => tag.kind === 'print' && /^(custom_)?error$/.test(calledName(tag.expression) ?? ''))

/** A node's ways, and the conditions under which it calls `error()`. A branch that does so has no SQL, and is no way. */
export function waysThrough(node: PipeNode, conditions: Conditions): { ways: Way[]; refusals: Formula[] } {
  const ways: Way[] = []
  const refusals: Formula[] = []
  if (!node.templated) return { ways, refusals }
  const template = loadTemplate(node.sql)
  const locals = new Locals(template, new Map())
  const sourcesOfLocal = new Map<string, string[]>()
  const sourcesOf = (expression: Expression) => [
    ...new Set([...namesIn(expression)].flatMap((name) => sourcesOfLocal.get(name) ?? name)),
  ]

  /** Flags that are built from other flags soon outgrow what `Locals` follows. */
  const truthOfLocal = new WeakMap<Case[], Formula>()

  function formulaOf(test: Expression): Formula {
    if (test.kind === 'logical') return (test.operator === 'and' ? and : or)(...test.operands.map(formulaOf))
    if (test.kind === 'unary' && test.operator === 'not') return not(formulaOf(test.operand))
    const cases = test.kind === 'name' && locals.values.get(test.name)
    if (cases && truthOfLocal.has(cases)) return truthOfLocal.get(cases)!
    try {
      return or(...locals.casesOf(test).map(({ when, value }) => and(when, conditions.of(value, template))))
    } catch (cause) {
      if (cause instanceof UnsupportedExpression) return conditions.free(template)
      throw cause
    }
  }

  function bind(target: Expression, value: Expression, isPlain: boolean) {
    const cases = isPlain && target.kind === 'name' ? locals.casesOf(value) : locals.anythingFrom([value])
    if (isPlain && value.kind === 'logical') truthOfLocal.set(cases, formulaOf(value))
    for (const { name } of namesBoundBy(target)) {
      locals.values.set(name, cases)
      sourcesOfLocal.set(name, [...new Set([...(sourcesOfLocal.get(name) ?? []), ...sourcesOf(value)])])
    }
  }

  function visitBlock({ clauses }: Block, parent?: Way) {
    const [first] = clauses
    const before = locals.values
    const names = [...new Set([...clauses.flatMap(expressionsOf).flatMap(sourcesOf), ...(parent?.names ?? [])])]
    const outcomes: Parameters<Locals['merge']>[0] = []
    let noneYet: Formula = true
    for (const clause of clauses) {
      locals.values = new Map(before)
      const test = 'test' in clause ? formulaOf(clause.test) : true
      const own = and(noneYet, test)
      if (first.keyword === 'if') noneYet = and(noneYet, not(test))
      if (clause.keyword === 'for') bind(clause.target, clause.iterable, false)
      const way = { node, tag: clause.tag, parent, names, when: and(parent?.when ?? true, own) }
      if (clause.keyword === 'try' || clause.keyword === 'finally') visit(clause.body, parent)
      else if (!raises(clause.body)) {
        ways.push(way)
        visit(clause.body, way)
      } else if (first.keyword === 'if') refusals.push(way.when)
      outcomes.push({ when: own, values: locals.values })
    }
    if (first.keyword === 'if' && clauses.at(-1)!.keyword !== 'else') {
      const passes = clauses.map(({ tag }) => tag)
      ways.push({ node, tag: first.tag, passes, parent, names, when: and(parent?.when ?? true, noneYet) })
      outcomes.push({ when: noneYet, values: before })
    }
    locals.merge(outcomes)
  }

  function visit(tags: TemplateNode[], parent?: Way) {
    for (const tag of tags) {
      if (tag.kind === 'block') visitBlock(tag, parent)
      if (tag.kind === 'set') for (const target of tag.targets) bind(target, tag.value, !tag.operator)
    }
  }

  if (!template.error) visit(template.nodes)
  return { ways, refusals }
}
