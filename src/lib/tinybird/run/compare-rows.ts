import { parseObject } from '../../text/json.ts'
import { count, shorten } from '../../text/wording.ts'
import { diffRows, type DiffLine, type RowDiff } from './row-diff.ts'
import { canonical, linesOf } from './row-text.ts'
import type { TestCase } from './test-files.ts'
import type { OpenOrder, OrderVerdict } from './ties.ts'
import type { QueryResult } from './types.ts'

export interface TestOutcome extends Partial<RowDiff> {
  hasPassed: boolean
  /** It passes, but it could fail on a sound pipe or pass on a broken one. */
  isFragile?: boolean
  /** Why it failed, or is fragile. */
  reason?: string
  /** Set where `tb test run` would or may decide otherwise. */
  tbNote?: string
}

type Refusal = { status: number; error: string; code?: string }
type JudgeOrder = (result: QueryResult, wanted: string[]) => Promise<OrderVerdict>

const IN_ANOTHER_ORDER: Record<OpenOrder, string> = {
  unsorted: 'The rows came in another order, and no ORDER BY sets one.',
  tied: 'Rows that tie in ORDER BY came in another order. Add a key that tells them apart.',
  cut: 'LIMIT kept other rows than the expected ones, which the query allows. Check its filters, and sort by a key that tells the rows apart.',
}

/** Errors that come from running here, and say nothing of the pipe. */
const OUR_OWN_ERRORS = /^(UNKNOWN_(TABLE|FUNCTION)|REFUSED_BY_TOKENSCOPE)$/

const failed = (reason: string): TestOutcome => ({ hasPassed: false, reason })

function errorNote(expected: string | undefined, answer: Refusal): string | undefined {
  if (answer.code) return 'tb test run may fail it: it compares the whole error, which Tinybird words differently.'
  if (expected === answer.error) return undefined
  return `tb test run would fail it: expected_result must be the whole error, exactly: ${answer.error}`
}

export function compareError({ status, expected }: TestCase, answer: Refusal): TestOutcome {
  if (answer.status !== status) return failed(`HTTP ${answer.status}, not ${status}. ${answer.error}`)
  if (OUR_OWN_ERRORS.test(answer.code ?? ''))
    return failed(`The status is right, but Tinybird may not fail for this reason: ${answer.error}`)
  const text = expected?.trim() ?? ''
  const message = parseObject(text)?.error ?? text
  if (typeof message !== 'string' || !answer.error.includes(message)) {
    const diff: DiffLine[] = [
      { sign: '-', text },
      { sign: '+', text: answer.error },
    ]
    return { ...failed('It failed with another error than the expected one.'), diff }
  }
  const passed = { hasPassed: true, tbNote: errorNote(expected, answer) }
  if (status !== 400 || message !== '') return passed
  const reason = `It expects any 400, so a typo in the pipe would pass too. Put the error in expected_result: ${answer.error}`
  return { ...passed, isFragile: true, reason }
}

/** Whether a slash is escaped is a setting of the server. */
const withPlainSlashes = (text: string) => text.replace(/\\./g, (escape) => (escape === '\\/' ? '/' : escape))

/** For rows that are equal in value. */
function spellingNote(expected: string, lines: string[]): string | undefined {
  const written = withPlainSlashes(expected)
  if (written === lines.map((line) => `${withPlainSlashes(line)}\n`).join('')) return undefined
  const writtenLines = written.split('\n')
  const line = lines.find((each, i) => withPlainSlashes(each) !== writtenLines[i])
  const difference = line
    ? `the response spells a row ${shorten(line, 200)}`
    : 'the response has one line break after each row, and no other'
  return `tb test run would fail it: it compares text, and ${difference}.`
}

function outcomeOf(verdict: OrderVerdict, wanted: string[], actual: string[]): TestOutcome {
  switch (verdict.kind) {
    case 'misordered': {
      const reason = 'The rows are right, but ORDER BY puts them in another order.'
      return { ...failed(reason), diff: diffRows(wanted, actual).diff }
    }
    case 'unknown': {
      const reason = `The rows are right but their order differs. Whether they tie is unknown, since ${verdict.why}.`
      return { ...failed(reason), diff: diffRows(wanted, actual).diff }
    }
    case 'other-rows': {
      const got = wanted.length === actual.length ? `${actual.length} with other values` : actual.length
      return { ...failed(`Expected ${count(wanted.length, 'row')}, got ${got}.`), ...diffRows(wanted, actual) }
    }
    default: {
      const tbNote = 'tb test run fails it whenever Tinybird picks another order than the recorded one.'
      return { hasPassed: true, isFragile: true, reason: IN_ANOTHER_ORDER[verdict.kind], tbNote }
    }
  }
}

/** Rows must match in value, and in an order that the query allows, which `judgeOrder` decides. */
export async function compareWithExpected(
  test: TestCase,
  answer: QueryResult | Refusal,
  judgeOrder: JudgeOrder,
): Promise<TestOutcome> {
  if ('error' in answer) return compareError(test, answer)
  const { status, expected } = test
  const lines = linesOf(answer)
  const actual = lines.map(canonical)
  const expectedLines = (expected ?? '').split('\n').map((line) => line.trim())
  const wanted = expectedLines.filter(Boolean).map(canonical)
  const isEqual = !answer.isCapped && wanted.join('\n') === actual.join('\n')

  if (status !== 200) {
    const passesInTb = isEqual && expected !== undefined && !spellingNote(expected, lines)
    const tbNote = 'tb test run would pass it: it ignores expected_http_status when the answer is 200.'
    return { ...failed(`HTTP 200, not ${status}.`), tbNote: passesInTb ? tbNote : undefined }
  }
  if (expected === undefined) {
    const tbNote = 'tb test run may fail it: it compares the response with expected_result, and there is none.'
    return { hasPassed: true, isFragile: true, reason: 'It has no expected_result, so any rows pass.', tbNote }
  }
  if (answer.isCapped) return failed(`The result has over ${count(answer.rows.length, 'row')}, too many to compare.`)
  if (isEqual) return { hasPassed: true, tbNote: spellingNote(expected, lines) }
  return outcomeOf(await judgeOrder(answer, wanted), wanted, actual)
}
