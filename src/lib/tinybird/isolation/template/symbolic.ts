/* Symbolic execution: runs a template for all requests at once. */
import { locate } from '../../datafile/source.ts'
import type { PipeNode } from '../../datafile/types.ts'
import type { Range } from '../../../finding.ts'
import { loadTemplate, type Template } from '../../template/parse.ts'
import type { Block, Call, Clause, Expression, TemplateNode } from '../../template/syntax/ast.ts'
import { calledName, expressionsOf, namesBoundBy, walkNodes } from '../../template/syntax/walk.ts'
import { SQL_OPERATORS } from '../../template/functions/functions.ts'
import { toSql } from '../../template/functions/sql.ts'
import { CannotFollow, cutShort, notFollowed, unreadable, type Cause } from '../cause.ts'
import { withoutPlaceholders, type Placeholders } from '../placeholders.ts'
import type { Conditions } from '../../requests/conditions.ts'
import { namesIn, UnsupportedExpression, valueFor } from '../../requests/expressions.ts'
import { and, not, or, type Formula } from '../../requests/formula.ts'
import { Locals, type Case } from '../../requests/locals.ts'
import { isUnsigned } from '../../requests/printing.ts'
import { changesCollection, writtenItemsOf } from './forms.ts'
import { choose, isBalanced, sqlAndPieces, type Piece } from './pieces.ts'

export interface SymbolicSql {
  pieces: Piece[]
  /** Met by every request that gets no error() from this node. */
  succeeds: Formula
}

export interface SymbolicContext {
  placeholders: Placeholders
  conditions: Conditions
  fixed: ReadonlyMap<string, string>
}

type Loop = Clause & { keyword: 'for' }

const MAX_TAGS_RUN = 20_000
const NOWHERE = { from: 0, to: 0 }

const printsRawText = (tag: string): Cause => ({
  code: 'raw-text-printed',
  message: `${tag} prints text from the request without quotes, so the caller picks a table or writes SQL.`,
  fix: 'Print values with String() or another type function, and write out each allowed name in an {% if %}.',
})

/** Where it can't tell what a template does, it assumes more possibilities than there are, or gives up. */
class SymbolicRunner {
  readonly failures: Formula[] = []
  readonly #node: PipeNode
  readonly #template: Template
  readonly #context: SymbolicContext
  readonly #locals: Locals
  #tagsRun = 0

  constructor(node: PipeNode, template: Template, context: SymbolicContext) {
    this.#node = node
    this.#template = template
    this.#context = context
    this.#locals = new Locals(template, context.fixed)
  }

