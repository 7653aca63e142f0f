import { constantOf } from '../template/constants.ts'
import { resolveAlias } from '../template/function-help.ts'
import { argumentOf, writtenTypeOf } from '../template/mentions.ts'
import type { Call, Expression } from '../template/syntax/ast.ts'
import { calledName } from '../template/syntax/walk.ts'
import { namesIn, someNode } from './expressions.ts'

/** What a tag prints, where the text depends on the request. */
export type PrintedValue =
  | { kind: 'fixed'; param: string; isList?: boolean }
  /** Made from a fixed value, in a way that is not followed. */
  | { kind: 'derived' }
  /** A literal that the caller chooses. A bare one is a number without quotes; an unsigned one never starts with a minus. */
  | { kind: 'value'; isBare?: boolean; isUnsigned?: boolean }
  /** One or more identifiers that the caller chooses. */
  | { kind: 'name'; isList?: boolean }

/** `raw` is text of the caller's that is printed without quotes: it could be any SQL. */
export type Printed = PrintedValue | { kind: 'raw' }

const PRINTS_UNQUOTED = new Set([
  ...['column', 'columns', 'symbol', 'table', 'sql_and', 'sql_unescape'],
  // These print a comment.
  ...['max_threads', 'backend_hint', 'cache_ttl', 'activate'],
])
const PRINTS_VALUE = /^(String|Integer|U?Int\d*|int|str)$/

/** They print a quoted string or a call such as toInt32('-1'), except that a default may be printed as it is. */
const WRAPS_VALUE = /^(U?Int\d+|Float\d+|Date|DateTime(64)?)$/

export function isUnsigned(expression: Expression): boolean {
  if (expression.kind !== 'call' || !WRAPS_VALUE.test(calledName(expression) ?? '')) return false
  const [first, ...others] = [...expression.args, ...expression.keywords.map(({ value }) => value)]
  return first?.kind === 'name' && others.every(({ kind }) => kind === 'literal')
}

export const mayPrintUnquoted = (expression: Expression) =>
  someNode(expression, (node) => node.kind === 'name' && PRINTS_UNQUOTED.has(resolveAlias(node.name)))

/** `sql_unescape(x, '%')` prints a string as `String(x)` does. */
const unescapesOnlyPercent = (call: Call) =>
  calledName(call) === 'sql_unescape' && constantOf(argumentOf('sql_unescape', call, 'what')) === '%'

/** Whether the call makes a list of exactly the comma-separated items of its first argument. */
function listsItems(call: Call): boolean {
  const called = calledName(call)
  if (called === 'split_to_array') {
    const separator = argumentOf(called, call, 'separator')
    return namesIn(call).size === 1 && (!separator || constantOf(separator) === ',')
  }
  if (called !== 'Array') return false
  const type = argumentOf(called, call, '_type')
  return !type || (writtenTypeOf(type) ?? constantOf(type)) !== undefined
}

function printsOnlyNames(call: Call): boolean {
  const called = calledName(call)
  if (called === 'symbol') return !argumentOf(called, call, 'quote')
  if (called === 'columns') return !argumentOf(called, call, 'fn')
  return called === 'column'
}

function printsBareNumber(expression: Expression): boolean {
  if (expression.kind !== 'binary') return /^(Int|Integer|Boolean|int|len|float)$/.test(calledName(expression) ?? '')
  const isNumber = (side: Expression) =>
    /^U?Int|^Float/.test(calledName(side) ?? '') || typeof constantOf(side) === 'bigint'
  return isNumber(expression.left) && isNumber(expression.right)
}

/** Says what a name stands for, unless it is simply a value of the caller's. */
type KnownNames = (name: string) => Printed | undefined

/** What a call prints, where it passes a fixed value on or prints names. */
function classifyCall(call: Call, known: KnownNames): Printed | undefined {
  const [first] = call.args
  if (printsOnlyNames(call)) return { kind: 'name', isList: calledName(call) === 'columns' }
  if (!first || mayPrintUnquoted(first) || namesIn(first).size !== 1) return undefined
  const subject = classifyPrinted(first, known)
  if (subject.kind !== 'fixed') return undefined
  // A default never applies to a fixed parameter, so what the other arguments read does not matter.
  const printsValue = PRINTS_VALUE.test(calledName(call) ?? '') || unescapesOnlyPercent(call)
  if (printsValue && !subject.isList) return subject
  return listsItems(call) ? { ...subject, isList: true } : undefined
}

function printsRawText(expression: Expression): boolean {
  if (!mayPrintUnquoted(expression)) return false
  if (expression.kind !== 'call' || !unescapesOnlyPercent(expression)) return true
  const [first] = expression.args
  return !first || mayPrintUnquoted(first)
}

/** What an expression that depends on the request prints. */
export function classifyPrinted(expression: Expression, known: KnownNames): Printed {
  if (expression.kind === 'name') return known(expression.name) ?? { kind: 'value' }
  const inputs = new Set([...namesIn(expression)].map((name) => known(name)?.kind))
  if (inputs.has('raw') || inputs.has('name')) return { kind: 'raw' }

  const ofCall = expression.kind === 'call' ? classifyCall(expression, known) : undefined
  if (ofCall) return ofCall
  if (printsRawText(expression)) return { kind: 'raw' }
  if (inputs.has('fixed') || inputs.has('derived')) return { kind: 'derived' }
  return { kind: 'value', isBare: printsBareNumber(expression), isUnsigned: isUnsigned(expression) }
}
