import { constantOf } from '../template/constants.ts'
import { resolveAlias } from '../template/function-help.ts'
import { argumentOf, writtenTypeOf } from '../template/mentions.ts'
import type { Expression } from '../template/syntax/ast.ts'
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

const PRINTS_UNQUOTED =
  /^(column|columns|symbol|table|sql_and|sql_unescape|max_threads|backend_hint|cache_ttl|activate)$/
const PRINTS_VALUE = /^(String|Integer|U?Int\d*|int|str)$/

/** They print a quoted string or a call such as toInt32('-1'), except that a default may be printed as it is. */
const WRAPS_VALUE = /^(U?Int\d+|Float\d+|Date|DateTime(64)?)$/

export function isUnsigned(expression: Expression): boolean {
  if (expression.kind !== 'call' || !WRAPS_VALUE.test(calledName(expression) ?? '')) return false
  const [first, ...others] = [...expression.args, ...expression.keywords.map(({ value }) => value)]
  return first?.kind === 'name' && others.every(({ kind }) => kind === 'literal')
}

export const mayPrintUnquoted = (expression: Expression) =>
  someNode(expression, (node) => node.kind === 'name' && PRINTS_UNQUOTED.test(resolveAlias(node.name)))

/** What an expression that depends on the request prints. `known` says what each name is that is not simply the caller's. */
export function classifyPrinted(expression: Expression, known: (name: string) => Printed | undefined): Printed {
  const inputs = [...namesIn(expression)].map(known)
  const called = calledName(expression)
  const [first] = expression.kind === 'call' ? expression.args : []
  const argument = (name: string) => (expression.kind === 'call' ? argumentOf(called!, expression, name) : undefined)
  if (expression.kind === 'name') return inputs[0] ?? { kind: 'value' }
  if (inputs.some((input) => input?.kind === 'raw' || input?.kind === 'name')) return { kind: 'raw' }

  const isOnlyEscaping = called === 'sql_unescape' && constantOf(argument('what')) === '%'
  const subject = first && (mayPrintUnquoted(first) ? undefined : classifyPrinted(first, known))
  if (subject?.kind === 'fixed' && namesIn(first!).size === 1) {
    // A default never applies to a fixed parameter, so what the other arguments read does not matter.
    if (!subject.isList && (PRINTS_VALUE.test(called ?? '') || isOnlyEscaping)) return subject
    const separator = called === 'split_to_array' ? argument('separator') : undefined
    const isPlainSplit =
      called === 'split_to_array' && inputs.length === 1 && (!separator || constantOf(separator) === ',')
    const type = called === 'Array' ? argument('_type') : undefined
    if (isPlainSplit || (called === 'Array' && (!type || (writtenTypeOf(type) ?? constantOf(type)) !== undefined)))
      return { ...subject, isList: true }
  }
  const isPlainName =
    called === 'column' || (called === 'symbol' && !argument('quote')) || (called === 'columns' && !argument('fn'))
  if (isPlainName) return { kind: 'name', isList: called === 'columns' }
  if (mayPrintUnquoted(expression) && !(isOnlyEscaping && subject)) return { kind: 'raw' }
  if (inputs.some((input) => input?.kind === 'fixed' || input?.kind === 'derived')) return { kind: 'derived' }
  const isNumber =
    /^(Int|Integer|Boolean|int|len|float)$/.test(called ?? '') ||
    (expression.kind === 'binary' &&
      [expression.left, expression.right].every(
        (side) => /^U?Int|^Float/.test(calledName(side) ?? '') || typeof constantOf(side) === 'bigint',
      ))
  return { kind: 'value', isBare: isNumber, isUnsigned: isUnsigned(expression) }
}
