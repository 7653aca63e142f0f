import type { Finding } from '../../finding.ts'
import { dateText } from '../../text/time.ts'
import type { Failure } from '../endpoint/chain.ts'
import type { PipeCaller } from '../endpoint/pipe-caller.ts'
import type { Resources } from '../project/resources.ts'
import { compareError, compareWithExpected, type TestOutcome } from './compare-rows.ts'
import { runQuery, type Engine } from './engine.ts'
import { tableOf, tablesNamedIn } from './needs.ts'
import { statementFor, type Statement } from './statement.ts'
import { brokenDataNote, clockOfFixtures, missingCopyNote } from './test-data.ts'
import { readTests, type TestCase } from './test-files.ts'
import { findOpenOrder, judgeOrder, type OpenOrder } from './ties.ts'
import type { Answer, BuildReport, Step } from './types.ts'

const MAX_ROWS = 10_000

export type TestFile = [path: string, text: string]

interface Outcome extends TestOutcome {
  /** In milliseconds. Set where the fixtures are too old for the query, and it finds rows at this time. */
  suggestedClock?: number
}

export type TestResult = Outcome & { test: TestCase }

export interface TestRun {
  report: BuildReport
  results: TestResult[]
}

export interface TestOptions {
  isChosen?: (test: TestCase) => boolean
  /** Fails fragile tests. */
  isStrict?: boolean
  /** Also counts a test as fragile if its rows match only by chance. By default, only when strict. */
  looksForChance?: boolean
}

interface Context {
  query: (sql: string) => Promise<Answer>
  steps: Step[]
  report: BuildReport
  resources: Resources
  unreadPart?: Finding
  isStrict: boolean
  looksForChance: boolean
}

const BY_CHANCE: Record<OpenOrder, string> = {
  unsorted: 'The rows match by chance: no ORDER BY sets their order.',
  tied: 'The rows match by chance: some tie in ORDER BY. Add a key that tells them apart.',
  cut: 'The rows match by chance: LIMIT could have kept others. Check the filters, and sort by a key that tells the rows apart.',
}

async function statementOf(caller: PipeCaller, test: TestCase): Promise<Statement | undefined> {
  const pipe = caller.loaded.resources.pipes.get(test.pipe)
  if (!pipe || test.problem) return undefined
  return statementFor(caller, { pipe: pipe.path, params: test.params, mode: 'request' })
}

/** For a request that is refused before any SQL runs. */
function judgeRefusal(test: TestCase, failure: Failure, otherFailures: Failure[]): Outcome {
  if (failure.isUnknown) return { hasPassed: false, reason: `Unknown: ${failure.cause}` }
  const outcome = compareError(test, failure)
  if (outcome.hasPassed) return outcome
  // Tinybird doesn't always report the first node that fails.
  const others = otherFailures.filter(({ isUnknown }) => !isUnknown).map((each) => compareError(test, each))
  const match = others.find(({ hasPassed }) => hasPassed)
  const tbNote = `tb test run may fail it: several nodes refuse this request, and Tinybird may report another: ${failure.error}`
  return match ? { ...match, tbNote } : outcome
}

async function withLikelyCause(outcome: Outcome, sql: string, answer: Answer, context: Context): Promise<Outcome> {
  const { query, steps, resources } = context
  const suggestedClock = 'rows' in answer && outcome.diff ? await clockOfFixtures(query, sql, steps, answer) : undefined
  const notes = [outcome.reason, missingCopyNote(sql, steps, resources)]
  if (suggestedClock) {
    const day = dateText(suggestedClock)
    notes.push(`The fixtures may be too old: the SQL reads the clock, and their newest rows are from ${day}.`)
  }
  return { ...outcome, reason: notes.filter(Boolean).join(' '), suggestedClock }
}

async function judgeQuery(test: TestCase, sql: string, context: Context): Promise<Outcome> {
  const { query, steps, report, looksForChance } = context
  const brokenData = brokenDataNote(sql, steps, report.outcomes, context.isStrict)
  if (brokenData) return { hasPassed: false, reason: brokenData }

  const answer = await query(sql)
  const outcome = await compareWithExpected(test, answer, (result, wanted) => judgeOrder(query, sql, result, wanted))
  if (!outcome.hasPassed) return withLikelyCause(outcome, sql, answer, context)
  if (!looksForChance || outcome.isFragile || 'error' in answer || test.expected === undefined) return outcome
  const openOrder = await findOpenOrder(query, sql, answer)
  return openOrder ? { ...outcome, isFragile: true, reason: BY_CHANCE[openOrder] } : outcome
}

async function runTest(test: TestCase, statement: Statement | undefined, context: Context): Promise<Outcome> {
  if (test.problem) return { hasPassed: false, reason: test.problem }
  if (!statement) {
    const unread = context.resources.pipes.get(test.pipe)?.broken ?? context.unreadPart
    if (unread) return { hasPassed: false, reason: `${test.pipe} can't be read. ${unread.message}` }
    const reason = `A test file is named after its pipe, and there is no pipe ${test.pipe}.`
    return { hasPassed: false, reason, tbNote: 'tb test run would skip this file.' }
  }
  if (statement.failure) return judgeRefusal(test, statement.failure, statement.otherFailures)
  return judgeQuery(test, statement.sql!, context)
}

/** Builds only what the tests read. To run them after copy pipes, end `steps` with those. */
export async function runTests(
  engine: Engine,
  caller: PipeCaller,
  steps: Step[],
  files: TestFile[],
  beforeTest?: (done: number, total: number) => void | Promise<void>,
  { isChosen = () => true, isStrict = false, looksForChance = isStrict }: TestOptions = {},
): Promise<TestRun> {
  const tests = files.flatMap(([path, text]) => readTests(path, text)).filter(isChosen)
  const statements = await Promise.all(tests.map((test) => statementOf(caller, test)))
  const tables = statements.flatMap((statement) => tablesNamedIn(statement?.sql ?? '', steps))
  // A copy that was asked for runs, and is reported, whether or not a test reads it.
  const copied = steps.filter(({ kind }) => kind === 'copy').map(tableOf)
  const report = await engine.build(steps, [...new Set([...tables, ...copied])])

  const query = (sql: string) => runQuery(engine, steps, sql, MAX_ROWS)
  const { resources, unreadPart } = caller.loaded
  const context = { query, steps, report, resources, unreadPart, isStrict, looksForChance }
  const results: TestResult[] = []
  for (const [i, test] of tests.entries()) {
    await beforeTest?.(i, tests.length)
    const outcome = await runTest(test, statements[i], context)
    const failsAsFragile = isStrict && outcome.isFragile
    results.push({ test, ...outcome, ...(failsAsFragile && { hasPassed: false, tbNote: undefined }) })
  }
  return { report, results }
}
