/* Reads a condition once, into what it says about tenants. learn.ts then draws the conclusions. */
import type { Call, Expression, Operation } from '../../sql/expression.ts'
import { compareConstants, numeric, type Constant } from './constants.ts'
import type { Column } from './relation.ts'
import { UNCLEAR, type Scope } from './scope.ts'
import { withSharedRows } from './shared-rows.ts'
import { isLambda, isPlainCall, meaningOf, termOf, type Expanding } from './term-of.ts'
import { columnsIn, isFixed, opaque, partsOf, type Opaque, type Term } from './term.ts'

export type Predicate =
  | { kind: 'and' | 'or'; parts: Predicate[] }
  /** `member` is `left IN right`. */
  | { kind: 'equal' | 'member'; left: Term; right: Term }
  /** `org_id >= fixed`. It lets other tenants through, unless another bound closes in from the opposite side. */
  | { kind: 'bound'; side: 'lower' | 'upper'; term: Term }
  /** `always` is also any condition that is known not to keep other tenants out. */
  | { kind: 'always' | 'never' }
  | { kind: 'opaque'; term: Opaque }
  /** `whole` lets through what `own` does, and the rows whose tenant is one of `values`, such as 'global'. */
  | { kind: 'shared'; whole: Predicate; own: Predicate; values: Constant[] }

export const ALWAYS: Predicate = { kind: 'always' }
const NEVER: Predicate = { kind: 'never' }
const COMPARISON = /^(!?=|[<>]=?)$/

export const allOf = (parts: Predicate[]): Predicate => ({ kind: 'and', parts })

/** The conditions that must all hold. */
export const conjunctsOf = (predicate: Predicate): Predicate[] =>
  predicate.kind === 'and' ? predicate.parts.flatMap(conjunctsOf) : [predicate]

/** `columns = fixed` */
export const pinning = (columns: Column[], param: string): Predicate => ({
  kind: 'equal',
  left: { kind: 'column', columns },
  right: { kind: 'fixed', param },
})

/** No fixed value is empty, and neither is a list of them. */
const isNeverEmpty = (term: Term) => partsOf(term).length > 0 && isFixed(term)

/** `''`, `['']` or `[]` */
const isEmpty = (term: Term) => partsOf(term).every((part) => part.kind === 'constant' && part.value === '')

/** Whether the comparison holds, where that is the same for all rows and all tenants. */
function outcomeOf(operator: string, left: Term, right: Term): boolean | undefined {
  if (left.kind === 'constant' && right.kind === 'constant') return compareConstants(operator, left, right)
  const areUnequal = (isNeverEmpty(left) && isEmpty(right)) || (isNeverEmpty(right) && isEmpty(left))
  return areUnequal && /^!?=$/.test(operator) ? operator === '!=' : undefined
}

function comparison(operator: string, left: Term, right: Term): Predicate {
  const outcome = outcomeOf(operator, left, right)
  if (outcome !== undefined) return outcome ? ALWAYS : NEVER
  if (operator === '=') return { kind: 'equal', left, right }
  const both = opaque([left, right])
  // In `indexOf(ids, org_id) > 0`, the comparison that matters is inside one side.
  const hidesComparison = (side: Term) => side.kind === 'opaque' && side.mayUseFixed && side.isRowDependent
  if (!both.isRowDependent || hidesComparison(left) || hidesComparison(right)) return { kind: 'opaque', term: both }
  if (operator === '!=' || !both.mayUseFixed) return ALWAYS
  const isColumnLeft = columnsIn(left).length > 0
  return { kind: 'bound', side: operator.startsWith('>') === isColumnLeft ? 'lower' : 'upper', term: both }
}

/** A term that passes its pins on, as a subquery does, but takes none. */
function readOnly(term: Term): Term {
  if (term.kind === 'list') return { kind: 'list', items: term.items.map(readOnly) }
  return { kind: 'subquery', columns: term.kind === 'column' ? term.columns.slice(0, 1) : [] }
}

