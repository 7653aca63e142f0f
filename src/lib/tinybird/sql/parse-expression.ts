/*
 * A Pratt parser that reads any tokens, since templates and half-typed SQL are seldom valid. What it does not know becomes
 * an `unparsed` node that is as small as possible, so `a b AND c = 1` still has its AND and its comparison.
 */
import type { Range } from '../../finding.ts'
import { argumentsIn, bracketed, castIn, holdsQuery, listIn, typeText, windowIn } from './brackets.ts'
import { childrenOf, type Expression, type Star } from './expression.ts'
import { isName, isParens, isSymbol, wordOf, type Group, type Item } from './items.ts'
import { TIME_UNIT } from './keywords.ts'
import { valueOf, type Token } from './lex.ts'
import { BINDING, infixAt, signOf, type Infix } from './operators.ts'

/** Deeper trees would overflow the stack of the code that walks them. */
const MAX_DEPTH = 300
const CASE_WORD = /^(WHEN|THEN|ELSE|END)$/
const STAR_MODIFIER = /^(EXCEPT|REPLACE|APPLY)$/
const CHAINED = /^(AND|OR|\|\||[+*])$/
const WORD_LITERALS = new Map<string, { type: 'number' | 'null'; value: string }>([
  ['TRUE', { type: 'number', value: '1' }],
  ['FALSE', { type: 'number', value: '0' }],
  ['NULL', { type: 'null', value: '' }],
])

class TooDeep extends Error {}

/** Reads the items of one level of brackets. */
class Parser {
  readonly #items: Item[]
  #at = 0
  #depth: number
  /** What the open constructs wait for, such as the END of a CASE. */
  readonly #awaited: RegExp[] = []

  constructor(items: Item[], depth: number) {
    this.#items = items
    this.#depth = depth
  }

  /** Parses what stands in brackets, one level deeper. */
  get #inner() {
    return (items: Item[]) => new Parser(items, this.#depth).all()
  }