  #giveUp(range: Range, cause: Cause): never {
    throw new CannotFollow({ ...cause, location: locate(this.#node.map, range) })
  }

  /** The requests for which a test is true, whatever the variables in it hold. */
  #condition(test: Expression): Formula {
    if (test.kind === 'logical') {
      const operands = test.operands.map((each) => this.#condition(each))
      return test.operator === 'and' ? and(...operands) : or(...operands)
    }
    if (test.kind === 'unary' && test.operator === 'not') return not(this.#condition(test.operand))
    const cases = this.#locals.casesOf(test)
    return or(...cases.map(({ when, value }) => and(when, this.#context.conditions.of(value, this.#template))))
  }

  #isGiven(value: Expression): Formula {
    const none: Expression = { kind: 'literal', value: null, range: NOWHERE }
    return this.#context.conditions.of(
      { kind: 'compare', left: value, comparisons: [{ operator: 'is not', right: none }], range: NOWHERE },
      this.#template,
    )
  }

  #sqlAnd({ keywords }: Call, tag: Range, reached: Formula): Piece[] {
    const conditions = keywords.map(({ name, value }) => {
      if (name === undefined) this.#giveUp(tag, notFollowed('The conditions of this sql_and() are not written out.'))
      const [, column = name, suffix = ''] = /^(.*)__(.*)$/.exec(name) ?? []
      const start = `${column} ${SQL_OPERATORS.get(suffix) ?? '='} `
      return { when: this.#isGiven(value), pieces: [start, ...this.#print(value, tag, reached)] }
    })
    return sqlAndPieces(conditions)
  }

  #print(expression: Expression, tag: Range, reached: Formula): Piece[] {
    const called = calledName(expression)
    if (called === 'error' || called === 'custom_error') {
      this.failures.push(reached)
      return []
    }
    if (called === 'sql_and' && expression.kind === 'call') return this.#sqlAnd(expression, tag, reached)
    // It prints a comment, which a number cannot leave.
    if (called === 'max_threads' && expression.kind === 'call' && expression.args.some(isUnsigned))
      return ['-- max_threads\n']
    if (expression.kind === 'conditional') {
      const test = this.#context.conditions.of(expression.test, this.#template)
      const option = (when: Formula, value: Expression) => ({
        when,
        pieces: when === false ? [] : this.#print(value, tag, and(reached, when)),
      })
      return choose([option(test, expression.whenTrue), option(not(test), expression.whenFalse)])
    }
    const constant = namesIn(expression).size === 0 ? valueFor(expression, this.#template, {}) : undefined
    if (constant !== undefined && constant !== null) return [withoutPlaceholders(toSql(constant))]
    const printed = this.#locals.printed(expression)
    if (printed.kind === 'raw') this.#giveUp(tag, printsRawText(this.#node.sql.slice(tag.from, tag.to)))
    return [this.#context.placeholders.write(printed)]
  }

  #assign(node: TemplateNode & { kind: 'set' }) {
    const [target] = node.targets
    const { operator, range } = node
    const value: Expression =
      operator && target ? { kind: 'binary', operator, left: target, right: node.value, range } : node.value
    const cases = this.#locals.casesOf(value)
    for (const each of node.targets) {
      if (each.kind === 'name') this.#locals.values.set(each.name, cases)
      else for (const { name } of namesBoundBy(each)) this.#locals.values.set(name, this.#locals.anythingFrom([value]))
    }
  }

  /** Runs each option from the variables as they are now, then joins what they leave. */
  #branch(options: { when: Formula; run: (reached: Formula) => Piece[] }[], reached: Formula): Piece[] {
    const before = this.#locals.values
    const outcomes = options
      .filter(({ when }) => when !== false)
      .map(({ when, run }) => {
        this.#locals.values = new Map(before)
        return { when, pieces: run(and(reached, when)), values: this.#locals.values }
      })
    this.#locals.merge(outcomes)
    return choose(outcomes)
  }

  #if({ clauses }: Block, reached: Formula): Piece[] {
    let noneYet: Formula = true
    const options = clauses.map((clause) => {
      const test = 'test' in clause && noneYet !== false ? this.#condition(clause.test) : true
      const when = and(noneYet, test)
      noneYet = and(noneYet, not(test))
      return { when, run: (inner: Formula) => this.run(clause.body, inner) }
    })
    return this.#branch([{ when: noneYet, run: () => [] }, ...options], reached)
  }

  #for(loop: Loop, reached: Formula): Piece[] {
    const { target, iterable, body } = loop
    const [only, another] = this.#locals.casesOf(iterable)
    const list = another ? undefined : only?.value
    const items = writtenItemsOf(list)
    // Two rounds show every way in which one round can meet the next, since nothing is carried from round to round.
    if (target.kind !== 'name' || !items) return this.#optionalRounds(loop, list, 2, reached)
    return items.flatMap((value) => {
      this.#locals.values.set(target.name, [{ when: true, value }])
      return this.run(body, reached)
    })
  }

  /** Up to `count` rounds of a loop over `list`, whose length isn't known. */
  #optionalRounds(loop: Loop, list: Expression | undefined, count: number, reached: Formula): Piece[] {
    if (count === 0) return []
    const runs = this.#context.conditions.free(this.#template, list)
    const run = (when: Formula) => [
      ...this.#round(loop, list, when),
      ...this.#optionalRounds(loop, list, count - 1, when),
    ]
    const options = [
      { when: not(runs), run: () => [] },
      { when: runs, run },
    ]
    return this.#branch(options, reached)
  }

  #round(loop: Loop, list: Expression | undefined, reached: Formula): Piece[] {
    this.#forgetAssignedIn(loop)
    for (const { name } of namesBoundBy(loop.target)) this.#locals.values.set(name, this.#itemOf(loop, list))
    const pieces = this.run(loop.body, reached)
    if (!isBalanced(pieces))
      this.#giveUp(loop.tag, notFollowed('This loop opens brackets or quotes that it does not close.'))
    this.#forgetAssignedIn(loop)
    return pieces
  }

