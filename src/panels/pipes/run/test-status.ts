import type { TestResult } from '../../../lib/tinybird/run/run-tests.ts'
import { counted, firstFew } from '../counted.ts'
import type { Status } from '../status.ts'
import type { Tests } from './tests.svelte.ts'

export function sortedResults(results: TestResult[]) {
  const passed = results.filter(({ hasPassed }) => hasPassed)
  return {
    failed: results.filter(({ hasPassed }) => !hasPassed),
    fragile: passed.filter(({ isFragile }) => isFragile),
    steady: passed.filter(({ isFragile }) => !isFragile),
  }
}

/** Beside the Tests tab. */
export function briefTestsStatus(tests: Pick<Tests, 'files' | 'isRunning' | 'outcome' | 'isStale'>): Status {
  if (tests.files.length === 0) return { text: 'None' }
  if (tests.isRunning) return { text: 'Running…' }
  if (!tests.outcome) return { text: 'Not run' }
  if (tests.isStale) return { text: 'Out of date' }
  const { failed, fragile, steady } = sortedResults(tests.outcome.results)
  if (failed.length > 0) return { mark: 'bad', text: `${failed.length} failed` }
  if (fragile.length > 0) return { mark: 'warn', text: `${fragile.length} fragile` }
  return steady.length > 0 ? { mark: 'good', text: `${steady.length} passed` } : { text: 'None' }
}

export function testsHeadline(results: TestResult[], isStale: boolean): string {
  const { failed, fragile, steady } = sortedResults(results)
  const names = failed.map(({ test }) => test.name)
  if (isStale) return 'The project or the clock has changed since this run.'
  if (failed.length === 1) return `The test ${names[0]} fails.`
  if (failed.length > 1) return `${failed.length} tests fail: ${firstFew(names, 3)}.`
  if (fragile.length > 0) return `Every test passes, but ${counted(fragile.length, 'test')} could pass by luck.`
  return steady.length > 0 ? 'Every test passes.' : 'The test files hold no tests.'
}
