import { syntaxError } from '../errors.ts'
import { checkIntDigits } from '../limits.ts'
import type { BinaryOperator, CompareOperator, Comprehension, DictEntry, Expression, Keyword, Lambda } from './ast.ts'
import { parseStrings } from './strings.ts'
import { Tokens } from './tokens.ts'

const PRECEDENCE = new Map(
  [['|'], ['^'], ['&'], ['<<', '>>'], ['+', '-'], ['*', '/', '//', '%']].flatMap((operators, level) =>
    operators.map((operator) => [operator, level] as const),
  ),
)
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=', 'in', 'not', 'is'])
const CONSTANTS = new Map(Object.entries({ None: null, True: true, False: false }))
const AFTER_TRAILING_COMMA = new Set(['', ')', ']', '=', 'in'])

/** One expression, or several with commas between them as a tuple. */
export function parseExpressionList(tokens: Tokens, parseItem = parseExpression): Expression {
  const { from } = tokens.current
  const first = parseStarred(tokens, parseItem)
  if (!tokens.at(',')) return first
  const items = [first]
  while (tokens.accept(',') && !AFTER_TRAILING_COMMA.has(tokens.current.text))
    items.push(parseStarred(tokens, parseItem))
  return { kind: 'tuple', items, range: tokens.since(from) }
}

/** What stands between `for` and `in`. */
export function parseLoopTarget(tokens: Tokens): Expression {
  return checkTarget(parseExpressionList(tokens, parsePostfix))
}

export function checkTarget(target: Expression): Expression {
  if (target.kind === 'tuple' || target.kind === 'list') target.items.forEach(checkTarget)
  else if (!['name', 'subscript', 'slice', 'attribute', 'starred'].includes(target.kind)) {
    throw syntaxError('cannot assign to expression', 'Only a name or an item can be assigned to.', target.range)
  }
  return target
}

export function parseExpression(tokens: Tokens): Expression {
  tokens.descend()
  const expression = tokens.at('lambda') ? parseLambda(tokens) : parseConditional(tokens)
  tokens.depth--
  return expression
}

function parseStarred(tokens: Tokens, parseItem = parseExpression): Expression {
  const { from } = tokens.current
  if (!tokens.accept('*')) return parseItem(tokens)
  return { kind: 'starred', value: parseItem(tokens), range: tokens.since(from) }
}

function parseLambda(tokens: Tokens): Lambda {
  const { from } = tokens.take()
  const parameters = parseUntil(tokens, ':', () => ({
    name: tokens.expectName(),
    default: tokens.accept('=') ? parseExpression(tokens) : undefined,
  }))
  return { kind: 'lambda', parameters, body: parseExpression(tokens), range: tokens.since(from) }
}

function parseConditional(tokens: Tokens): Expression {
  const { from } = tokens.current
  const whenTrue = parseLogical(tokens, 'or')
  if (!tokens.accept('if')) return whenTrue
  const test = parseLogical(tokens, 'or')
  tokens.expect('else')
  return { kind: 'conditional', test, whenTrue, whenFalse: parseExpression(tokens), range: tokens.since(from) }
}

function parseLogical(tokens: Tokens, operator: 'and' | 'or'): Expression {
  const { from } = tokens.current
  const parseOperand = () => (operator === 'or' ? parseLogical(tokens, 'and') : parseNot(tokens))
  const first = parseOperand()
  if (!tokens.at(operator)) return first
  const operands = [first]
  while (tokens.accept(operator)) operands.push(parseOperand())
  return { kind: 'logical', operator, operands, range: tokens.since(from) }
}

function parseNot(tokens: Tokens): Expression {
  const { from } = tokens.current
  if (!tokens.accept('not')) return parseComparison(tokens)
  return { kind: 'unary', operator: 'not', operand: parseNested(tokens, parseNot), range: tokens.since(from) }
}

function parseNested(tokens: Tokens, parse: (tokens: Tokens) => Expression): Expression {
  tokens.descend()
  const expression = parse(tokens)
  tokens.depth--
  return expression
}

