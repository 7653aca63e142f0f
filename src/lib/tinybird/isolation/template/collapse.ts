/*
 * Thirty optional filters make a billion texts. So a block is collapsed into one placeholder if nothing that it prints can
 * change the structure of the query around it: its brackets and quotes close, and it has no clause, join or loose OR. The
 * analysis takes that placeholder for an expression that restricts nothing.
 */
import { endsOperand, isName, isParens, isSymbol, readItems, wordOf, type Item } from '../../sql/items.ts'
import { CLAUSES, SET_OPERATORS } from '../../sql/keywords.ts'
import { lex, valueOf, type Token } from '../../sql/lex.ts'
import type { CollapsedBlock, Placeholder, Placeholders } from '../placeholders.ts'
import { CROSS_ROW_FUNCTIONS, LOOKUP_FUNCTIONS, SCALAR_FUNCTIONS } from '../sql/functions.ts'
import { readAfterIn } from '../sql/membership.ts'

export interface Collapsed {
  block: CollapsedBlock
  /** What stands in the block's place. */
  text: string
  /** It holds a subquery, which must also be analysed once on its own. */
  hasSubquery: boolean
  /** It holds a fixed value, so it may be what restricts a read. */
  hasFixedValue: boolean
}

type Separator = CollapsedBlock['separator']

const STRUCTURAL = new Set([...CLAUSES, ...SET_OPERATORS, ...'JOIN ON USING BY TOP FETCH APPLY REPLACE'.split(' ')])
/** A first or last character that could start a comment or join a string, together with the text beside the block. */
const STICKY_EDGE = /^[-*/'"`]|[-/#'"`]$/

/** Notes what a block's texts hold. Each `scan` method is false where a placeholder would hide something that matters. */
class BlockScanner {
  readonly block: CollapsedBlock
  readonly #placeholders: Placeholders
  hasSubquery = false
  hasFixedValue = false

  constructor(choice: object, placeholders: Placeholders) {
    this.block = {
      kind: 'block',
      choice,
      names: new Set(),
      aliases: new Set(),
      hasComma: false,
      isOpenEnded: false,
      mayOpenCall: false,
      hasWindow: false,
    }
    this.#placeholders = placeholders
  }

  scan(items: Item[]): boolean {
    return items.every((item, i) => this.#scanItem(item, i, items))
  }

  #scanItem(item: Item, i: number, items: Item[]): boolean {
    const set = readAfterIn(items, i, this.#placeholders)
    if (set?.kind === 'block') return false
    if (set) this.hasSubquery = true
    if (item.type === 'group') {
      const isQuery = /^(SELECT|WITH|FROM)$/.test(wordOf(item.items[0]))
      this.hasSubquery ||= isQuery
      return isQuery || this.scan(item.items)
    }
    if (isSymbol(item, '*')) this.block.isOpenEnded = true
    const mayBeAlias = wordOf(items[i - 1]) === 'AS' || endsOperand(items, i - 1)
    const isCalled = isParens(items[i + 1])
    const placeholder = this.#placeholders.of(item)
    if (!placeholder) return !isName(item) || this.#scanName(item, mayBeAlias, isCalled)
    this.#notePlaceholder(placeholder, mayBeAlias)
    return placeholder.kind !== 'name' || !(isCalled || mayBeAlias)
  }

  #notePlaceholder(placeholder: Placeholder, mayBeAlias: boolean) {
    const { block } = this
    if (placeholder.kind === 'fixed') this.hasFixedValue = true
    if (placeholder.kind === 'name') {
      block.isOpenEnded = true
      block.hasComma ||= placeholder.isList === true
    }
    if (placeholder.kind !== 'block') return
    for (const name of placeholder.names) block.names.add(name)
    for (const name of mayBeAlias ? placeholder.names : placeholder.aliases) block.aliases.add(name)
    block.isOpenEnded ||= placeholder.isOpenEnded
    block.hasWindow ||= placeholder.hasWindow
  }

  #scanName(token: Token, mayBeAlias: boolean, isCalled: boolean): boolean {
    if (isCalled && SCALAR_FUNCTIONS.test(token.text)) return true
    const name = valueOf(token)
    this.block.names.add(name)
    if (mayBeAlias) this.block.aliases.add(name)
    this.block.isOpenEnded ||= isCalled && token.word === 'COLUMNS'
    this.block.hasWindow ||= token.word === 'OVER'
    const readsOtherRows = isCalled && (CROSS_ROW_FUNCTIONS.test(name) || LOOKUP_FUNCTIONS.test(name))
    return !readsOtherRows && token.word !== 'SELECT'
  }
}

