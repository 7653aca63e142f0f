/* Conditions on a request, and a small solver for them. A model is a choice of values that meets a formula. */
import { cached } from '../../memo.ts'
import { MadeUp } from './values.ts'

/** Something that the request decides. */
export interface Variable {
  /** The request parameter, if it is one. Otherwise it is a condition that is taken to be free to go either way. */
  param?: string
  /** Its values that always matter. The first is the most natural. */
  values: unknown[]
}

/** One test of one variable. */
export interface Atom {
  kind: 'atom'
  variable: Variable
  holds(value: unknown): boolean
  /** Further values that matter to this test. */
  values: unknown[]
}

export type Formula = boolean | Atom | { kind: 'not'; part: Formula } | { kind: 'and' | 'or'; parts: Formula[] }

export type Model = ReadonlyMap<Variable, unknown>

const MAX_SOLVER_STEPS = 3000

export function not(formula: Formula): Formula {
  if (typeof formula === 'boolean') return !formula
  return formula.kind === 'not' ? formula.part : { kind: 'not', part: formula }
}

function combine(kind: 'and' | 'or', formulas: Formula[]): Formula {
  // One true part decides an OR, and one false part an AND.
  const deciding = kind === 'or'
  const neutral = !deciding
  if (formulas.includes(deciding)) return deciding
  const parts = [...new Set(formulas.filter((part) => part !== neutral))]
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral)
}

export const and = (...formulas: Formula[]) => combine('and', formulas)
export const or = (...formulas: Formula[]) => combine('or', formulas)

const atomCache = new WeakMap<object, Atom[]>()

function atomsOf(formula: Formula): Atom[] {
  if (typeof formula === 'boolean') return []
  if (formula.kind === 'atom') return [formula]
  if (formula.kind === 'not') return atomsOf(formula.part)
  return cached(atomCache, formula, () => [...new Set(formula.parts.flatMap(atomsOf))])
}

/** True or false, or else a variable that is still needed. `seen` keeps shared parts from being walked twice. */
function decide(formula: Formula, model: Model, seen = new Map<Formula, boolean | Variable>()): boolean | Variable {
  if (typeof formula === 'boolean') return formula
  if (formula.kind === 'atom')
    return model.has(formula.variable) ? formula.holds(model.get(formula.variable)) : formula.variable
  let result = seen.get(formula)
  if (result !== undefined) return result
  if (formula.kind === 'not') {
    const inner = decide(formula.part, model, seen)
    return typeof inner === 'boolean' ? !inner : inner
  }
  const deciding = formula.kind === 'or'
  for (const part of formula.parts) {
    const value = decide(part, model, seen)
    if (typeof value !== 'boolean') result ??= value
    else if (value === deciding) {
      result = deciding
      break
    }
  }
  result ??= !deciding
  seen.set(formula, result)
  return result
}

const fitsInUrl = (value: unknown) => value === undefined || typeof value === 'string' || value instanceof MadeUp

const distinctCache = new WeakMap<Atom, unknown[]>()

/** One value for each way in which the tests on a variable can come out. */
function distinctValues(variable: Variable, atoms: Atom[]): unknown[] {
  const own = atoms.filter((atom) => atom.variable === variable)
  const [only, another] = own
  if (only && !another && distinctCache.has(only)) return distinctCache.get(only)!
  const all = [variable.values[0], ...own.flatMap(({ values }) => values), ...variable.values]
  const byOutcome = new Map<string, unknown>()
  for (const value of [...all.filter(fitsInUrl), ...all.filter((each) => !fitsInUrl(each))]) {
    const outcome = own.map((atom) => Number(atom.holds(value))).join('')
    if (!byOutcome.has(outcome)) byOutcome.set(outcome, value)
  }
  if (only && !another) distinctCache.set(only, [...byOutcome.values()])
  return [...byOutcome.values()]
}

/** Conditions that some request can meet all at once. */
export class Path {
  readonly conditions: Formula[]
  /** Values that meet them, unless the solver gave up. A variable that is left out does not matter. */
  readonly model: Model

  constructor(conditions: Formula[] = [], model: Model = new Map()) {
    this.conditions = conditions
    this.model = model
  }

  /** The conditions that share variables with this one, however indirectly. Only they can conflict with it. */
  #relatedTo(condition: Formula): Formula[] {
    const found = [condition]
    const rest = new Set(this.conditions)
    for (const each of found) {
      const variables = new Set(atomsOf(each).map(({ variable }) => variable))
      for (const other of rest) {
        if (!atomsOf(other).some(({ variable }) => variables.has(variable))) continue
        rest.delete(other)
        found.push(other)
      }
    }
    return found
  }

  /** Undefined only where no request can meet this condition too. When in doubt, it can. */
  and(condition: Formula): Path | undefined {
    if (typeof condition === 'boolean') return condition ? this : undefined
    const conditions = [...this.conditions, condition]
    if (decide(condition, this.model) === true) return new Path(conditions, this.model)

    const goal = and(...this.#relatedTo(condition))
    const atoms = atomsOf(goal)
    const model = new Map(this.model)
    for (const { variable } of atoms) model.delete(variable)
    const domains = new Map<Variable, unknown[]>()
    let steps = 0
    function search(): boolean {
      const next = decide(goal, model)
      if (typeof next === 'boolean') return next
      steps++
      if (steps > MAX_SOLVER_STEPS) return true
      for (const value of cached(domains, next, () => distinctValues(next, atoms))) {
        model.set(next, value)
        if (search()) return true
      }
      model.delete(next)
      return false
    }
    return search() ? new Path(conditions, model) : undefined
  }
}
