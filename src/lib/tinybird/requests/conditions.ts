import { constantOf } from '../template/constants.ts'
import type { Template } from '../template/parse.ts'
import { isTruthy } from '../template/python/values.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { calledName, walkExpression } from '../template/syntax/walk.ts'
import { keyOf, namesIn, valueFor } from './expressions.ts'
import { and, not, or, type Formula, type Variable } from './formula.ts'

/** A test that is too intricate for a list of values to cover. It is taken to be free to go either way. */
export interface FreeTest extends Variable {
  test?: Expression
  template: Template
}

/** One of each kind of value that simple tests tell apart. The last few can come only in a JSON body. */
const CALLER_VALUES = [undefined, 'x', '1', '0', '', 'false', 'fAlSe', '731', '-731', 0, 1, 731, true, false, [], ['x']]
const SIMPLE_READERS = /^(defined|String|Boolean|Integer|U?Int\d*|int)$/

function literalsIn(test: Expression): unknown[] {
  const values: unknown[] = []
  walkExpression(test, (node, parent) => {
    const value = constantOf(node)
    if (typeof value === 'boolean' && parent?.kind === 'call') return
    if (typeof value === 'string' || typeof value === 'boolean') values.push(value)
    if (typeof value === 'bigint')
      values.push(
        ...[value, value + 1n, value - 1n].flatMap((n) => [String(n), n < 0 ? `-0${-n}` : `0${n}`, Number(n)]),
      )
  })
  return values
}

/** The parameter itself, or one type function of it with a constant default. */
function readsParameter(node: Expression): boolean {
  if (node.kind !== 'call') return node.kind === 'name'
  const [first, ...rest] = [...node.args, ...node.keywords.map(({ value }) => value)]
  return (
    SIMPLE_READERS.test(calledName(node) ?? '') &&
    first?.kind === 'name' &&
    rest.every((each) => constantOf(each) !== undefined)
  )
}

/** Whether the test's own literals, with one value of each kind, cover all that it can tell apart. */
function isSimple(test: Expression): boolean {
  if (test.kind !== 'compare') return readsParameter(test)
  const [{ operator, right }, another] = test.comparisons as [(typeof test.comparisons)[0], unknown]
  const [subject, other] = readsParameter(test.left) ? [test.left, right] : [right, test.left]
  const isScalar = (node: Expression) =>
    ['string', 'bigint', 'boolean'].includes(typeof constantOf(node)) || constantOf(node) === null
  if (another || !readsParameter(subject)) return false
  if (operator === 'in' || operator === 'not in')
    return subject === test.left && (other.kind === 'list' || other.kind === 'tuple') && other.items.every(isScalar)
  if (/^[<>]/.test(operator)) return typeof constantOf(other) === 'bigint' && /int/i.test(calledName(subject) ?? '')
  return isScalar(other)
}

/** `Array(p) is not None` or `len(p) > 0`, which come out alike for all values that are not empty. */
function asksIfGiven(test: Expression): boolean {
  if (test.kind !== 'compare') return false
  const [{ operator, right }, another] = test.comparisons as [(typeof test.comparisons)[0], unknown]
  if (another || test.left.kind !== 'call' || test.left.args[0]?.kind !== 'name') return false
  const called = calledName(test.left) ?? ''
  if (called === 'len') return constantOf(right) === (operator === '>=' || operator === '<' ? 1n : 0n)
  return /^(Array|Float\d+|Date\w*)$/.test(called) && operator.startsWith('is') && constantOf(right) === null
}

/** Turns the tests in templates into formulas over the request. One instance serves a whole chain, so its pipes agree. */
export class Conditions {
  readonly #fixed: ReadonlyMap<string, string>
  readonly #parameters = new Map<string, Variable>()
  readonly #atoms = new WeakMap<Template, Map<string, Formula>>()

  /** `fixed` gives a stand-in value for each fixed parameter. */
  constructor(fixed: ReadonlyMap<string, string>) {
    this.#fixed = fixed
  }

  free(template: Template, test?: Expression): Formula {
    const variable: FreeTest = { values: [false, true], test, template }
    return { kind: 'atom', variable, holds: (value) => value === true, values: [] }
  }

  /** `test` has no locals left in it. Names that start with # stand for values that are not followed. */
  of(test: Expression, template: Template): Formula {
    const of = (inner: Expression) => this.of(inner, template)
    if (test.kind === 'logical') return (test.operator === 'and' ? and : or)(...test.operands.map(of))
    if (test.kind === 'unary' && test.operator === 'not') return not(of(test.operand))
    if (test.kind === 'conditional')
      return or(and(of(test.test), of(test.whenTrue)), and(not(of(test.test)), of(test.whenFalse)))
    const known = this.#atoms.get(template) ?? this.#atoms.set(template, new Map()).get(template)!
    const key = keyOf(test)
    if (!known.has(key)) known.set(key, this.#atom(test, template))
    return known.get(key)!
  }

  #atom(test: Expression, template: Template): Formula {
    const isTrueFor = (params: Record<string, unknown>) => isTruthy(valueFor(test, template, params) ?? null)
    const [param, another] = namesIn(test)
    if (param === undefined) return isTrueFor({})
    const standIn = this.#fixed.get(param)
    const answer = standIn && !another && asksIfGiven(test) ? valueFor(test, template, { [param]: standIn }) : undefined
    if (answer !== undefined) return isTruthy(answer)
    if (another || param.startsWith('#') || !isSimple(test)) return this.free(template, test)

    const variable = this.#parameters.get(param) ?? { param, values: standIn === undefined ? CALLER_VALUES : [standIn] }
    this.#parameters.set(param, variable)
    // A fixed value may be any that the template singles out, but never an empty one.
    const values = literalsIn(test).filter((value) => standIn === undefined || value !== '')
    const outcomes = new Map<unknown, boolean>()
    function holds(value: unknown): boolean {
      if (!outcomes.has(value)) outcomes.set(value, isTrueFor({ [param!]: value }))
      return outcomes.get(value)!
    }
    if (standIn === undefined) return { kind: 'atom', variable, holds, values }
    if (calledName(test) === 'Boolean') return this.free(template, test)
    return values.every((value) => holds(value) === holds(standIn))
      ? holds(standIn)
      : { kind: 'atom', variable, holds, values }
  }
}
