import { join, relative } from 'node:path'
import { count, someOf } from '../lib/text/wording.ts'
import type { TestResult, TestRun } from '../lib/tinybird/run/run-tests.ts'
import type { StepOutcome } from '../lib/tinybird/run/types.ts'
import { fromHere } from './project.ts'

const SHOWN_REJECTIONS = 3

function statusOf({ hasPassed, isFragile }: TestResult) {
  if (!hasPassed) return 'failed'
  return isFragile ? 'fragile' : 'passed'
}

function fixOf({ hasPassed, isFragile, suggestedClock }: TestResult): string | undefined {
  if (!hasPassed && isFragile) return 'It is fragile, so --strict fails it.'
  if (suggestedClock === undefined) return undefined
  return `Pin the clock with --at ${new Date(suggestedClock).toISOString().replace('.000', '')}.`
}

/** What `--json` prints. */
export function summaryOf(root: string, { report, results, untested = [] }: TestRun & { untested?: string[] }) {
  const tests = results.map((result) => {
    const { test, reason, tbNote, diff, briefDiff } = result
    const { pipe, name, params } = test
    const location = fromHere(root, test.location)
    return {
      pipe,
      name,
      status: statusOf(result),
      location,
      params,
      reason,
      fix: fixOf(result),
      tbNote,
      diff,
      briefDiff,
    }
  })
  const withStatus = (wanted: string) => tests.filter(({ status }) => status === wanted).length
  return {
    passed: tests.length - withStatus('failed'),
    failed: withStatus('failed'),
    fragile: withStatus('fragile'),
    tests,
    untested,
    build: report.outcomes.map((outcome) => ({ ...outcome, file: relative('', join(root, outcome.file)) })),
  }
}

export type Summary = ReturnType<typeof summaryOf>
export type TestSummary = Summary['tests'][number]

export interface BuildProblem {
  file: string
  severity: 'error' | 'warning'
  message: string
}

function describeFailure({ kind, name, problem }: StepOutcome): string {
  if (kind === 'copy') return `The copy ${name} failed. ${problem}`
  return kind === 'load' ? `It wasn't loaded. ${problem}` : `The ${kind} ${name} wasn't built. ${problem}`
}

/** Only a failed copy is an error by itself. Other problems fail the tests that depend on them. */
export function problemsOf(outcome: StepOutcome): BuildProblem[] {
  const { kind, file, problem, notes = [], rejected, rejections = [] } = outcome
  const problems = notes.map((message): BuildProblem => ({ file, severity: 'warning', message }))
  if (problem)
    problems.push({ file, severity: kind === 'copy' ? 'error' : 'warning', message: describeFailure(outcome) })
  if (!rejected) return problems
  const reasons = rejections.slice(0, SHOWN_REJECTIONS).map(({ line, reason }) => `  line ${line}: ${reason}`)
  const message = [`${count(rejected, 'row')} did not fit.`, ...reasons].join('\n')
  return [...problems, { file, severity: 'warning', message }]
}

export function describeStep(outcome: StepOutcome): string[] {
  const { kind, name, problem, rows = 0 } = outcome
  if (kind === 'copy' && !problem) return [`${name} copied ${count(rows, 'row')}.`]
  return problemsOf(outcome).map(({ file, severity, message }) => `${file}: ${severity}: ${message}`)
}

/** All that there is to say about a test, a line each. */
export function detailsOf({ reason, fix, tbNote, diff, briefDiff = diff }: TestSummary): string[] {
  const diffLines = briefDiff ? ['- expected, + actual', ...briefDiff.map(({ sign, text }) => `${sign} ${text}`)] : []
  return [reason, fix, tbNote, ...diffLines].filter((line) => line !== undefined)
}

function describeTest(test: TestSummary): string[] {
  const { pipe, name, status, location } = test
  const details = detailsOf(test).map((line) => `  ${line}`)
  if (details.length === 0) return []
  return [`${status.toUpperCase()} ${pipe}/${name} (${location.file}:${location.line})`, ...details]
}

export function tallyOf({ passed, failed, fragile, tests }: Summary): string {
  const disputed = tests.filter(({ tbNote }) => tbNote).length
  const parts = [`${passed} passed, ${failed} failed`]
  if (fragile > 0) parts.push(`${fragile} of the passes ${fragile === 1 ? 'is' : 'are'} fragile`)
  if (disputed > 0) parts.push(`tb test run may decide otherwise on ${disputed}`)
  return parts.join('; ')
}

/** Failures come last, where a long log ends. */
export function describeRun(summary: Summary): string {
  const failuresLast = summary.tests.toSorted((a, b) => Number(a.status === 'failed') - Number(b.status === 'failed'))
  const untested = summary.untested.length > 0 ? [`Endpoints without a test: ${someOf(summary.untested, 10)}`] : []
  return [summary.build.flatMap(describeStep), untested, ...failuresLast.map(describeTest), [tallyOf(summary)]]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')
}
