import { cached } from '../../memo.ts'
import { constantOf } from '../template/constants.ts'
import type { Template } from '../template/parse.ts'
import { isTruthy } from '../template/python/values.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { calledName, walkExpression } from '../template/syntax/walk.ts'
import { asksIfEmpty } from './emptiness.ts'
import { keyOf, namesIn, valueFor } from './expressions.ts'
import { and, not, or, type Atom, type Formula, type Variable } from './formula.ts'
import { ANY_TEXT, unmarked } from './values.ts'

/** A test that is too intricate for a list of values to cover. It is taken to be free to go either way. */
export interface FreeTest extends Variable {
  test?: Expression
  template: Template
}

/** One of each kind of value that simple tests tell apart: those that a URL can send, then those of a JSON body. */
const URL_VALUES = [undefined, ANY_TEXT, '1', '0', '', 'false', 'fAlSe', '731', '-731']
const CALLER_VALUES = [...URL_VALUES, 0, 1, 731, true, false, [], ['x']]
const SIMPLE_READERS = /^(defined|String|Boolean|Integer|U?Int\d*|int)$/

/** As text, as text with a leading zero, and as a JSON number. */
const spellingsOf = (n: bigint) => [String(n), n < 0 ? `-0${-n}` : `0${n}`, Number(n)]

/** The values that a test singles out, and the neighbours of its numbers. */
function literalsIn(test: Expression): unknown[] {
  const values: unknown[] = []
  walkExpression(test, (node, parent) => {
    const value = constantOf(node)
    if (typeof value === 'boolean' && parent?.kind === 'call') return
    if (typeof value === 'string' || typeof value === 'boolean') values.push(value)
    if (typeof value === 'bigint') values.push(...[value, value + 1n, value - 1n].flatMap(spellingsOf))
  })
  return values
}

function isScalar(node: Expression): boolean {
  const value = constantOf(node)
  return value === null || ['string', 'bigint', 'boolean'].includes(typeof value)
}

/** Undefined for anything but one comparison, such as the chain `a < b < c`. */
function asComparison(test: Expression) {
  if (test.kind !== 'compare' || test.comparisons.length !== 1) return undefined
  return { left: test.left, ...test.comparisons[0]! }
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
  const comparison = asComparison(test)
  if (!comparison) return readsParameter(test)
  const { left, operator, right } = comparison
  const [subject, other] = readsParameter(left) ? [left, right] : [right, left]
  if (!readsParameter(subject)) return false
  if (operator === 'in' || operator === 'not in')
    return subject === left && (other.kind === 'list' || other.kind === 'tuple') && other.items.every(isScalar)
  if (/^[<>]/.test(operator)) return typeof constantOf(other) === 'bigint' && /int/i.test(calledName(subject) ?? '')
  return isScalar(other)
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

  /** Met by the requests that have a value for the parameter. */
  isSent(param: string): Formula {
    if (this.#fixed.has(param)) return true
    return { kind: 'atom', variable: this.#variable(param), holds: (value) => value !== undefined, values: [] }
  }

  /** `test` has no locals left in it. Names that start with # stand for values that are not followed. */
  of(test: Expression, template: Template): Formula {
    const of = (inner: Expression) => this.of(inner, template)
    if (test.kind === 'logical') return (test.operator === 'and' ? and : or)(...test.operands.map(of))
    if (test.kind === 'unary' && test.operator === 'not') return not(of(test.operand))
    if (test.kind === 'conditional')
      return or(and(of(test.test), of(test.whenTrue)), and(not(of(test.test)), of(test.whenFalse)))
    const known = cached(this.#atoms, template, () => new Map())
    return cached(known, keyOf(test), () => this.#ofOneTest(test, template))
  }

  #variable(param: string): Variable {
    const standIn = this.#fixed.get(param)
    const values = standIn === undefined ? CALLER_VALUES : [standIn]
    return cached(this.#parameters, param, () => ({ param, values }))
  }

  #ofOneTest(test: Expression, template: Template): Formula {
    const [param, another] = namesIn(test)
    if (param === undefined) return isTruthy(valueFor(test, template, {}) ?? null)
    if (another || param.startsWith('#')) return this.free(template, test)
    if (this.#fixed.has(param)) return this.#ofFixed(param, test, template)
    return isSimple(test) ? this.#atom(param, test, template) : this.free(template, test)
  }

  #atom(param: string, test: Expression, template: Template): Atom {
    const outcomes = new Map<unknown, boolean>()
    const isTrueFor = (value: unknown) => isTruthy(valueFor(test, template, { [param]: unmarked(value) }) ?? null)
    const holds = (value: unknown) => cached(outcomes, value, () => isTrueFor(value))
    return { kind: 'atom', variable: this.#variable(param), holds, values: literalsIn(test) }
  }

  /** A fixed value may be any that the template singles out, but never an absent or empty one. */
  #ofFixed(param: string, test: Expression, template: Template): Formula {
    const standIn = this.#fixed.get(param)
    const answer = standIn && asksIfEmpty(test) ? valueFor(test, template, { [param]: standIn }) : undefined
    if (answer !== undefined) return isTruthy(answer)
    if (!isSimple(test) || calledName(test) === 'Boolean') return this.free(template, test)

    const atom = this.#atom(param, test, template)
    const values = atom.values.filter((value) => value !== '')
    const usual = atom.holds(standIn)
    return values.every((value) => atom.holds(value) === usual) ? usual : { ...atom, values }
  }
}
