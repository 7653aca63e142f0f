import { locate, typeError, unsupported, valueError } from '../errors.ts'
import { checkDepth, checkItemCount, spend } from '../limits.ts'
import type { Assignment, Call, Comprehension, Expression, FStringPart, Lambda } from '../syntax/ast.ts'
import { getAttribute } from './attributes.ts'
import { callValue, extend, update } from './collection-methods.ts'
import { compare } from './compare.ts'
import { formatValue } from './format.ts'
import { convert } from './interpolate.ts'
import { applyBinary, applyUnary } from './operators.ts'
import { joinText } from './repr.ts'
import { getItem, getSlice, setItem } from './subscript.ts'
import {
  Callable,
  Dict,
  expectString,
  isTruthy,
  iterate,
  PyIterator,
  PySet,
  toList,
  Tuple,
  typeName,
  type Value,
} from './values.ts'

/** Where names that the template has not assigned come from. */
export interface Globals {
  read(name: string): Value
  /** The template function that this call names, if any. */
  functionFor(call: Call): Callable | undefined
}

export interface Scope {
  variables: Map<string, Value>
  parent?: Scope
  globals: Globals
}

const childOf = (parent: Scope): Scope => ({ variables: new Map(), parent, globals: parent.globals })

function findVariable(name: string, scope: Scope): Value | undefined {
  const value = scope.variables.get(name)
  return value === undefined && scope.parent ? findVariable(name, scope.parent) : value
}

export function evaluate(node: Expression, scope: Scope): Value {
  try {
    spend(1)
    return compute(node, scope)
  } catch (thrown) {
    throw locate(thrown, node.range)
  }
}

function compute(node: Expression, scope: Scope): Value {
  switch (node.kind) {
    case 'literal':
      return node.value
    case 'name': {
      const value = findVariable(node.name, scope)
      return value === undefined ? scope.globals.read(node.name) : value
    }
    case 'call':
      return call(node, scope)
    case 'fstring':
      return interpolate(node.parts, scope)
    case 'list':
      return evaluateItems(node.items, scope)
    case 'tuple':
      return new Tuple(evaluateItems(node.items, scope))
    case 'set':
      return new PySet(evaluateItems(node.items, scope))
    case 'dict': {
      const dict = new Dict()
      for (const { key, value } of node.entries) {
        if (key) dict.set(evaluate(key, scope), evaluate(value, scope))
        else update(dict, expectDict(evaluate(value, scope)))
      }
      return dict
    }
    case 'unary':
      return applyUnary(node.operator, evaluate(node.operand, scope))
    case 'binary':
      return applyBinary(node.operator, evaluate(node.left, scope), evaluate(node.right, scope))
    case 'logical': {
      let value: Value = null
      for (const operand of node.operands) {
        value = evaluate(operand, scope)
        if (isTruthy(value) === (node.operator === 'or')) break
      }
      return value
    }
    case 'compare': {
      let left = evaluate(node.left, scope)
      for (const comparison of node.comparisons) {
        const right = evaluate(comparison.right, scope)
        if (!compare(comparison.operator, left, right)) return false
        left = right
      }
      return true
    }
    case 'conditional':
      return evaluate(isTruthy(evaluate(node.test, scope)) ? node.whenTrue : node.whenFalse, scope)
    case 'attribute':
      return getAttribute(evaluate(node.object, scope), node.name)
    case 'subscript':
      return getItem(evaluate(node.object, scope), evaluate(node.index, scope))
    case 'slice': {
      const bound = (part?: Expression) => (part ? evaluate(part, scope) : null)
      return getSlice(evaluate(node.object, scope), bound(node.start), bound(node.stop), bound(node.step))
    }
    case 'lambda':
      return makeLambda(node, scope)
    case 'comprehension':
      return comprehend(node, scope)
    case 'starred':
      throw typeError("can't use starred expression here")
  }
}

function expectDict(value: Value): Dict {
  if (value instanceof Dict) return value
  throw typeError(`'${typeName(value)}' object is not a mapping`)
}

function evaluateItems(nodes: Expression[], scope: Scope): Value[] {
  const items: Value[] = []
  for (const node of nodes) {
    if (node.kind === 'starred') extend(items, evaluate(node.value, scope))
    else items.push(evaluate(node, scope))
    checkItemCount(items.length)
  }
  return items
}

