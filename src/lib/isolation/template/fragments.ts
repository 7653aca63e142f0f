/*
 * Thirty optional filters make a billion texts. A block is tame if nothing that it prints can change the structure of the
 * query around it: its brackets and quotes close, and it has no clause, join or loose OR. One mark then stands for all its
 * texts, and the analysis takes that mark for an expression that restricts nothing.
 */
import { endsOperand, isName, isSymbol, readItems, wordOf, type Item } from '../../sql/items.ts'
import { lex, valueOf } from '../../sql/lex.ts'
import { nameAfterIn } from '../../sql/references.ts'
import { Doubt, MARK, NeedsExpansion, type Fragment, type Marks } from '../marks.ts'
import { CROSS_ROW_FUNCTIONS, LOOKUP_FUNCTIONS } from '../sql/functions.ts'

export interface Tamed {
  fragment: Fragment
  /** What stands in the block's place. */
  text: string
  /** It holds a subquery, which must also be analysed once on its own. */
  hasSubquery: boolean
  /** It holds a fixed value, so it may be what restricts a read. */
  hasFixedValue: boolean
}

const CLAUSE_WORDS =
  'FROM PREWHERE WHERE GROUP HAVING WINDOW QUALIFY ORDER LIMIT OFFSET SETTINGS FORMAT UNION INTERSECT EXCEPT JOIN'
const STRUCTURAL = new Set(`${CLAUSE_WORDS} SELECT WITH ON USING BY TOP FETCH APPLY REPLACE`.split(' '))
const MAY_FOLLOW = new Set(
  `${CLAUSE_WORDS} AND OR THEN WITH GLOBAL INNER LEFT RIGHT FULL CROSS ARRAY ANY ASOF`.split(' '),
)
const MAY_PRECEDE = new Set('SELECT DISTINCT WITH BY WHERE PREWHERE HAVING QUALIFY ON AND OR WHEN'.split(' '))

const separatorOf = (item: Item | undefined) =>
  isSymbol(item, ',') ? ',' : /^(AND|OR)$/.test(wordOf(item)) ? wordOf(item) : undefined

/** Says which marks must not stand where they do. Only a mark that is a token of its own is what it claims to be. */
export function checkPlacement(sql: string, marks: Marks) {
  const all = lex(sql)
  const tokens = all.filter(({ type }) => type !== 'comment')
  for (const { type, text, from } of all) {
    for (const [character] of text.length === 1 && type === 'word' ? [] : text.matchAll(MARK)) {
      const mark = marks.read(character)!
      if (mark.kind === 'fragment') throw new NeedsExpansion(mark)
      // Line breaks in values are escaped, so a value cannot leave a line comment.
      const isHarmless =
        type === 'comment' ? !text.startsWith('/*') : type === 'string' && mark.kind === 'value' && mark.isBare
      if (!isHarmless)
        throw new Doubt(
          `A tag is printed inside a ${type === 'word' || type === 'quoted' ? 'name' : 'string or comment'}, where the caller can change what the SQL means.`,
        )
    }
    const mark = type === 'word' ? marks.read(text) : undefined
    if (mark?.kind === 'value' && mark.isBare && sql[from - 1] === '-')
      throw new Doubt('A negative number after this minus sign would start a comment.')
  }
  for (const [i, token] of tokens.entries()) {
    const mark = marks.of(token)
    if (mark?.kind !== 'fragment' || !mark.separator) continue
    // With the fragment absent, its neighbours meet. That changes nothing only if it stands alone between separators.
    const { leads } = mark.separator
    const neighbour = tokens[leads ? i + 1 : i - 1]
    const isBoundary =
      neighbour?.type === 'symbol'
        ? (leads ? ',)];' : ',([').includes(neighbour.text)
        : (leads ? MAY_FOLLOW : MAY_PRECEDE).has(wordOf(neighbour))
    if (neighbour && !isBoundary) throw new NeedsExpansion(mark)
  }
}

class Survey {
  readonly fragment: Fragment
  readonly #marks: Marks
  hasSubquery = false
  hasFixedValue = false

  constructor(choice: object, marks: Marks) {
    this.fragment = {
      kind: 'fragment',
      choice,
      names: new Set(),
      aliases: new Set(),
      hasComma: false,
      isOpenEnded: false,
    }
    this.#marks = marks
  }

