import type { Range } from '../../finding.ts'
import type { PipeNode } from '../datafile/types.ts'
import { loadTemplate, type Template } from '../template/parse.ts'
import type { Block, Expression, TemplateNode } from '../template/syntax/ast.ts'
import { calledName, expressionsOf, namesBoundBy } from '../template/syntax/walk.ts'
import type { Conditions } from './conditions.ts'
import { namesIn, UnsupportedExpression } from './expressions.ts'
import { and, not, or, type Formula } from './formula.ts'
import { Locals, type AfterBranch, type Case } from './locals.ts'

/** One clause of a block. An `if` without an `else` gets an empty one, since skipping it changes the SQL as much. */
export interface Branch {
  node: PipeNode
  /** The clause's tag. For an empty `else`, that of the `if`. */
  tag: Range
  /** Absent for an empty `else`. */
  body?: Range
  /** Only for an empty `else`: the tags of the clauses that it skips. */
  skips?: Range[]
  /** The branch that it lies in. */
  parent?: Branch
  /** Met by the requests that take it. */
  when: Formula
  /** The names that its block's tests read, and those of the blocks around it. */
  names: string[]
}

export interface Branching {
  /** Each before those that lie in it. One that only calls `error()` has no SQL, and is left out. */
  branches: Branch[]
  /** The conditions under which `error()` is called. */
  refusals: Formula[]
}

const callsError = (body: TemplateNode[]) =>
  body.some((tag) => tag.kind === 'print' && /^(custom_)?error$/.test(calledName(tag.expression) ?? ''))

const unique = (names: string[]) => [...new Set(names)]

class BranchReader implements Branching {
  readonly branches: Branch[] = []
  readonly refusals: Formula[] = []
  readonly #node: PipeNode
  readonly #template: Template
  readonly #conditions: Conditions
  readonly #locals: Locals
  /** The parameters that each local is made from. */
  readonly #parametersOfLocal = new Map<string, string[]>()
  /** When a local is true. Flags that are built from other flags soon outgrow what `Locals` follows. */
  readonly #truthOfLocal = new WeakMap<Case[], Formula>()

  constructor(node: PipeNode, template: Template, conditions: Conditions) {
    this.#node = node
    this.#template = template
    this.#conditions = conditions
    this.#locals = new Locals(template, new Map())
  }

  #parametersIn(expression: Expression): string[] {
    return [...namesIn(expression)].flatMap((name) => this.#parametersOfLocal.get(name) ?? name)
  }

  #formulaOf(test: Expression): Formula {
    if (test.kind === 'logical') {
      const operands = test.operands.map((operand) => this.#formulaOf(operand))
      return test.operator === 'and' ? and(...operands) : or(...operands)
    }
    if (test.kind === 'unary' && test.operator === 'not') return not(this.#formulaOf(test.operand))
    const local = test.kind === 'name' ? this.#locals.values.get(test.name) : undefined
    const known = local && this.#truthOfLocal.get(local)
    if (known !== undefined) return known
    try {
      const cases = this.#locals.casesOf(test)
      return or(...cases.map(({ when, value }) => and(when, this.#conditions.of(value, this.#template))))
    } catch (cause) {
      if (cause instanceof UnsupportedExpression) return this.#conditions.free(this.#template)
      throw cause
    }
  }

  /** `isExact` says that the target becomes `value` itself, and not one of its items or a sum with it. */
  #assign(target: Expression, value: Expression, isExact: boolean) {
    const isFollowed = isExact && target.kind === 'name'
    const cases = isFollowed ? this.#locals.casesOf(value) : this.#locals.anythingFrom([value])
    if (isExact && value.kind === 'logical') this.#truthOfLocal.set(cases, this.#formulaOf(value))
    for (const { name } of namesBoundBy(target)) {
      const earlier = this.#parametersOfLocal.get(name) ?? []
      this.#locals.values.set(name, cases)
      this.#parametersOfLocal.set(name, unique([...earlier, ...this.#parametersIn(value)]))
    }
  }

  #readBlock({ clauses }: Block, parent?: Branch) {
    const [first] = clauses
    const isIf = first.keyword === 'if'
    const locals = this.#locals
    const before = locals.values
    const tested = clauses.flatMap(expressionsOf).flatMap((expression) => this.#parametersIn(expression))
    const common = { node: this.#node, parent, names: unique([...tested, ...(parent?.names ?? [])]) }
    const withinParent = (when: Formula) => and(parent?.when ?? true, when)

    const outcomes: AfterBranch[] = []
    let noneYet: Formula = true
    for (const clause of clauses) {
      locals.values = new Map(before)
      const test = 'test' in clause ? this.#formulaOf(clause.test) : true
      const when = and(noneYet, test)
      if (isIf) noneYet = and(noneYet, not(test))
      if (clause.keyword === 'for') this.#assign(clause.target, clause.iterable, false)

      const branch = { ...common, tag: clause.tag, body: clause.bodyRange, when: withinParent(when) }
      const alwaysRuns = clause.keyword === 'try' || clause.keyword === 'finally'
      if (alwaysRuns) this.read(clause.body, parent)
      else if (!callsError(clause.body)) {
        this.branches.push(branch)
        this.read(clause.body, branch)
      } else if (isIf) this.refusals.push(branch.when)
      outcomes.push({ when, values: locals.values })
    }
    if (isIf && clauses.at(-1)!.keyword !== 'else') {
      const skips = clauses.map(({ tag }) => tag)
      this.branches.push({ ...common, tag: first.tag, skips, when: withinParent(noneYet) })
      outcomes.push({ when: noneYet, values: before })
    }
    locals.merge(outcomes)
  }

  read(tags: TemplateNode[], parent?: Branch) {
    for (const tag of tags) {
      if (tag.kind === 'block') this.#readBlock(tag, parent)
      if (tag.kind !== 'set') continue
      for (const target of tag.targets) this.#assign(target, tag.value, !tag.operator)
    }
  }
}

/** The branches of one node, given that a request reads it. */
export function branchesOfNode(node: PipeNode, conditions: Conditions): Branching {
  const template = node.templated ? loadTemplate(node.sql) : undefined
  if (!template || template.error) return { branches: [], refusals: [] }
  const reader = new BranchReader(node, template, conditions)
  reader.read(template.nodes)
  return reader
}