  /** Each item of a list of fixed values is a fixed value. */
  #itemOf({ target, iterable }: Loop, list: Expression | undefined): Case[] {
    const source = list && this.#locals.printed(list)
    const isFixed = source?.kind === 'fixed' && source.isList && target.kind === 'name'
    return isFixed
      ? this.#locals.unfollowed({ kind: 'fixed', param: source.param })
      : this.#locals.anythingFrom([iterable])
  }

  /** Other rounds may have left anything in the variables that the loop sets. */
  #forgetAssignedIn({ iterable, body }: Loop) {
    const sets: (TemplateNode & { kind: 'set' })[] = []
    walkNodes(body, (node) => node.kind === 'set' && sets.push(node))
    const inputs = [iterable, ...sets.flatMap(expressionsOf)]
    for (const { name } of sets.flatMap(({ targets }) => targets.flatMap(namesBoundBy)))
      this.#locals.values.set(name, this.#locals.anythingFrom(inputs))
  }

  #refuseMutation(tag: TemplateNode | Clause, range: Range) {
    if (changesCollection(tag))
      this.#giveUp(range, notFollowed('The template changes a list or a dict, which is not followed.'))
  }

  /** `reached` is met by the requests that get here. */
  run(nodes: TemplateNode[], reached: Formula): Piece[] {
    return nodes.flatMap((node) => {
      try {
        return this.#runOne(node, reached)
      } catch (error) {
        if (error instanceof UnsupportedExpression) this.#giveUp(node.range, notFollowed(error.message))
        if (error instanceof CannotFollow && !error.cause.location) this.#giveUp(node.range, error.cause)
        throw error
      }
    })
  }

  #runOne(node: TemplateNode, reached: Formula): Piece[] {
    if (node.kind === 'text') return [withoutPlaceholders(node.text)]
    this.#tagsRun++
    if (this.#tagsRun > MAX_TAGS_RUN) this.#giveUp(node.range, cutShort('the loops nest too deeply'))
    this.#refuseMutation(node, node.range)
    if (node.kind === 'set') {
      this.#assign(node)
      return []
    }
    if (node.kind === 'print') {
      return choose(
        this.#locals
          .casesOf(node.expression)
          .map(({ when, value }) => ({ when, pieces: this.#print(value, node.range, and(reached, when)) })),
      )
    }
    if (node.kind !== 'block') this.#giveUp(node.range, notFollowed(`{% ${node.kind} %} is not followed.`))
    for (const clause of node.clauses) this.#refuseMutation(clause, clause.tag)
    const [first, otherwise] = node.clauses
    if (first.keyword === 'if') return this.#if(node, reached)
    if (first.keyword !== 'for') this.#giveUp(first.tag, notFollowed(`{% ${first.keyword} %} is not followed.`))
    return [...this.#for(first, reached), ...this.run(otherwise?.body ?? [], reached)]
  }
}

export function runSymbolically(node: PipeNode, context: SymbolicContext): SymbolicSql {
  if (!node.templated) return { pieces: [withoutPlaceholders(node.sql)], succeeds: true }
  const template = loadTemplate(node.sql)
  if (template.error) {
    const { explanation, range = NOWHERE } = template.error.details
    throw new CannotFollow({
      ...unreadable(`The template of ${node.name} cannot be read. ${explanation}`),
      location: locate(node.map, range),
    })
  }
  const runner = new SymbolicRunner(node, template, context)
  const pieces = runner.run(template.nodes, true)
  return { pieces, succeeds: and(...runner.failures.map(not)) }
}
