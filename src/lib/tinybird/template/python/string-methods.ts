import { typeError, valueError } from '../errors.ts'
import { reserveItems, reserveText, spend, spendOnSearch, spendOnText } from '../limits.ts'
import { formatWith } from './format.ts'
import { formatBraces } from './interpolate.ts'
import { joinText, str } from './repr.ts'
import { FunctionTable } from './signature.ts'
import { getSlice } from './subscript.ts'
import { characters, type Dict, expectInt, expectString, isTruthy, iterate, Tuple, type Value } from './values.ts'

/** Not JavaScript's `\s`: Python adds the separator controls and leaves out the byte order mark. */
const BLANKS =
  '\t\n\v\f\r\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000'
const WORD = new RegExp(`[^${BLANKS}]+`, 'g')
const LINE_END = new RegExp(`(\r\n|[${'\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029'}])`)

export function strip(text: string, chars: Value = null, sides: 'left' | 'right' | 'both' = 'both'): string {
  const unwanted = chars === null ? BLANKS : expectString(chars)
  const items = characters(text)
  const isUnwanted = (index: number) => {
    spendOnText(unwanted.length)
    return unwanted.includes(items[index] ?? '')
  }
  let from = 0
  let to = items.length
  while (sides !== 'right' && from < to && isUnwanted(from)) from++
  while (sides !== 'left' && from < to && isUnwanted(to - 1)) to--
  return typeof items === 'string' ? items.slice(from, to) : items.slice(from, to).join('')
}

export function split(text: string, separator: Value = null, limit: Value = -1n): string[] {
  const splits = expectInt(limit) < 0n ? Infinity : Number(expectInt(limit))
  if (separator === null) return splitWords(text, splits)
  const mark = expectString(separator)
  if (mark === '') throw valueError('empty separator')
  spendOnSearch(text, mark)
  const parts = text.split(mark)
  reserveItems(parts.length)
  return parts.length > splits ? [...parts.slice(0, splits), parts.slice(splits).join(mark)] : parts
}

function splitWords(text: string, splits: number): string[] {
  const words = []
  for (const { 0: word, index } of text.matchAll(WORD)) {
    spend(2)
    if (words.length === splits) return [...words, text.slice(index)]
    words.push(word)
  }
  reserveItems(words.length)
  return words
}

const reversed = (text: string) => str(getSlice(text, null, null, -1n))

function splitFromRight(text: string, separator: Value = null, limit?: Value): string[] {
  const mark = separator === null ? null : reversed(expectString(separator))
  return split(reversed(text), mark, limit).map(reversed).reverse()
}

function splitLines(text: string, keepEnds: Value = false): string[] {
  const parts = text.split(LINE_END)
  reserveItems(parts.length / 2)
  if (parts.at(-1) === '') parts.pop()
  // The parts are a line, its end, the next line, and so on.
  const endOf = (index: number) => (isTruthy(keepEnds) ? (parts[index + 1] ?? '') : '')
  return parts.flatMap((part, index) => (index % 2 === 0 ? part + endOf(index) : []))
}

export function replace(text: string, old: Value, replacement: Value, count: Value = -1n): string {
  const [from, to] = [expectString(old), expectString(replacement)]
  spendOnSearch(text, from)
  const parts = from === '' ? ['', ...text, ''] : text.split(from)
  const times = Math.min(parts.length - 1, expectInt(count) < 0n ? Infinity : Number(expectInt(count)))
  spend(parts.length)
  reserveText(text.length + times * (to.length - from.length))
  return [parts.slice(0, times + 1).join(to), ...parts.slice(times + 1)].join(from)
}

const within = (text: string, start: Value = null, end: Value = null) => str(getSlice(text, start, end))

const finder =
  (method: 'indexOf' | 'lastIndexOf', mustFind = false) =>
  (text: string, sub: Value, start: Value = null, end?: Value) => {
    const part = within(text, start, end)
    spendOnSearch(part, expectString(sub))
    const index = part[method](str(sub))
    if (index < 0 && mustFind) throw valueError('substring not found')
    const skipped = start === null ? '' : within(text, null, start)
    return index < 0 ? -1n : BigInt(characters(skipped + part.slice(0, index)).length)
  }

const affixTest = (method: 'startsWith' | 'endsWith') => (text: string, affix: Value, start?: Value, end?: Value) =>
  (affix instanceof Tuple ? affix.items : [affix]).some((each) => within(text, start, end)[method](expectString(each)))

function partition(text: string, separator: Value, fromRight: boolean): Tuple {
  const [first = '', second] = (fromRight ? splitFromRight : split)(text, expectString(separator), 1n)
  if (second !== undefined) return new Tuple([first, separator, second])
  return new Tuple(fromRight ? ['', '', text] : [text, '', ''])
}