function parseComparison(tokens: Tokens): Expression {
  const { from } = tokens.current
  const left = parseBinary(tokens, 0)
  const comparisons = []
  while (COMPARISONS.has(tokens.current.text)) {
    let operator = tokens.take().text
    if (operator === 'not') {
      tokens.expect('in')
      operator = 'not in'
    } else if (operator === 'is' && tokens.accept('not')) operator = 'is not'
    comparisons.push({ operator: operator as CompareOperator, right: parseBinary(tokens, 0) })
  }
  return comparisons.length === 0 ? left : { kind: 'compare', left, comparisons, range: tokens.since(from) }
}

function parseBinary(tokens: Tokens, lowestLevel: number): Expression {
  const { from } = tokens.current
  const { depth } = tokens
  let left = parseUnary(tokens)
  for (;;) {
    const level = PRECEDENCE.get(tokens.current.text) ?? -1
    if (level < lowestLevel) break
    const operator = tokens.take().text as BinaryOperator
    tokens.descend()
    left = { kind: 'binary', operator, left, right: parseBinary(tokens, level + 1), range: tokens.since(from) }
  }
  tokens.depth = depth
  return left
}

function parseUnary(tokens: Tokens): Expression {
  const { from, text: operator } = tokens.current
  if (operator === '-' || operator === '+' || operator === '~') {
    tokens.take()
    return { kind: 'unary', operator, operand: parseNested(tokens, parseUnary), range: tokens.since(from) }
  }
  const left = parsePostfix(tokens)
  if (!tokens.accept('**')) return left
  return { kind: 'binary', operator: '**', left, right: parseNested(tokens, parseUnary), range: tokens.since(from) }
}

function parsePostfix(tokens: Tokens): Expression {
  const { from } = tokens.current
  const { depth } = tokens
  let object = parseAtom(tokens)
  for (; ; tokens.descend()) {
    if (tokens.accept('(')) object = parseCall(tokens, object, from)
    else if (tokens.accept('[')) object = parseSubscript(tokens, object, from)
    else if (tokens.accept('.'))
      object = { kind: 'attribute', object, name: tokens.expectName(), range: tokens.since(from) }
    else break
  }
  tokens.depth = depth
  return object
}

/** `earlier` is the keyword arguments before this one. */
function parseArgument(tokens: Tokens, earlier: Keyword[]): Expression | Keyword {
  if (tokens.accept('**')) return { value: parseExpression(tokens) }
  const value = parseStarred(tokens)
  if (value.kind === 'name' && tokens.accept('=')) {
    const { name, range } = value
    const isRepeated = earlier.some((keyword) => keyword.name === name)
    if (isRepeated) throw syntaxError(`keyword argument repeated: ${name}`, `\`${name}=\` is given twice.`, range)
    return { name, value: parseExpression(tokens) }
  }
  if (earlier.length > 0 && value.kind !== 'starred') {
    const explanation = 'An argument without a name cannot follow one with a name. Move it earlier, or name it.'
    throw syntaxError('positional argument follows keyword argument', explanation, value.range)
  }
  return tokens.at('for') ? parseComprehension(tokens, 'generator', value, value.range.from) : value
}

function parseCall(tokens: Tokens, callee: Expression, from: number): Expression {
  const args: Expression[] = []
  const keywords: Keyword[] = []
  parseUntil(tokens, ')', () => {
    const argument = parseArgument(tokens, keywords)
    if ('kind' in argument) args.push(argument)
    else keywords.push(argument)
  })
  return { kind: 'call', callee, args, keywords, range: tokens.since(from) }
}

function parseSubscript(tokens: Tokens, object: Expression, from: number): Expression {
  const parseBound = () => (tokens.at(':') || tokens.at(']') ? undefined : parseExpression(tokens))
  const start = tokens.at(':') ? undefined : parseExpressionList(tokens)
  if (start && tokens.accept(']')) return { kind: 'subscript', object, index: start, range: tokens.since(from) }
  if (!tokens.accept(':')) throw tokens.unexpected(']')
  const stop = parseBound()
  const step = tokens.accept(':') ? parseBound() : undefined
  tokens.expect(']')
  return { kind: 'slice', object, start, stop, step, range: tokens.since(from) }
}