  /** Notes what the items hold, at any depth. False where they hold something that a mark would hide. */
  take(items: Item[]): boolean {
    const { fragment } = this
    return items.every((item, i) => {
      const mark = this.#marks.of(item)
      const isInAliasPlace = wordOf(items[i - 1]) === 'AS' || endsOperand(items, i - 1)
      const table = nameAfterIn(items, i)
      if (table && (this.#marks.of(table)?.kind ?? 'name') === 'name') this.hasSubquery = true
      if (table && this.#marks.of(table)?.kind === 'fragment') return false
      if (item.type === 'group') {
        if (!/^(SELECT|WITH|FROM)$/.test(wordOf(item.items[0]))) return this.take(item.items)
        return (this.hasSubquery = true)
      }
      if (mark?.kind === 'fixed') this.hasFixedValue = true
      if (mark?.kind === 'name' || isSymbol(item, '*')) fragment.isOpenEnded = true
      if (mark?.kind === 'name' && mark.isList) fragment.hasComma = true
      if (mark?.kind === 'fragment') {
        for (const name of mark.names) fragment.names.add(name)
        for (const name of isInAliasPlace ? mark.names : mark.aliases) fragment.aliases.add(name)
        fragment.isOpenEnded ||= mark.isOpenEnded
      }
      if (mark || !isName(item)) return !(mark?.kind === 'name' && isInAliasPlace)
      fragment.names.add(valueOf(item))
      if (isInAliasPlace) fragment.aliases.add(valueOf(item))
      const isHiddenCall =
        items[i + 1]?.type === 'group' && (CROSS_ROW_FUNCTIONS.test(item.text) || LOOKUP_FUNCTIONS.test(item.text))
      return !isHiddenCall && !/^(SELECT|OVER)$/.test(item.word)
    })
  }

  /** Whether the items stay within one operand of the separator, or of an AND if there is none. */
  staysInPlace(items: Item[], separator: string | undefined): boolean {
    const count = (word: string) => items.filter((item) => wordOf(item) === word).length
    const lastBetween = items.findLastIndex((item) => wordOf(item) === 'BETWEEN')
    if (
      count('CASE') !== count('END') ||
      (lastBetween >= 0 && !items.slice(lastBetween).some((item) => wordOf(item) === 'AND'))
    )
      return false
    let caseDepth = 0
    return items.every((item) => {
      const word = wordOf(item)
      const mark = this.#marks.of(item)
      caseDepth += word === 'CASE' ? 1 : word === 'END' ? -1 : 0
      if (isSymbol(item, ',') || (mark?.kind === 'fragment' && mark.hasComma)) this.fragment.hasComma = true
      const isLoose = word === 'OR' || isSymbol(item, '?') || isSymbol(item, '->')
      const isContained = caseDepth > 0 || (separator !== undefined && separator !== 'AND')
      return caseDepth >= 0 && !STRUCTURAL.has(word) && !isSymbol(item, ';') && (!isLoose || isContained)
    })
  }
}

/** The separator that the text starts with even when the optional fragments at its start are absent. */
function leadingSeparator(items: Item[], marks: Marks): string | undefined {
  const separator = separatorOf(items[0])
  const mark = marks.of(items[1])
  const isOptional = mark?.kind === 'fragment' && mark.separator !== undefined && items.length > 2
  return !isOptional || leadingSeparator(items.slice(2), marks) === separator ? separator : undefined
}

function isSelfContained(text: string): boolean {
  const last = lex(text).at(-1)
  const endsInComment = last?.type === 'comment' && !last.text.startsWith('/*') && !text.includes('\n', last.to)
  return !endsInComment && !/^[-*/'"`]|[-/#'"`]$/.test(text)
}

/** Undefined unless every one of a block's texts is tame. */
export function tame(choice: object, texts: string[], marks: Marks): Tamed | undefined {
  const readings = texts.map(readItems)
  if (readings.some(({ problem }) => problem) || !texts.every(isSelfContained)) return undefined
  const filled = readings.map(({ items }) => items).filter((items) => items.length > 0)
  const shared = (of: (items: Item[]) => string | undefined) =>
    new Set(filled.map(of)).size === 1 ? of(filled[0]!) : undefined
  const leading = shared((items) => leadingSeparator(items, marks))
  const text = leading ?? shared((items) => leadingSeparator(items.toReversed(), marks))

  const survey = new Survey(choice, marks)
  const bodies = filled.map((items) => (leading ? items.slice(1) : text ? items.slice(0, -1) : items))
  const isTame = (body: Item[]) =>
    body.length > 0 &&
    wordOf(body.at(-1)) !== 'IN' &&
    wordOf(body.at(-1)) !== 'AS' &&
    survey.take(body) &&
    survey.staysInPlace(body, text)
  if (!bodies.every(isTame)) return undefined

  const { fragment, hasSubquery, hasFixedValue } = survey
  if (text) fragment.separator = { text, leads: leading !== undefined }
  fragment.hasComma ||= text === ','
  const mark = marks.write(fragment)
  // Without spaces of its own, the block may glue to its neighbours, and so must its mark.
  const pad = (edge: RegExp) => (texts.every((each) => edge.test(each)) ? ' ' : '')
  const placed = leading ? ` ${text} ${mark} ` : text ? ` ${mark} ${text} ` : pad(/^\s/) + mark + pad(/\s$/)
  return { fragment, text: placed, hasSubquery, hasFixedValue }
}
