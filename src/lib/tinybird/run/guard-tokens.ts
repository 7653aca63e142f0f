import { utf8 } from '../../text/bytes.ts'
import { quoteString } from '../sql/lex.ts'
import {
  refusal,
  REFUSED_FUNCTIONS,
  REFUSED_SETTINGS,
  SYSTEM_TABLES,
  TABLE_FUNCTIONS,
  TEXT_SETTINGS,
} from './guard-lists.ts'
import type { Connection } from './types.ts'

export interface Token {
  /** ClickHouse's name for it, such as BareWord. */
  type: string
  text: string
  /** Without quotes and escapes, in lower case. Empty for a string. */
  name: string
}

/** The names that ClickHouse itself has, in lower case. */
export interface KnownNames {
  tableFunctions: Set<string>
  systemTables: Set<string>
}

/** The files through which rows are loaded. */
export const ROWS_FILE = /^'\.\/rows\.(ndjson|parquet)'$/

const unquote = (text: string) =>
  text
    .slice(1, -1)
    .replace(/\\x([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/\\N?/g, '')

function nameOf(type: string, text: string): string {
  if (type === 'QuotedIdentifier') return unquote(text)
  return type === 'BareWord' ? text : ''
}

/** By ClickHouse's own lexer, with spaces and comments. */
export async function tokenize(inspector: Connection, sql: string): Promise<Token[]> {
  const list = await inspector.query(`SELECT tokenizeQuery(${quoteString(sql)}) AS tokens`, 'TSVRaw')
  const bytes = utf8(sql)
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  // ClickHouse counts bytes.
  const isAscii = bytes.length === sql.length
  const textAt = (from: number, to: number) =>
    isAscii ? sql.slice(from, to) : decoder.decode(bytes.subarray(from, to))
  return [...list.matchAll(/\((\d+),(\d+),'(\w+)'\)/g)].map(([, from, to, type = '']) => {
    const text = textAt(Number(from), Number(to))
    return { type, text, name: nameOf(type, text).toLowerCase() }
  })
}

export const isSignificant = ({ type }: Token) => type !== 'Whitespace' && type !== 'Comment'

const isKeyword = (token: Token | undefined, word: string) => token?.type === 'BareWord' && token.name === word

/** `tokens[start]` is the first name of a SETTINGS clause. */
function checkSettings(tokens: Token[], start: number) {
  for (let i = start; ; i += 4) {
    const { name = '', text = '' } = tokens[i] ?? {}
    const hasEquals = tokens[i + 1]?.text === '='
    if (/^[+-]$/.test(tokens[i + 2]?.text ?? '')) i++
    const value = tokens[i + 2]
    const isNumber =
      value?.type === 'Number' || /^(true|false|default|'\d+(\.\d+)? ?([KMG]i?)?')$/i.test(value?.text ?? '')
    const isText = value?.type === 'StringLiteral' && TEXT_SETTINGS.test(name)
    if (!hasEquals || REFUSED_SETTINGS.test(name) || !(isNumber || isText))
      throw refusal(`the setting ${text}, which could lift a limit or reach outside the project`)
    if (tokens[i + 3]?.text !== ',') return
  }
}

/** A token as one letter: `f` for a name and `1` for a number. A symbol stays. */
function shapeOf({ type, text, name }: Token): string {
  if (name) return 'f'
  return type === 'Number' ? '1' : text
}

/** As in `APPLY sum` and `APPLY quantile(0.5)`, with or without brackets around it. No lambda may follow. */
const FUNCTION_SHAPE = String.raw`f(\([1,]*\))?`
const APPLY_SHAPE = new RegExp(String.raw`^(\(${FUNCTION_SHAPE}\)|${FUNCTION_SHAPE}(?![(-]))`)

/** The syntax tree leaves out what APPLY applies, so that must be a function's name, with numbers at most. */
function checkApply(tokens: Token[], start: number) {
  const following = tokens.slice(start, start + 20)
  const name = following.find((token) => token.name)?.name ?? ''
  if (!APPLY_SHAPE.test(following.map(shapeOf).join('')) || REFUSED_FUNCTIONS.test(name))
    throw refusal('APPLY with anything but the name of a function that stays inside the project')
}

/** Whether the tokens before `end` are `*`, `COLUMNS(…)` or another transformer, which APPLY follows. */
const followsColumns = (tokens: Token[], end: number) =>
  /^[*)]$/.test(tokens[end - 1]?.text ?? '') ||
  tokens.slice(Math.max(0, end - 3), end).some(({ name }) => /^(apply|except|as)$/.test(name))

function checkCall(tokens: Token[], i: number, known: KnownNames) {
  const { name, text } = tokens[i]!
  const isRowsFile = name === 'file' && ROWS_FILE.test(tokens[i + 2]?.text ?? '') && tokens[i + 3]?.text === ','
  // A table may have any name, and its columns follow in brackets.
  const isTableName = ['table', 'into', 'exists'].some((word) => isKeyword(tokens[i - 1], word)) && i < 7
  if (isRowsFile || isTableName) return
  const isEngine = tokens[i - 1]?.text === '=' && isKeyword(tokens[i - 2], 'engine')
  if (REFUSED_FUNCTIONS.test(name) || (known.tableFunctions.has(name) && !TABLE_FUNCTIONS.has(name)))
    throw refusal(`${isEngine ? `the engine ${text}` : `${text}()`}, which reaches outside the project`)
}

/** Rows that follow an INSERT are not SQL, and another statement may follow them. */
function checkInsert(tokens: Token[]) {
  const [infile, path, format, name] = tokens.slice(-4)
  const isLoad =
    isKeyword(infile, 'infile') &&
    ROWS_FILE.test(path!.text) &&
    isKeyword(format, 'format') &&
    name!.text === 'JSONEachRow'
  let depth = 0
  for (const token of isLoad ? tokens.slice(0, -4) : tokens) {
    if (token.text === '(') depth++
    if (token.text === ')') depth--
    if (depth <= 0 && ['format', 'values', 'infile', 'function'].some((word) => isKeyword(token, word)))
      throw refusal(`an INSERT with ${token.text}`)
  }
}

/**
 * Refuses what would take effect under EXPLAIN AST itself, and what its tree leaves out.
 * Gives the number of SETTINGS clauses that it has checked.
 */
export function checkTokens(tokens: Token[], known: KnownNames): number {
  let clauses = 0
  for (const [i, token] of tokens.entries()) {
    const [next, afterNext] = [tokens[i + 1], tokens[i + 2]]
    if (token.type === 'Semicolon') throw refusal('several statements in one')
    if (isKeyword(token, 'into') && isKeyword(next, 'outfile')) throw refusal('INTO OUTFILE, which writes a file')
    if (isKeyword(token, 'parallel') && isKeyword(next, 'with')) throw refusal('several statements in one')
    if (isKeyword(token, 'insert') && isKeyword(next, 'into')) checkInsert(tokens)
    if (isKeyword(token, 'apply') && followsColumns(tokens, i) && !/^(,|\)|from)$/i.test(next?.text ?? ')'))
      checkApply(tokens, i + 1)
    if (isKeyword(token, 'settings') && next?.name && afterNext?.text === '=') {
      checkSettings(tokens, i + 1)
      clauses++
    }
    if (token.name && next?.text === '(') checkCall(tokens, i, known)
    if (token.name === 'system' && next?.text === '.' && afterNext) {
      const table = afterNext.name || unquote(afterNext.text).toLowerCase()
      if (known.systemTables.has(table) && !SYSTEM_TABLES.has(table))
        throw refusal(`system.${table}, which is outside the project`)
    }
  }
  return clauses
}
