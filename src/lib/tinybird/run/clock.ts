import { applyEdits, type Edit } from '../endpoint/edits.ts'
import { lexWithoutComments, type Token } from '../sql/lex.ts'

type ClockFunction = 'now' | 'now64' | 'today' | 'yesterday' | 'utcTimestamp'

/** ClickHouse's functions that read the clock, by each of their names in capitals. */
const CLOCK_FUNCTIONS = new Map<string, ClockFunction>([
  ['NOW', 'now'],
  ['NOWINBLOCK', 'now'],
  ['CURRENT_TIMESTAMP', 'now'],
  ['LOCALTIMESTAMP', 'now'],
  ['NOW64', 'now64'],
  ['NOWINBLOCK64', 'now64'],
  ['TODAY', 'today'],
  ['CURDATE', 'today'],
  ['CURRENT_DATE', 'today'],
  ['YESTERDAY', 'yesterday'],
  ['UTCTIMESTAMP', 'utcTimestamp'],
  ['UTC_TIMESTAMP', 'utcTimestamp'],
])

/** These work without brackets too, unless the query uses the name for an alias. */
const BARE_NAMES = new Set(['CURRENT_DATE', 'CURRENT_TIMESTAMP', 'LOCALTIMESTAMP'])

/** A call up to its first argument, such as `now(`, or the whole of one that has none. */
interface ClockCall {
  kind: ClockFunction
  tokens: Token[]
  hasArguments: boolean
}

function clockCallsIn(sql: string): ClockCall[] {
  const tokens = lexWithoutComments(sql)
  const isAlias = (word: string) => tokens.some((token, i) => token.word === word && tokens[i - 1]?.word === 'AS')
  return tokens.flatMap((token, i) => {
    const kind = CLOCK_FUNCTIONS.get(token.word)
    if (!kind || tokens[i - 1]?.text === '.') return []
    if (tokens[i + 1]?.text !== '(')
      return BARE_NAMES.has(token.word) && !isAlias(token.word) ? { kind, tokens: [token], hasArguments: false } : []
    const hasArguments = tokens[i + 2]?.text !== ')'
    return { kind, tokens: tokens.slice(i, hasArguments ? i + 2 : i + 3), hasArguments }
  })
}

export const readsClock = (sql: string) => clockCallsIn(sql).length > 0

/** Of the same type as the call, and spelled as ClickHouse prints it in a column's name. */
function constantFor({ kind, hasArguments }: ClockCall, at: number): string {
  const seconds = Math.floor(at / 1000)
  const exactSeconds = `toDecimal64('${(at / 1000).toFixed(3)}', 3)`
  switch (kind) {
    case 'now':
      return hasArguments ? `toDateTime(${seconds}, ` : `toDateTime(${seconds})`
    case 'now64':
      return hasArguments ? `toDateTime64(${exactSeconds}, ` : `toDateTime64(${exactSeconds}, 3)`
    case 'today':
      return `toDate(toDateTime(${seconds}))`
    case 'yesterday':
      return `addDays(toDate(toDateTime(${seconds})), -1)`
    case 'utcTimestamp':
      return `toDateTime(${seconds}, 'UTC')`
  }
}

export interface PinnedSql {
  sql: string
  /** A column without an alias is named after its expression. This gives the name that it has without the pin. */
  originalName(name: string): string
}

/** ClickHouse has no setting for the time, so each call that reads it becomes a constant. `at` is in milliseconds. */
export function pinClock(sql: string, at: number): PinnedSql {
  const edits = clockCallsIn(sql).map((call): Edit & { original: string } => ({
    from: call.tokens[0]!.from,
    to: call.tokens.at(-1)!.to,
    insert: constantFor(call, at),
    original: call.tokens.map(({ text }) => text).join(''),
  }))
  // One constant may contain another.
  const longestFirst = edits.toSorted((a, b) => b.insert.length - a.insert.length)
  return {
    sql: applyEdits(sql, edits),
    originalName: (name) =>
      longestFirst.reduce((text, { insert, original }) => text.replaceAll(insert, original), name),
  }
}