function parseAtom(tokens: Tokens): Expression {
  const { kind, text, from, to } = tokens.current
  if (kind === 'name') return { kind, name: tokens.take().text, range: { from, to } }
  if (kind === 'string') {
    return parseStrings(tokens, (range) => {
      const field = new Tokens(tokens.source, range, tokens.depth)
      const expression = parseExpressionList(field)
      field.expectEnd()
      return expression
    })
  }
  if (tokens.accept('(')) return parseSequence(tokens, 'tuple', from)
  if (tokens.accept('[')) return parseSequence(tokens, 'list', from)
  if (tokens.accept('{')) return parseBraces(tokens, from)
  const value = kind === 'number' ? numberOf(text) : CONSTANTS.get(text)
  if (value === undefined) throw tokens.unexpected()
  tokens.take()
  return { kind: 'literal', value, range: { from, to } }
}

function numberOf(text: string): bigint | number {
  const digits = text.replaceAll('_', '')
  if (/^[\d.]*[.eE]/.test(digits)) return Number(digits)
  if (/^0+[1-9]/.test(digits)) {
    throw syntaxError(
      'leading zeros are not permitted',
      `${text} starts with a zero. If it is part of a date, quote the date.`,
    )
  }
  checkIntDigits(digits.length)
  return BigInt(digits)
}

function parseSequence(tokens: Tokens, kind: 'list' | 'tuple', from: number): Expression {
  const closer = kind === 'list' ? ']' : ')'
  if (tokens.accept(closer)) return { kind, items: [], range: tokens.since(from) }
  const first = parseStarred(tokens)
  if (tokens.at('for')) return parseComprehension(tokens, kind === 'list' ? kind : 'generator', first, from, closer)
  if (kind === 'tuple' && tokens.accept(')')) return first
  const items = [first, ...parseRest(tokens, closer, () => parseStarred(tokens))]
  return { kind, items, range: tokens.since(from) }
}

function parseBraces(tokens: Tokens, from: number): Expression {
  const parseValue = (key: Expression): DictEntry => {
    tokens.expect(':')
    return { key, value: parseExpression(tokens) }
  }
  const parseEntry = () =>
    tokens.accept('**') ? { value: parseExpression(tokens) } : parseValue(parseExpression(tokens))
  if (tokens.at('}') || tokens.at('**')) {
    return { kind: 'dict', entries: parseUntil(tokens, '}', parseEntry), range: tokens.since(from) }
  }
  const first = parseStarred(tokens)
  if (tokens.at('for')) return parseComprehension(tokens, 'set', first, from, '}')
  if (!tokens.at(':')) {
    const items = [first, ...parseRest(tokens, '}', () => parseStarred(tokens))]
    return { kind: 'set', items, range: tokens.since(from) }
  }
  const entry = parseValue(first)
  if (tokens.at('for')) {
    const pair: Expression = { kind: 'tuple', items: [first, entry.value], range: tokens.since(first.range.from) }
    return parseComprehension(tokens, 'dict', pair, from, '}')
  }
  return { kind: 'dict', entries: [entry, ...parseRest(tokens, '}', parseEntry)], range: tokens.since(from) }
}

function parseComprehension(
  tokens: Tokens,
  collection: Comprehension['collection'],
  element: Expression,
  from: number,
  closer?: string,
): Comprehension {
  const { depth } = tokens
  const loops = []
  while (tokens.accept('for')) {
    tokens.descend()
    const target = parseLoopTarget(tokens)
    tokens.expect('in')
    const iterable = parseLogical(tokens, 'or')
    const conditions = []
    while (tokens.accept('if')) conditions.push(parseLogical(tokens, 'or'))
    loops.push({ target, iterable, conditions })
  }
  tokens.depth = depth
  if (closer) tokens.expect(closer)
  return { kind: 'comprehension', collection, element, loops, range: tokens.since(from) }
}

/** Comma-separated items, and then the closer. */
function parseUntil<Item>(tokens: Tokens, closer: string, parseItem: () => Item): Item[] {
  return tokens.accept(closer) ? [] : [parseItem(), ...parseRest(tokens, closer, parseItem)]
}

function parseRest<Item>(tokens: Tokens, closer: string, parseItem: () => Item): Item[] {
  const items = []
  while (tokens.accept(',') && !tokens.at(closer)) items.push(parseItem())
  tokens.expect(closer)
  return items
}
