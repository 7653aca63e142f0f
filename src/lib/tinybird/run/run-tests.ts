import type { Failure } from '../endpoint/chain.ts'
import type { PipeCaller } from '../endpoint/pipe-caller.ts'
import { compareError, compareWithExpected, type TestOutcome } from './compare-rows.ts'
import { runQuery, type Engine } from './engine.ts'
import { tableOf, tablesBehind, tablesNamedIn } from './needs.ts'
import { planFor } from './plan.ts'
import { statementFor, type Statement } from './statement.ts'
import { readTests, type TestCase } from './test-files.ts'
import { judgeOrder } from './ties.ts'
import type { BuildReport, Step } from './types.ts'

const MAX_ROWS = 10_000

export type TestFile = [path: string, text: string]
export type TestResult = TestOutcome & { test: TestCase }

export interface TestRun {
  report: BuildReport
  results: TestResult[]
}

async function statementOf(caller: PipeCaller, test: TestCase): Promise<Statement | undefined> {
  const pipe = [...caller.loaded.entries.keys()].find((path) => `/${path}`.endsWith(`/${test.pipe}.pipe`))
  return pipe && !test.problem ? statementFor(caller, { pipe, params: test.params, mode: 'request' }) : undefined
}

/** Names a table that the SQL depends on and that is empty because its copy pipe has not run. */
function missingCopyNote(caller: PipeCaller, steps: Step[], sql: string): string | undefined {
  const read = tablesBehind(sql, steps)
  const filled = new Set(steps.filter(({ kind }) => kind !== 'table').map(tableOf))
  const copy = planFor(caller.loaded.resources).copies.find(
    ({ target = '' }) => read.has(target) && !filled.has(target),
  )
  return copy && `It reads ${copy.target}, which only the copy pipe ${copy.name} fills, and that has not run.`
}

async function runTest(engine: Engine, steps: Step[], test: TestCase, statement?: Statement): Promise<TestOutcome> {
  if (test.problem) return { hasPassed: false, reason: test.problem }
  if (!statement)
    return {
      hasPassed: false,
      reason: `A test file is named after its pipe, and there is no pipe ${test.pipe}.`,
      tbNote: 'tb test run would skip this file.',
    }
  const { sql = '', failure, otherFailures } = statement
  if (failure?.isUnknown) return { hasPassed: false, reason: `Unknown: ${failure.cause}` }
  // Tinybird does not always report the first node that fails.
  const matches = (each: Failure) => !each.isUnknown && compareError(test, each).hasPassed
  if (failure && !matches(failure) && otherFailures.some(matches))
    return {
      hasPassed: true,
      tbNote: `tb test run may fail it: several nodes refuse this request, and Tinybird may report another: ${failure.error}`,
    }
  const query = (text: string) => runQuery(engine, steps, text, MAX_ROWS)
  return compareWithExpected(test, failure ?? (await query(sql)), (result, wanted) =>
    judgeOrder(query, sql, result, wanted),
  )
}

/** Builds only what the tests read. To run them after copy pipes, end `steps` with those. */
export async function runTests(
  engine: Engine,
  caller: PipeCaller,
  steps: Step[],
  files: TestFile[],
  beforeTest?: (done: number, total: number) => void | Promise<void>,
  isChosen: (test: TestCase) => boolean = () => true,
): Promise<TestRun> {
  const tests = files.flatMap(([path, text]) => readTests(path, text)).filter(isChosen)
  const statements = await Promise.all(tests.map((test) => statementOf(caller, test)))
  const tables = statements.flatMap((statement) => tablesNamedIn(statement?.sql ?? '', steps))
  // A copy that was asked for runs, and is reported, whether or not a test reads it.
  const copied = steps.filter(({ kind }) => kind === 'copy').map(tableOf)
  const report = await engine.build(steps, [...new Set([...tables, ...copied])])
  const results: TestResult[] = []
  for (const [i, test] of tests.entries()) {
    await beforeTest?.(i, tests.length)
    const outcome = await runTest(engine, steps, test, statements[i])
    const note = !outcome.hasPassed && missingCopyNote(caller, steps, statements[i]?.sql ?? '')
    results.push({ test, ...outcome, ...(note && { reason: `${outcome.reason} ${note}` }) })
  }
  return { report, results }
}
