import type { ErrorText, LoggedError } from '../../jwt/error-text.ts'
import { ANY_SERVER, readMessage } from './general.ts'
import { messagesIn, suspiciousLines } from './lines.ts'
import { scannerFor } from './scan.ts'
import { compileWording, matchWording, unescaped, type Wording } from './wording.ts'

const MAX_MESSAGE = 2000
const NEAR = 300
const MAX_ERRORS = 100
const REQUEST = /:\/\/|HTTP\/\d|\b(?:GET|POST|curl) |cookies?\\?"?:/i

export interface ErrorTable {
  source: string
  rows: ErrorText[]
}

interface Candidate {
  source: string
  row: ErrorText
  wording: Wording
}

interface Match extends LoggedError {
  start: number
  length: number
  weight: number
}

/** Whether the text has one of the words that a row needs near it, or is nothing but the row's wording. */
function hasContext({ near }: ErrorText, text: string, start: number, found: string): boolean {
  if (!near || (text.length < found.length + 10 && text.replace(/^\W+|\W+$/g, '') === found)) return true
  const around = text.slice(Math.max(0, start - NEAR), start + found.length + NEAR).toLowerCase()
  return near.some((word) => around.includes(word.toLowerCase()))
}

const statesValues = ({ values }: Match) => Object.keys(values).length > 0
const overlap = (a: Match, b: Match) => a.start < b.start + b.length && b.start < a.start + a.length

/** Whether `match` adds nothing to `better`, as an error's code adds nothing to its message. */
function isCoveredBy(match: Match, better: Match): boolean {
  // The general reader gives each message the place of its whole line, and a line may have several.
  const areBothGeneral = match.source === ANY_SERVER && better.source === ANY_SERVER
  if (overlap(match, better) && !areBothGeneral) return true
  if (match.row.isVague && match.source === ANY_SERVER && !better.row.isHint) return true
  const isNear = Math.abs(match.start - better.start) < better.length + NEAR
  if (match.row.isVague && !better.row.isHint && match.row !== better.row) {
    // A stack trace may stand between a message and its code.
    return isNear || (match.source === better.source && !better.row.isVague)
  }
  const isSameCheck = match.row.check !== undefined && match.row.check === better.row.check
  return isNear && isSameCheck && match.row !== better.row && !statesValues(match)
}

/** Clear before vague, a table's row before the general reading, with values before without, then the longer. */
const bySpecificity = (a: Match, b: Match) =>
  Number(a.row.isVague ?? false) - Number(b.row.isVague ?? false) ||
  Number(a.source === ANY_SERVER) - Number(b.source === ANY_SERVER) ||
  Number(statesValues(b)) - Number(statesValues(a)) ||
  b.weight - a.weight

/** Drops the matches that a better one covers, and repeats. */
function distinct(matches: Match[]): LoggedError[] {
  const best: Match[] = []
  for (const match of matches.sort(bySpecificity)) {
    if (!best.some((better) => isCoveredBy(match, better))) best.push(match)
  }
  const detailed = new Set(best.filter(statesValues).map(({ row }) => row))
  const errors = new Map<string, LoggedError>()
  for (const match of best.sort((a, b) => a.start - b.start)) {
    const { source, row, text, values } = match
    const identity = JSON.stringify([source, row.text, row.cause, values])
    if (errors.has(identity) || (detailed.has(row) && !statesValues(match))) continue
    errors.set(identity, { source, row, text, values })
  }
  return [...errors.values()].slice(-MAX_ERRORS)
}

const generalMatches = (text: string): Match[] =>
  suspiciousLines(text).flatMap((line) =>
    messagesIn(line).flatMap((message) => {
      const error = readMessage(message)
      return error ? { ...error, start: line.start, length: line.length, weight: 0 } : []
    }),
  )

/** The reader gives the errors in a text, in their order and each once. A table's row wins over the general reading. */
export function errorReader(tables: ErrorTable[]): (text: string) => LoggedError[] {
  const candidates = new Map<number, Candidate[]>()
  for (const { source, rows } of tables) {
    for (const row of rows) {
      for (const wording of [row.text].flat().map(compileWording)) {
        candidates.set(wording.key, [...(candidates.get(wording.key) ?? []), { source, row, wording }])
      }
    }
  }
  const scan = scannerFor(candidates.keys())

  return (text) => {
    const matches = generalMatches(text)
    for (const [key, starts] of scan(text)) {
      for (const start of starts) {
        const message = unescaped(text.slice(start, start + MAX_MESSAGE))
        for (const { source, row, wording } of candidates.get(key)!) {
          const found = matchWording(wording, message)
          if (!found || !hasContext(row, text, start, found.text)) continue
          matches.push({ source, row, ...found, start, weight: wording.weight })
        }
      }
    }
    const errors = distinct(matches)
    const isInRequest = errors.some(({ row }) => row.isHint) && REQUEST.test(text)
    return isInRequest ? errors.filter(({ row }) => !row.isHint) : errors
  }
}
