import { locate } from '../../datafile/source.ts'
import type { PipeNode } from '../../datafile/types.ts'
import type { Range } from '../../../finding.ts'
import { readItems } from '../../sql/items.ts'
import { loadTemplate, type Template } from '../../template/parse.ts'
import type { Block, Call, Clause, Expression, TemplateNode } from '../../template/syntax/ast.ts'
import { calledName, expressionsOf, namesBoundBy, walkNodes } from '../../template/syntax/walk.ts'
import { SQL_OPERATORS } from '../../template/functions/functions.ts'
import { toSql } from '../../template/functions/sql.ts'
import { CannotFollow, cutShort, doubt, notFollowed, unreadable, type Doubt } from '../doubt.ts'
import { withoutMarks, type Marks } from '../marks.ts'
import type { Conditions } from '../../requests/conditions.ts'
import { namesIn, someNode, UnsupportedExpression, valueFor } from '../../requests/expressions.ts'
import { and, not, or, type Formula } from '../../requests/formula.ts'
import { Locals, type Case } from '../../requests/locals.ts'
import { isUnsigned } from '../../requests/printing.ts'

/** All that a template can print: text with marks in it, and choices between such texts. */
export type Piece = string | Choice
export interface Choice {
  options: { when: Formula; pieces: Piece[] }[]
}

export interface Sketch {
  pieces: Piece[]
  /** Met by every request that gets no error() from this node. */
  succeeds: Formula
}

export interface Setting {
  marks: Marks
  conditions: Conditions
  fixed: ReadonlyMap<string, string>
}

const MUTATORS = /^(append|extend|insert|pop|popitem|remove|clear|update|add|discard|sort|reverse|setdefault)$/
const MAX_UNROLLED = 50
const MAX_TAGS_RUN = 20_000
const NOWHERE = { from: 0, to: 0 }

function choose(options: Choice['options']): Piece[] {
  const possible = options.filter(({ when }) => when !== false)
  return possible.length === 1 ? possible[0]!.pieces : possible.length === 0 ? [] : [{ options: possible }]
}

const isBalanced = (pieces: Piece[]): boolean =>
  !readItems(pieces.filter((piece) => typeof piece === 'string').join(' ')).problem &&
  pieces.every((piece) => typeof piece === 'string' || piece.options.every((option) => isBalanced(option.pieces)))

/** Runs a template for all requests at once. Where it cannot tell what happens, it allows more than can happen, or gives up. */
class Sketcher {
  readonly failures: Formula[] = []
  readonly #node: PipeNode
  readonly #template: Template
  readonly #setting: Setting
  readonly #locals: Locals
  #tagsRun = 0

  constructor(node: PipeNode, template: Template, setting: Setting) {
    this.#node = node
    this.#template = template
    this.#setting = setting
    this.#locals = new Locals(template, setting.fixed)
  }