const justifier =
  (align: string) =>
  (text: string, size: Value, fill: Value = ' ') => {
    const width = Math.max(0, Number(expectInt(size)))
    if (characters(expectString(fill)).length !== 1)
      throw typeError('The fill character must be exactly one character long')
    // With an odd width, `center` puts the spare character on the left.
    const isLeftHeavy =
      align === '^' && width % 2 === 1 && characters(text).length % 2 === 0 && width > characters(text).length
    return formatWith(isLeftHeavy ? str(fill) + text : text, { fill: str(fill), align, width })
  }

function capitalize(text: string): string {
  const [first = ''] = text
  return first.toUpperCase() + text.slice(first.length).toLowerCase()
}

function mapMatches(text: string, pattern: RegExp, change: (match: string) => string): string {
  spend(text.length)
  return text.replace(pattern, change)
}

const title = (text: string) => mapMatches(text, /\p{Cased}+/gu, capitalize)
const consistsOf = (other: RegExp) => (text: string) => text !== '' && !other.test(text)

export const STRING_METHODS = new FunctionTable<string>({
  'lower()': (text) => text.toLowerCase(),
  'upper()': (text) => text.toUpperCase(),
  'casefold()': (text) => text.toUpperCase().toLowerCase().replaceAll('ς', 'σ'),
  'capitalize()': capitalize,
  'title()': title,
  'swapcase()': (text) =>
    mapMatches(text, /\p{Cased}/gu, (c) => (c === c.toLowerCase() ? c.toUpperCase() : c.toLowerCase())),
  'strip(chars=None)': (text, chars?: Value) => strip(text, chars),
  'lstrip(chars=None)': (text, chars?: Value) => strip(text, chars, 'left'),
  'rstrip(chars=None)': (text, chars?: Value) => strip(text, chars, 'right'),
  'removeprefix(prefix)': (text, prefix: Value) =>
    text.startsWith(expectString(prefix)) ? text.slice(str(prefix).length) : text,
  'removesuffix(suffix)': (text, suffix: Value) =>
    text.endsWith(expectString(suffix)) ? text.slice(0, text.length - str(suffix).length) : text,
  'split(sep=None, maxsplit=-1)': split,
  'rsplit(sep=None, maxsplit=-1)': splitFromRight,
  'splitlines(keepends=False)': splitLines,
  'partition(sep)': (text, separator: Value) => partition(text, separator, false),
  'rpartition(sep)': (text, separator: Value) => partition(text, separator, true),
  'join(iterable)': (text, items: Value) => joinText(iterate(items), text, expectString),
  'replace(old, new, count=-1)': replace,
  'format(*args, **keywords)': (text, args: Value[], keywords: Dict) => formatBraces(text, args, keywords),
  'startswith(prefix, start=None, end=None)': affixTest('startsWith'),
  'endswith(suffix, start=None, end=None)': affixTest('endsWith'),
  'find(sub, start=None, end=None)': finder('indexOf'),
  'rfind(sub, start=None, end=None)': finder('lastIndexOf'),
  'index(sub, start=None, end=None)': finder('indexOf', true),
  'rindex(sub, start=None, end=None)': finder('lastIndexOf', true),
  'count(sub, start=None, end=None)': (text, sub: Value, start?: Value, end?: Value) => {
    const part = within(text, start, end)
    return BigInt(expectString(sub) === '' ? characters(part).length + 1 : split(part, sub).length - 1)
  },
  'ljust(width, fillchar=None)': justifier('<'),
  'rjust(width, fillchar=None)': justifier('>'),
  'center(width, fillchar=None)': justifier('^'),
  'zfill(width)': (text, width: Value) => {
    const sign = /^[+-]?/.exec(text)?.[0] ?? ''
    return sign + justifier('>')(text.slice(sign.length), expectInt(width) - BigInt(sign.length), '0')
  },
  'isdigit()': consistsOf(/[^\p{Nd}²³¹⁰⁴-⁹₀-₉①-⑨]/u),
  'isdecimal()': consistsOf(/\P{Nd}/u),
  'isnumeric()': consistsOf(/\P{N}/u),
  'isalpha()': consistsOf(/\P{L}/u),
  'isalnum()': consistsOf(/[^\p{L}\p{N}]/u),
  'isspace()': (text) => text !== '' && strip(text) === '',
  'isascii()': (text) => !/\P{ASCII}/u.test(text),
  'isidentifier()': (text) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(text),
  'islower()': (text) => /\p{Lowercase}/u.test(text) && !/\p{Uppercase}/u.test(text),
  'isupper()': (text) => /\p{Uppercase}/u.test(text) && !/\p{Lowercase}/u.test(text),
  'istitle()': (text) => /\p{Cased}/u.test(text) && title(text) === text,
})