/** NOT IN pins nothing on its left. As with IN, the rows of a subquery that match nothing have no effect. */
function exclusion(left: Term, right: Term): Predicate {
  return right.kind === 'subquery' ? { kind: 'member', left: readOnly(left), right } : ALWAYS
}

/** Undefined where the negation isn't understood. */
function negation(inner: Predicate): Predicate | undefined {
  if (inner.kind === 'shared' || inner.kind === 'never') return ALWAYS
  if (inner.kind !== 'equal' && inner.kind !== 'member') return undefined
  if (!opaque([inner.left, inner.right]).isRowDependent) return undefined
  return inner.kind === 'member' ? exclusion(inner.left, inner.right) : ALWAYS
}

class PredicateReader {
  readonly #scope: Scope
  readonly #expanding: Expanding

  constructor(scope: Scope, expanding: Expanding) {
    this.#scope = scope
    this.#expanding = expanding
  }

  read(condition: Expression): Predicate {
    return withSharedRows(this.#understood(condition) ?? this.#asValue(condition), this.#scope)
  }

  #terms(expressions: Expression[]) {
    return expressions.map((each) => termOf(each, this.#scope, this.#expanding)) as [Term, Term]
  }

  #asValue(condition: Expression): Predicate {
    const [term] = this.#terms([condition])
    return term.kind === 'constant' ? comparison('!=', term, numeric('0')) : { kind: 'opaque', term: opaque([term]) }
  }

  #understood(condition: Expression): Predicate | undefined {
    if (condition.kind === 'alias') return this.read(condition.value)
    if (condition.kind === 'operation') return this.#operation(condition)
    if (condition.kind === 'call') return this.#call(condition)
    if (condition.kind !== 'name' || condition.path.length > 1) return undefined
    const name = condition.path[0]!
    const meaning = meaningOf(name, this.#scope, this.#expanding)
    if (!meaning || meaning === UNCLEAR) return undefined
    return new PredicateReader(this.#scope, [...this.#expanding, name]).read(meaning)
  }

  #operation({ operator, operands }: Operation): Predicate | undefined {
    if (operator === 'AND') return allOf(operands.map((each) => this.read(each)))
    if (operator === 'OR') return { kind: 'or', parts: operands.map((each) => this.read(each)) }
    if (operator === 'NOT') return negation(this.read(operands[0]!))
    if (COMPARISON.test(operator)) return comparison(operator, ...this.#terms(operands))
    if (operator !== 'IN' && operator !== 'NOT IN') return undefined
    const [left, right] = this.#terms(operands)
    if (operator === 'IN') return { kind: 'member', left, right }
    return opaque([left]).isRowDependent ? exclusion(left, right) : undefined
  }

  #call(call: Call): Predicate | undefined {
    const { name, args, brackets } = call
    const { placeholders } = this.#scope
    // Further arguments can't make and() let more through.
    if (name === 'and' && !isLambda(name, this.#scope)) return allOf(args.map((each) => this.read(each)))
    if (name === 'or')
      for (const item of brackets.items) if (placeholders.blockAt(item)?.hasComma) placeholders.expand(item)
    if (!isPlainCall(call, this.#scope)) return undefined
    if (name === 'or') return { kind: 'or', parts: args.map((each) => this.read(each)) }
    if (name === 'equals' && args.length === 2) return comparison('=', ...this.#terms(args))
    if (name === 'has' && args.length === 2) {
      const [set, item] = this.#terms(args)
      return { kind: 'member', left: item, right: set }
    }
    const isEmptyTest = /^(empty|notEmpty)$/.test(name) && args.length === 1
    if (!isEmptyTest || !isNeverEmpty(this.#terms(args)[0])) return undefined
    return name === 'empty' ? NEVER : ALWAYS
  }
}

export const readPredicate = (condition: Expression, scope: Scope) => new PredicateReader(scope, []).read(condition)