  #giveUp(range: Range, cause: Doubt): never {
    throw new CannotFollow({ ...cause, location: locate(this.#node.map, range) })
  }

  #condition(test: Expression): Formula {
    if (test.kind === 'logical')
      return (test.operator === 'and' ? and : or)(...test.operands.map((each) => this.#condition(each)))
    if (test.kind === 'unary' && test.operator === 'not') return not(this.#condition(test.operand))
    return or(
      ...this.#locals
        .casesOf(test)
        .map(({ when, value }) => and(when, this.#setting.conditions.of(value, this.#template))),
    )
  }

  #isGiven(value: Expression): Formula {
    const none: Expression = { kind: 'literal', value: null, range: NOWHERE }
    return this.#setting.conditions.of(
      { kind: 'compare', left: value, comparisons: [{ operator: 'is not', right: none }], range: NOWHERE },
      this.#template,
    )
  }

  /** Exact, since whatever stands before the call binds to the first condition that is given. */
  #sqlAnd({ keywords }: Call, tag: Range, reached: Formula): Piece[] {
    const parts = keywords.map(
      ({ name = this.#giveUp(tag, notFollowed('The conditions of this sql_and() are not written out.')), value }) => {
        const [, column = name, suffix] = /^(.*)__(.*)$/.exec(name) ?? []
        return {
          given: this.#isGiven(value),
          pieces: [`${column} ${SQL_OPERATORS.get(suffix ?? '') ?? '='} `, ...this.#print(value, tag, reached)],
        }
      },
    )
    const optional = parts.map(({ given, pieces }) =>
      choose([
        { when: not(given), pieces: [] },
        { when: given, pieces: [' and ', ...pieces] },
      ]),
    )
    const noneBefore = (end: number) => and(...parts.slice(0, end).map(({ given }) => not(given)))
    const startingAt = parts.map(({ given, pieces }, i) => ({
      when: and(noneBefore(i), given),
      pieces: [...pieces, ...optional.slice(i + 1).flat()],
    }))
    return choose([...startingAt, { when: noneBefore(parts.length), pieces: [] }])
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
      const test = this.#setting.conditions.of(expression.test, this.#template)
      const option = (when: Formula, value: Expression) => ({
        when,
        pieces: when === false ? [] : this.#print(value, tag, and(reached, when)),
      })
      return choose([option(test, expression.whenTrue), option(not(test), expression.whenFalse)])
    }
    const constant = namesIn(expression).size === 0 ? valueFor(expression, this.#template, {}) : undefined
    if (constant !== undefined && constant !== null) return [withoutMarks(toSql(constant))]
    const printed = this.#locals.printed(expression)
    if (printed.kind === 'raw')
      this.#giveUp(
        tag,
        doubt(
          'raw-text-printed',
          `${this.#node.sql.slice(tag.from, tag.to)} prints text from the request without quotes, so the caller picks a table or writes SQL.`,
          'Print values with String() or another type function, and write out each allowed name in an {% if %}.',
        ),
      )
    return [this.#setting.marks.write(printed)]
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

  /** Two rounds show every way in which one round can meet the next, since nothing is carried from round to round. */
  #for({ target, iterable, body, tag }: Clause & { keyword: 'for' }, reached: Formula): Piece[] {
    const locals = this.#locals
    const [only, another] = locals.casesOf(iterable)
    const list = another ? undefined : only?.value
    if (
      target.kind === 'name' &&
      (list?.kind === 'list' || list?.kind === 'tuple') &&
      list.items.length <= MAX_UNROLLED &&
      list.items.every(({ kind }) => kind !== 'starred')
    ) {
      return list.items.flatMap((value) => {
        locals.values.set(target.name, [{ when: true, value }])
        return this.run(body, reached)
      })
    }

    const source = list && locals.printed(list)
    const sets: (TemplateNode & { kind: 'set' })[] = []
    walkNodes(body, (node) => node.kind === 'set' && sets.push(node))
    const forgetCarried = () => {
      const inputs = [iterable, ...sets.flatMap(expressionsOf)]
      for (const { name } of sets.flatMap(({ targets }) => targets.flatMap(namesBoundBy)))
        locals.values.set(name, locals.anythingFrom(inputs))
    }
    const item = (): Case[] =>
      source?.kind === 'fixed' && source.isList && target.kind === 'name'
        ? locals.unfollowed({ kind: 'fixed', param: source.param })
        : locals.anythingFrom([iterable])
    const round = (inner: Formula) => {
      forgetCarried()
      for (const { name } of namesBoundBy(target)) locals.values.set(name, item())
      const pieces = this.run(body, inner)
      if (!isBalanced(pieces))
        this.#giveUp(tag, notFollowed('This loop opens brackets or quotes that it does not close.'))
      forgetCarried()
      return pieces
    }
    const rounds = (left: number, inner: Formula): Piece[] => {
      const runs = this.#setting.conditions.free(this.#template, list)
      const run = (when: Formula) => [...round(when), ...(left > 1 ? rounds(left - 1, when) : [])]
      return this.#branch(
        [
          { when: not(runs), run: () => [] },
          { when: runs, run },
        ],
        inner,
      )
    }
    return rounds(2, reached)
  }

  #refuseMutation(tag: TemplateNode | Clause, range: Range) {
    const isMutating = (node: Expression) => node.kind === 'attribute' && MUTATORS.test(node.name)
    const setsItem =
      'targets' in tag &&
      tag.targets.some((target) =>
        someNode(target, ({ kind }) => kind === 'subscript' || kind === 'slice' || kind === 'attribute'),
      )
    if (setsItem || expressionsOf(tag).some((each) => someNode(each, isMutating)))
      this.#giveUp(range, notFollowed('The template changes a list or a dict, which is not followed.'))
  }

  /** `reached` is met by the requests that get here. */
  run(nodes: TemplateNode[], reached: Formula): Piece[] {
    return nodes.flatMap((node) => {
      try {
        return this.#runOne(node, reached)
      } catch (cause) {
        if (cause instanceof UnsupportedExpression) this.#giveUp(node.range, notFollowed(cause.message))
        if (cause instanceof CannotFollow && !cause.doubt.location) this.#giveUp(node.range, cause.doubt)
        throw cause
      }
    })
  }

  #runOne(node: TemplateNode, reached: Formula): Piece[] {
    if (node.kind === 'text') return [withoutMarks(node.text)]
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

export function sketchNode(node: PipeNode, setting: Setting): Sketch {
  if (!node.templated) return { pieces: [withoutMarks(node.sql)], succeeds: true }
  const template = loadTemplate(node.sql)
  if (template.error) {
    const { explanation, range = NOWHERE } = template.error.details
    throw new CannotFollow({
      ...unreadable(`The template of ${node.name} cannot be read. ${explanation}`),
      location: locate(node.map, range),
    })
  }
  const sketcher = new Sketcher(node, template, setting)
  const pieces = sketcher.run(template.nodes, true)
  return { pieces, succeeds: and(...sketcher.failures.map(not)) }
}
