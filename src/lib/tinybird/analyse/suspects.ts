/* ClickHouse may refuse a request only because of a value that we chose. This finds such values, and others to try. */
import type { Range } from '../../finding.ts'
import type { Link } from '../endpoint/chain.ts'
import { parametersOf } from '../project/parameters.ts'
import type { RenderedRequest } from '../requests/render.ts'
import { OTHER_TEXTS } from '../requests/values.ts'
import { typeName } from '../sql/column-type.ts'
import { valueOf } from '../sql/lex.ts'
import { isAboutValue, isBeyondUs, isColumnFailure, plainMessage } from './failures.ts'
import { tokenOfSyntaxError, tokensOf } from './places.ts'
import type { Fault } from './query.ts'

/** What a tag printed for a parameter whose value is our choice. */
export interface Suspect {
  name: string
  link: Link
  tag: Range
  sql: Range
  /** A literal, as `String()` prints. A name, as `column()` prints. Or text without quotes, which may be any SQL. */
  kind: 'literal' | 'name' | 'raw'
  /** Without quotes and brackets. */
  text: string
}

const MAX_COLUMNS_TRIED = 12
/** Parsing may get a little past the value that it can't use, as in `INTERVAL 'x' DAY`. */
const MAX_TOKENS_BEFORE_ERROR = 3
/** `'text'`, `[…]`, a number, or a call such as `toInt32('1')`. */
const LITERAL = /^(['[(\d-]|to\w+\(')/

function kindOf(printed: string): Suspect['kind'] {
  if (printed.startsWith('`')) return 'name'
  return LITERAL.test(printed) ? 'literal' : 'raw'
}

/** A default is the author's choice, unless it is empty. */
function printedForUs(link: Link, { params }: RenderedRequest): Suspect[] {
  const ours = parametersOf(link.node)
    .filter(({ name, default: usual }) => (Object.hasOwn(params, name) ? params[name] !== usual : usual === ''))
    .map(({ name }) => name)
  return link.trace.values.flatMap(({ sql, tag, parameters }) => {
    const printed = link.parsed!.sql.slice(sql.from, sql.to)
    const text = printed.replace(/^[(['`]+|[)\]'`]+$/g, '')
    const names = parameters.filter((name) => ours.includes(name))
    return names.map((name) => ({ name, link, tag, sql, kind: kindOf(printed), text }))
  })
}

function nearSyntaxError({ failure, links }: Fault, printed: Suspect[]): Suspect[] {
  const link = links.at(-1)!
  const stop = tokenOfSyntaxError(link, failure)
  const before = tokensOf(link).filter(({ from }) => stop && from <= stop.from)
  const near = before.slice(-MAX_TOKENS_BEFORE_ERROR)
  const isNear = ({ sql }: Suspect) => near.some(({ from }) => sql.from <= from && from < sql.to)
  return printed.filter((each) => each.link === link && (each.kind === 'raw' || isNear(each)))
}

function isQuotedIn(message: string, { name, text }: Suspect, { params }: RenderedRequest): boolean {
  const isInQuotes = message.includes(`'${text}'`) || message.includes(`\`${text}\``)
  // A value that carries its parameter's name can't be mistaken for other words.
  const value = String(params[name])
  return isInQuotes || (value.includes(`_${name}`) && message.includes(value))
}

/** As "dateDiff does not support 'dya'" does. A time zone is quoted as part of a type, whichever value is at fault. */
function quotesAuthorsText(message: string, link: Link): boolean {
  const isPrinted = ({ from }: Range) => link.trace.values.some(({ sql }) => sql.from <= from && from < sql.to)
  const written = tokensOf(link).filter((token) => token.type === 'string' && !isPrinted(token))
  const outsideTypes = message.replace(/DateTime(64)?\(.*?\)/g, '')
  return written.some(({ text }) => text.length > "'x'".length && outsideTypes.includes(text))
}

/** The values that a failure may come from. */
export function suspectsOf(fault: Fault, request: RenderedRequest): Suspect[] {
  const { failure, links } = fault
  if (isBeyondUs(failure)) return []
  const printed = links.flatMap((link) => printedForUs(link, request))
  if (failure.code === 'SYNTAX_ERROR') return nearSyntaxError(fault, printed)

  const message = plainMessage(failure)
  const quoted = printed.filter((each) => isQuotedIn(message, each, request))
  if (quoted.length > 0) return quoted
  if (isAboutValue(failure)) return quotesAuthorsText(message, links.at(-1)!) ? [] : printed
  // Every literal of a tag has the same type, but each column has its own.
  return isColumnFailure(failure) ? [] : printed.filter(({ kind }) => kind !== 'literal')
}

/** The node's own aliases, a column of each type, then the other columns, those that the node mentions first. */
function columnsToTry({ links }: Fault, link: Link): string[] {
  const tokens = tokensOf(link)
  const mentioned = new Set(tokens.map(valueOf))
  const aliases = links
    .toReversed()
    .map(tokensOf)
    .flatMap((each) => each.filter((_, i) => each[i - 1]?.word === 'AS').map(valueOf))
  const columns = links
    .flatMap(({ reads }) => reads)
    .flatMap(({ target }) => (target?.kind === 'datasource' ? target.datasource.columns : []))
    .sort((a, b) => Number(mentioned.has(b.name)) - Number(mentioned.has(a.name)))
  const oneOfEachType = new Map(columns.toReversed().map(({ name, type }) => [typeName(type), name]))
  const names = [...aliases.slice(0, 2), ...oneOfEachType.values(), ...columns.map(({ name }) => name)]
  return [...new Set(names)].slice(0, MAX_COLUMNS_TRIED)
}

/** What to try in place of a value that ClickHouse refused. */
export function replacementsFor({ kind, link }: Suspect, fault: Fault): string[] {
  if (fault.failure.code === 'SYNTAX_ERROR') return ['1', 'asc', 'day', '1 day', '=']
  const isColumn = kind === 'name' || fault.failure.code === 'UNKNOWN_IDENTIFIER'
  return isColumn ? columnsToTry(fault, link) : OTHER_TEXTS
}
