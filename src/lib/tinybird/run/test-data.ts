import { DAY_MS } from '../../text/time.ts'
import { closest, count } from '../../text/wording.ts'
import type { Resources } from '../project/resources.ts'
import { typeName } from '../sql/column-type.ts'
import { quoteName } from '../sql/lex.ts'
import { pinClock, readsClock } from './clock.ts'
import { tableOf, tablesBehind } from './needs.ts'
import { planFor } from './plan.ts'
import type { Answer, QueryResult, Step, StepOutcome } from './types.ts'

type Query = (sql: string) => Promise<Answer>

function unfilled(tables: Set<string>, steps: Step[]): string[] {
  const filled = new Set(steps.filter(({ kind }) => kind !== 'table').map(tableOf))
  return [...tables].filter((table) => !filled.has(table))
}

function faultOf(
  { kind, name, file, problem, rows, rejected, rejections }: StepOutcome,
  isStrict: boolean,
): string | undefined {
  // A failed copy fails the whole run.
  if (kind === 'copy') return undefined
  if (problem && kind === 'load') return `${file} didn't load. ${problem}`
  if (problem) return `the ${kind} ${name} failed to build. ${problem}`
  const [first] = rejections ?? []
  if (!rejected) return undefined
  const example = `Line ${first?.line}: ${first?.reason}`
  if (rows === 0) return `no row of ${file} loaded. ${example}`
  return isStrict ? `${count(rejected, 'row')} of ${file} didn't fit. ${example}` : undefined
}

/** Why the tables behind a query don't hold what the project means them to, so that its result proves nothing. */
export function brokenDataNote(
  sql: string,
  steps: Step[],
  outcomes: StepOutcome[],
  isStrict = false,
): string | undefined {
  const read = tablesBehind(sql, steps)
  const empty = unfilled(read, steps)
  for (const outcome of outcomes) {
    const fault = faultOf(outcome, isStrict)
    const step = fault && steps.find(({ kind, name }) => kind === outcome.kind && name === outcome.name)
    if (!step) continue
    const isStrayFixture = step.kind === 'load' && !step.columns
    const table = isStrayFixture ? closest(step.name, empty) : tableOf(step)
    if (table && read.has(table)) return `It depends on ${table}, and ${fault}`
  }
  return undefined
}

/** Names a table that the SQL depends on and that is empty because its copy pipe hasn't run. */
export function missingCopyNote(sql: string, steps: Step[], resources: Resources): string | undefined {
  const empty = unfilled(tablesBehind(sql, steps), steps)
  const copy = planFor(resources).copies.find(({ target = '' }) => empty.includes(target))
  return copy && `It reads ${copy.target}, which only the copy pipe ${copy.name} fills, and that hasn't run.`
}

/** In milliseconds: the latest time in each date column of the fixtures, if that is over a day ago. */
async function oldTimesIn(query: Query, sql: string, steps: Step[]): Promise<number[]> {
  const read = tablesBehind(sql, steps)
  const selects = steps.flatMap((step) => {
    if (step.kind !== 'load' || !read.has(step.name)) return []
    const dates = step.columns?.filter(({ type }) => typeName(type).startsWith('Date')) ?? []
    const latest = (column: string) => `toUnixTimestamp64Milli(toDateTime64(max(${quoteName(column)}), 3))`
    return dates.map(({ name }) => `SELECT ${latest(name)} AS latest FROM ${quoteName(step.name)}`)
  })
  if (selects.length === 0) return []
  const answer = await query(
    `SELECT latest FROM (${selects.join(' UNION ALL ')})
    WHERE latest > 0 AND latest < toUnixTimestamp64Milli(now64()) - ${DAY_MS}`,
  )
  return 'error' in answer ? [] : answer.rows.map(([latest]) => Number(latest))
}

/** A time just after the fixtures' newest rows, if the query finds other rows then than it does now. */
export async function clockOfFixtures(
  query: Query,
  sql: string,
  steps: Step[],
  result: QueryResult,
): Promise<number | undefined> {
  const times = readsClock(sql) ? await oldTimesIn(query, sql, steps) : []
  if (times.length === 0) return undefined
  const at = (Math.floor(Math.max(...times) / 1000) + 1) * 1000
  const then = await query(pinClock(sql, at).sql)
  return 'rows' in then && JSON.stringify(then.rows) !== JSON.stringify(result.rows) ? at : undefined
}