  all(): Expression {
    const parts = [this.#expression(BINDING.alias)]
    while (this.#peek()) {
      // Only a comma, an AS without a name or what follows an alias can be left over.
      if (/^(,|AS)$/.test(signOf(this.#peek()))) this.#at++
      parts.push(this.#expression(BINDING.alias))
    }
    return parts.length === 1 ? parts[0]! : { kind: 'unparsed', parts, ...this.#since(0) }
  }

  #peek(ahead = 0): Item | undefined {
    return this.#items[this.#at + ahead]
  }

  #take(sign: string): boolean {
    const isThere = signOf(this.#peek()) === sign
    if (isThere) this.#at++
    return isThere
  }

  #since(start: number): Range {
    const to = this.#items[this.#at - 1]?.to ?? this.#items[0]?.from ?? 0
    return { from: start < this.#at ? this.#items[start]!.from : to, to }
  }

  #operation(operator: string, operands: Expression[], start: number): Expression {
    return { kind: 'operation', operator, operands, ...this.#since(start) }
  }

  #until(closer: RegExp, binding: number): Expression {
    this.#awaited.push(closer)
    const expression = this.#expression(binding)
    this.#awaited.pop()
    return expression
  }

  /** Takes the operators that bind at least as tightly as `loosest`. */
  #expression(loosest: number): Expression {
    this.#depth++
    if (this.#depth > MAX_DEPTH) throw new TooDeep()
    const start = this.#at
    let left = this.#operands()
    for (;;) {
      const infix = infixAt(this.#items, this.#at)
      if (!infix || infix.binding < loosest || (infix.operator === 'AS' && !isName(this.#peek(1)))) break
      this.#at += infix.words.length
      left = this.#infix(left, infix, start)
    }
    this.#depth--
    return left
  }

  #infix(left: Expression, { operator, binding }: Infix, start: number): Expression {
    if (operator === 'AS') {
      const token = this.#items[this.#at++] as Token
      return { kind: 'alias', value: left, name: valueOf(token), token, ...this.#since(start) }
    }
    if (operator === '->') {
      const listed = left.kind === 'list' ? left.items : [left]
      const variables = listed.flatMap((node) => (node.kind === 'name' ? node.path : []))
      const isWellFormed = listed.every(({ kind }) => kind === 'name')
      const body = this.#expression(binding)
      if (isWellFormed) return { kind: 'lambda', variables, body, ...this.#since(start) }
      return { kind: 'unparsed', parts: [left, body], ...this.#since(start) }
    }
    const operands = [left]
    if (operator === '?') {
      operands.push(this.#until(/^:$/, binding))
      if (this.#take(':')) operands.push(this.#expression(binding))
    } else if (operator.endsWith('BETWEEN')) {
      operands.push(this.#expression(BINDING.and + 1))
      if (this.#take('AND')) operands.push(this.#expression(binding + 1))
    } else if (!operator.endsWith('NULL')) operands.push(this.#expression(binding + 1))
    while (CHAINED.test(operator) && this.#take(operator)) operands.push(this.#expression(binding + 1))
    return this.#operation(operator, operands, start)
  }

  #isAtClose(): boolean {
    if (!this.#peek()) return true
    const sign = signOf(this.#peek())
    return sign === ',' || this.#awaited.some((closer) => closer.test(sign))
  }

  /** One operand, or `unparsed` where there are none or several in a row. */
  #operands(): Expression {
    const start = this.#at
    const parts: Expression[] = []
    if (!this.#isOperandMissing()) {
      do parts.push(this.#postfixed())
      while (!this.#isAtClose() && !infixAt(this.#items, this.#at))
    }
    return parts.length === 1 ? parts[0]! : { kind: 'unparsed', parts, ...this.#since(start) }
  }

  /** Where an operand is due, `mod` is a column, `*` is a star and `and(…)` is a call. */
  #isOperandMissing(): boolean {
    const item = this.#peek()
    if (item?.type === 'word') return /^(AND|OR|AS)$/.test(item.word) && !isParens(this.#peek(1))
    if (item && item.type !== 'symbol') return false
    return this.#isAtClose() || (!'*+-'.includes(item!.text) && infixAt(this.#items, this.#at) !== undefined)
  }

  #postfixed(): Expression {
    const start = this.#at
    let value = this.#primary()
    for (;;) {
      const item = this.#peek()
      const next = this.#peek(1)
      if (item?.type === 'group' && item.open === '[') {
        this.#at++
        value = this.#operation('[]', [value, ...listIn(item.items, this.#inner)], start)
      } else if (isSymbol(item, '.') && (next?.type === 'number' || isName(next)) && !isParens(this.#peek(2))) {
        this.#at += 2
        const type = next.type === 'number' ? 'number' : 'string'
        const field: Expression = { kind: 'literal', type, value: valueOf(next), from: next.from, to: next.to }
        value = this.#operation('.', [value, field], start)
      } else if (isSymbol(item, '::') && isName(next)) {
        const typeAt = this.#at + 1
        this.#at += isParens(this.#peek(2)) && !holdsQuery(this.#peek(2)!) ? 3 : 2
        value = { kind: 'cast', value, type: typeText(this.#items.slice(typeAt, this.#at)), ...this.#since(start) }
      } else if (item?.type === 'word' && item.word === 'OVER' && (isName(next) || isParens(next))) {
        this.#at += 2
        value = { kind: 'over', value, token: item, window: windowIn(next, this.#inner), ...this.#since(start) }
      } else return value
    }
  }

  #primary(): Expression {
    const start = this.#at
    const item = this.#items[this.#at++]!
    const { from, to } = item
    if (item.type === 'group') return bracketed(item, this.#inner)
    if (item.type === 'string' || item.type === 'number')
      return { kind: 'literal', type: item.type, value: valueOf(item), from, to }
    const sign = signOf(item)
    const literal = WORD_LITERALS.get(sign)
    if (literal) return { kind: 'literal', ...literal, from, to }
    if (sign === '*') return this.#star(start, undefined, [])
    if (sign === '-' || sign === '+') return this.#operation(sign, [this.#expression(BINDING.sign)], start)
    if (sign === 'NOT') return this.#operation(sign, [this.#expression(BINDING.not)], start)
    if (sign === 'CASE' && this.#peek() && !isSymbol(this.#peek(), ',')) return this.#case(start)
    if (sign === 'INTERVAL' && this.#isAtAmount()) return this.#interval(start)
    return isName(item) ? this.#named(item, start) : { kind: 'unparsed', parts: [], from, to }
  }

  /** A name, a call or a star with its table. */
  #named(first: Token, start: number): Expression {
    const tokens = [first]
    while (isSymbol(this.#peek(), '.') && isName(this.#peek(1))) {
      tokens.push(this.#peek(1) as Token)
      this.#at += 2
    }
    const path = tokens.map(valueOf)
    if (isSymbol(this.#peek(), '.') && isSymbol(this.#peek(1), '*')) {
      this.#at += 2
      return this.#star(start, path.at(-1), [])
    }
    const brackets = this.#peek()
    if (!isParens(brackets)) return { kind: 'name', path, tokens, ...this.#since(start) }
    this.#at++
    if (tokens.at(-1)!.word === 'COLUMNS')
      return this.#star(start, path.at(-2), [{ word: 'COLUMNS', args: argumentsIn(brackets, this.#inner) }])
    const call = this.#call(tokens.at(-1)!, brackets, start)
    return tokens.length === 1 ? call : { kind: 'unparsed', parts: [call], ...this.#since(start) }
  }

  #call(token: Token, first: Group, start: number): Expression {
    const cast = /^(ACCURATE)?CAST$/.test(token.word) && !first.query && castIn(first, this.#inner)
    if (cast) return { kind: 'cast', ...cast, ...this.#since(start) }
    const second = this.#peek()
    const brackets = isParens(second) ? second : first
    if (brackets !== first) this.#at++
    const parameters = brackets === first ? [] : argumentsIn(first, this.#inner)
    const args = argumentsIn(brackets, this.#inner)
    return { kind: 'call', name: valueOf(token), token, args, parameters, brackets, ...this.#since(start) }
  }

  #star(start: number, qualifier: string | undefined, modifiers: Star['modifiers']): Expression {
    while (STAR_MODIFIER.test(wordOf(this.#peek())) && this.#peek(1)) {
      const word = wordOf(this.#items[this.#at++]) as 'EXCEPT' | 'REPLACE' | 'APPLY'
      this.#take('STRICT')
      const brackets = this.#peek()
      if (isParens(brackets)) this.#at++
      const args = isParens(brackets) ? argumentsIn(brackets, this.#inner) : [this.#until(STAR_MODIFIER, BINDING.alias)]
      modifiers.push({ word, args })
    }
    return { kind: 'star', qualifier, modifiers, ...this.#since(start) }
  }

  #case(start: number): Expression {
    const operands = wordOf(this.#peek()) === 'WHEN' ? [] : [this.#until(CASE_WORD, BINDING.alias)]
    while (this.#take('WHEN') || this.#take('THEN') || this.#take('ELSE'))
      operands.push(this.#until(CASE_WORD, BINDING.alias))
    if (this.#take('END')) return this.#operation('CASE', operands, start)
    return { kind: 'unparsed', parts: operands, ...this.#since(start) }
  }

  /** Tells `INTERVAL 1 DAY` from a column named interval. */
  #isAtAmount(): boolean {
    if (isSymbol(this.#peek(), '-')) return TIME_UNIT.test(wordOf(this.#peek(2)))
    return !this.#isAtClose() && this.#peek()!.type !== 'symbol' && !infixAt(this.#items, this.#at)
  }

  #interval(start: number): Expression {
    // The unit may be in the string, and then nothing marks the end of a sum.
    const amount = this.#until(TIME_UNIT, this.#peek()!.type === 'string' ? BINDING.sign : BINDING.sum)
    if (TIME_UNIT.test(wordOf(this.#peek()))) this.#at++
    return this.#operation('INTERVAL', [amount], start)
  }
}

function isTooDeep(root: Expression): boolean {
  // Each level takes at least one character.
  if (root.to - root.from < MAX_DEPTH) return false
  let level = [root]
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) level = level.flatMap(childrenOf)
  return level.length > 0
}

/** Never throws, and checks nothing. Subqueries are known only in items that come from `parseStatement`. */
export function parseExpression(items: Item[]): Expression {
  try {
    const expression = new Parser(items, 0).all()
    if (!isTooDeep(expression)) return expression
  } catch (cause) {
    if (!(cause instanceof TooDeep)) throw cause
  }
  return { kind: 'unparsed', parts: [], isTooDeep: true, from: items[0]!.from, to: items.at(-1)!.to }
}

/** Expressions with commas between them. Empty places are left out. */
export const parseList = (items: Item[]): Expression[] => listIn(items, parseExpression)