/** Whether the items stay within one operand of the separator, or of an AND if there is none. */
function staysInPlace(items: Item[], separator: Separator): boolean {
  const words = items.map(wordOf)
  const lastBetween = words.lastIndexOf('BETWEEN')
  if (lastBetween > words.lastIndexOf('AND')) return false
  const mayBeLoose = separator !== undefined && separator.text !== 'AND'
  let openCases = 0
  for (const item of items) {
    const word = wordOf(item)
    if (word === 'CASE') openCases++
    if (word === 'END') openCases--
    if (openCases < 0 || STRUCTURAL.has(word) || isSymbol(item, ';')) return false
    const isLooserThanAnd = word === 'OR' || isSymbol(item, '?') || isSymbol(item, '->')
    if (isLooserThanAnd && openCases === 0 && !mayBeLoose) return false
  }
  return openCases === 0
}

function separatorText(item: Item | undefined): string | undefined {
  if (isSymbol(item, ',')) return ','
  return /^(AND|OR)$/.test(wordOf(item)) ? wordOf(item) : undefined
}

/** The separator that the text starts with, even when the optional blocks at its start are absent. */
function leadingSeparator(items: Item[], placeholders: Placeholders): string | undefined {
  const separator = separatorText(items[0])
  const isOptional = placeholders.blockAt(items[1])?.separator !== undefined && items.length > 2
  return !isOptional || leadingSeparator(items.slice(2), placeholders) === separator ? separator : undefined
}

/** The AND, OR or comma that all texts start with, or else all end with. */
function commonSeparator(texts: Item[][], placeholders: Placeholders): Separator {
  for (const leads of [true, false]) {
    const found = new Set(texts.map((items) => leadingSeparator(leads ? items : items.toReversed(), placeholders)))
    const [text] = found
    if (found.size === 1 && text) return { text, leads }
  }
  return undefined
}

function withoutSeparator(items: Item[], separator: Separator): Item[] {
  if (!separator) return items
  return separator.leads ? items.slice(1) : items.slice(0, -1)
}

/** Blocks at the start may be absent. */
function mayStartWithBracket([first, ...rest]: Item[], placeholders: Placeholders): boolean {
  const block = placeholders.blockAt(first)
  return block ? block.mayOpenCall || mayStartWithBracket(rest, placeholders) : isParens(first)
}

function isSelfContained(text: string): boolean {
  const last = lex(text).at(-1)
  const endsInComment = last?.type === 'comment' && !last.text.startsWith('/*') && !text.includes('\n', last.to)
  return !endsInComment && !STICKY_EDGE.test(text)
}

function textInPlace(placeholder: string, separator: Separator, texts: string[]): string {
  if (separator) return separator.leads ? ` ${separator.text} ${placeholder} ` : ` ${placeholder} ${separator.text} `
  // Without spaces of its own, the block may join the word beside it, and so must its placeholder.
  const space = (edge: RegExp) => (texts.every((text) => edge.test(text)) ? ' ' : '')
  return space(/^\s/) + placeholder + space(/\s$/)
}

/** Undefined unless every one of the block's texts qualifies. */
export function collapseBlock(choice: object, texts: string[], placeholders: Placeholders): Collapsed | undefined {
  const readings = texts.map(readItems)
  if (readings.some(({ problem }) => problem) || !texts.every(isSelfContained)) return undefined
  const filled = readings.map(({ items }) => items).filter((items) => items.length > 0)
  const separator = commonSeparator(filled, placeholders)
  const bodies = filled.map((items) => withoutSeparator(items, separator))

  const scanner = new BlockScanner(choice, placeholders)
  const isComplete = (body: Item[]) => body.length > 0 && !/^(IN|AS)$/.test(wordOf(body.at(-1)))
  if (!bodies.every((body) => isComplete(body) && scanner.scan(body) && staysInPlace(body, separator))) return undefined

  const { block, hasSubquery, hasFixedValue } = scanner
  block.separator = separator
  block.hasComma ||= filled.flat().some((item) => isSymbol(item, ',') || placeholders.blockAt(item)?.hasComma)
  block.mayOpenCall = filled.some((items) => mayStartWithBracket(items, placeholders))
  return { block, text: textInPlace(placeholders.write(block), separator, texts), hasSubquery, hasFixedValue }
}
