/* The few functions and casts whose result the audit can tell from their arguments. */
import type { Call, Expression } from '../../sql/expression.ts'
import { asName } from '../../sql/select.ts'
import { compareConstants, convertConstant, numeric } from './constants.ts'
import { FIXED_VALUE_FUNCTIONS, FIXED_VALUE_TYPES, LOSSLESS_FUNCTIONS, LOSSLESS_TYPES } from './functions.ts'
import { isFixed, NULL, opaque, partsOf, type Term } from './term.ts'

type Reader = (expression: Expression) => Term

const isText = (term: Term | undefined, text: string) => term?.kind === 'constant' && term.isText && term.value === text

export function castTerm(term: Term, type: string): Term {
  if (term.kind === 'constant') return convertConstant(term, type) ?? opaque([])
  const keepsValue = (name: string) => LOSSLESS_TYPES.test(name) || (isFixed(term) && FIXED_VALUE_TYPES.test(name))
  const typeNames = type.split(/[()]/).filter(Boolean)
  const hasConstant = partsOf(term).some(({ kind }) => kind === 'constant')
  return typeNames.every(keepsValue) && !hasConstant ? term : opaque([term])
}

/** `toString(x)` and the like, which are x as far as tenants go. */
function converted(name: string, [subject, ...others]: Term[]): Term | undefined {
  if (subject?.kind === 'constant')
    return name.startsWith('to') && others.length === 0 ? convertConstant(subject, name.slice(2)) : undefined
  const isPlain = others.length === 0 || (name === 'toFixedString' && others[0]!.kind === 'constant')
  if (!subject || !isPlain) return undefined
  const keepsValue = LOSSLESS_FUNCTIONS.test(name) || (FIXED_VALUE_FUNCTIONS.test(name) && isFixed(subject))
  return keepsValue ? subject : undefined
}

function nullIfOf([first, second]: Term[]): Term | undefined {
  if (first?.kind !== 'constant' || second?.kind !== 'constant') return undefined
  const isSame = compareConstants('=', first, second)
  if (isSame === undefined) return undefined
  return isSame ? NULL : first
}

function coalesceOf(terms: Term[]): Term | undefined {
  const [given, fallback, more] = terms.filter((term) => term !== NULL)
  if (given?.kind === 'constant' || given?.kind === 'fixed') return given
  // No fixed value is empty, so a NULL that becomes '' still matches none.
  return given?.kind === 'column' && isText(fallback, '') && !more ? given : undefined
}

/** `if(condition, a, b)` is a or b where the condition is on constants. */
function ifOf(condition: Expression, branches: Term[], read: Reader): Term {
  const isComparison = condition.kind === 'operation' && /^!?=$/.test(condition.operator)
  const [left, right] = isComparison ? condition.operands.map(read) : [read(condition), numeric('0')]
  const areConstants = left?.kind === 'constant' && right?.kind === 'constant'
  const holds = areConstants ? compareConstants(isComparison ? condition.operator : '!=', left, right) : undefined
  if (holds === undefined || branches.length !== 2) return opaque([left!, right!, ...branches])
  return branches[holds ? 0 : 1]!
}

/** `x -> toUUID(x)` and the like. */
function isLosslessLambda(lambda: Expression | undefined): boolean {
  if (lambda?.kind !== 'lambda' || lambda.body.kind !== 'call') return false
  const { name, args } = lambda.body
  return LOSSLESS_FUNCTIONS.test(name) && args.length === 1 && asName(args[0])?.name === lambda.variables[0]
}

/** A fixed parameter may hold several ids with commas between them, which the SQL takes apart. */
function listOfFixed({ name, args }: Call, terms: Term[]): Term | undefined {
  const last = terms.length <= 2 ? terms.at(-1) : undefined
  if (/^splitBy(Char|String)$/.test(name))
    return last?.kind === 'fixed' && isText(terms[0], ',') ? { kind: 'list', items: [last] } : undefined
  const only = last?.kind === 'list' && last.items.length === 1 ? last.items[0] : undefined
  if (only?.kind !== 'fixed') return undefined
  if (name === 'arrayJoin') return only
  return name === 'arrayDistinct' || (name === 'arrayMap' && isLosslessLambda(args[0])) ? last : undefined
}

function knownResult(call: Call, terms: Term[]): Term | undefined {
  const { name } = call
  if (/^(tuple|array)$/.test(name)) return { kind: 'list', items: terms }
  if (/^nullIf$/i.test(name)) return nullIfOf(terms)
  if (/^(coalesce|ifNull)$/i.test(name)) return coalesceOf(terms)
  return converted(name, terms) ?? listOfFixed(call, terms)
}

/** Reads each argument once, so that nested calls cost no more than their length. */
export function callTerm(call: Call, read: Reader): Term {
  const [condition, ...branches] = call.args
  if (condition && /^if$/i.test(call.name)) return ifOf(condition, branches.map(read), read)
  const terms = call.args.map(read)
  return knownResult(call, terms) ?? opaque(terms)
}