function interpolate(parts: FStringPart[], scope: Scope): string {
  return joinText(parts, '', (part) => {
    if (typeof part === 'string') return part
    return formatValue(convert(evaluate(part.value, scope), part.conversion), interpolate(part.spec, scope))
  })
}

function call(node: Call, scope: Scope): Value {
  const isShadowed = node.callee.kind === 'name' && findVariable(node.callee.name, scope) !== undefined
  const callee = (isShadowed ? undefined : scope.globals.functionFor(node)) ?? evaluate(node.callee, scope)
  const args = evaluateItems(node.args, scope)
  if (node.keywords.length === 0) return callValue(callee, args)
  const keywords = new Map<string, Value>()
  for (const keyword of node.keywords) {
    const value = evaluate(keyword.value, scope)
    if (keyword.name !== undefined) keywords.set(keyword.name, value)
    else for (const key of iterate(expectDict(value))) keywords.set(expectString(key), getItem(value, key))
  }
  return callValue(callee, args, keywords)
}

let lambdaDepth = 0

function makeLambda({ parameters, body }: Lambda, scope: Scope): Callable {
  const defaults = parameters.map((parameter) => parameter.default && evaluate(parameter.default, scope))
  return new Callable('lambda', (args, keywords) => {
    const inner = childOf(scope)
    const byKeyword = parameters.slice(args.length).filter(({ name }) => keywords.has(name))
    if (args.length > parameters.length || byKeyword.length < keywords.size)
      throw typeError('lambda got unexpected arguments')
    spend(parameters.length)
    for (const [index, { name }] of parameters.entries()) {
      const value = [args[index], keywords.get(name), defaults[index]].find((each) => each !== undefined)
      if (value === undefined) throw typeError(`lambda is missing its argument '${name}'`)
      inner.variables.set(name, value)
    }
    try {
      lambdaDepth++
      checkDepth(lambdaDepth)
      return evaluate(body, inner)
    } finally {
      lambdaDepth--
    }
  })
}

function comprehend({ collection, element, loops }: Comprehension, scope: Scope): Value {
  const inner = childOf(scope)
  // Python evaluates the outermost iterable at once and the rest on demand.
  const outermost = loops[0] && iterate(evaluate(loops[0].iterable, scope))

  function* generate(level: number): Generator<Value> {
    const loop = loops[level]
    if (!loop) return yield evaluate(element, inner)
    for (const item of level === 0 && outermost ? outermost : iterate(evaluate(loop.iterable, inner))) {
      assign(loop.target, item, inner)
      if (loop.conditions.every((condition) => isTruthy(evaluate(condition, inner)))) yield* generate(level + 1)
    }
  }

  const items = new PyIterator('generator', generate(0))
  if (collection === 'list') return toList(items)
  if (collection === 'set') return new PySet(iterate(items))
  return collection === 'dict' ? update(new Dict(), items) : items
}

export function assign(target: Expression, value: Value, scope: Scope): void {
  if (target.kind === 'name') scope.variables.set(target.name, value)
  else if (target.kind === 'subscript') setItem(evaluate(target.object, scope), evaluate(target.index, scope), value)
  else if (target.kind === 'tuple' || target.kind === 'list') unpack(target.items, toList(value), scope)
  else throw unsupported(`assigning to this ${target.kind}`, target.range)
}

function unpack(targets: Expression[], values: Value[], scope: Scope): void {
  const star = targets.findIndex(({ kind }) => kind === 'starred')
  const surplus = values.length - targets.length
  if (star >= 0 && surplus >= -1) {
    // The starred target gets a list of all that the others leave.
    const rest = values.splice(star, surplus + 1)
    values.splice(star, 0, rest)
  } else if (surplus !== 0) {
    throw valueError(`cannot unpack ${values.length} values into ${targets.length} names`)
  }
  targets.forEach((target, index) =>
    assign(target.kind === 'starred' ? target.value : target, values[index] ?? null, scope),
  )
}

export function runAssignment({ targets, operator, value }: Assignment, scope: Scope): void {
  const [first] = targets
  const current = operator && first ? evaluate(first, scope) : null
  let result = evaluate(value, scope)
  if (operator === '+' && Array.isArray(current)) return extend(current, result)
  if (operator) result = applyBinary(operator, current, result)
  for (const target of targets) assign(target, result, scope)
}
