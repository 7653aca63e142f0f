import { count } from '../../text/wording.ts'
import type { Params } from '../endpoint/chain.ts'
import type { CallRequest, PipeCaller } from '../endpoint/pipe-caller.ts'
import { readRequest } from '../endpoint/read-request.ts'
import { stemOf } from '../datafile/paths.ts'
import { isEndpoint } from '../project/resources.ts'
import { readsClock } from './clock.ts'
import { runQuery, type Engine } from './engine.ts'
import { tableOf, tablesBehind } from './needs.ts'
import { linesOf } from './row-text.ts'
import { runTests } from './run-tests.ts'
import { statementFor, type Statement } from './statement.ts'
import type { Step } from './types.ts'
import { queryStringOf, withTest, type NewTest } from './write-test.ts'

export interface TestData {
  /** The tables and their fixtures, which is all that a test has. */
  steps: Step[]
  /** What the user's rows have on top of those. */
  added: Step[]
  /** The ids of those among `added` that hold sample rows. */
  sampleIds: string[]
}

export type Recording = { test: Omit<NewTest, 'name'>; notes: string[] } | { refusal: string }

const TOKEN = /eyJ[\w-]{8,}\.[\w-]/

function inQuery(value: unknown): string {
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) return value.join()
  return typeof value === 'string' ? value : JSON.stringify(value)
}

function parametersOf(params: Params): string {
  const sent = Object.entries(params).filter(([name]) => name !== 'token')
  return queryStringOf(sent.map(([name, value]) => [name, inQuery(value)]))
}

/** Why a test, which has only a query string, would not do what the request does. */
function requestRefusal(call: CallRequest, shown: Statement, tested: Statement): string | undefined {
  if (shown.failure?.isUnknown) return `We can't tell what Tinybird would answer. ${shown.failure.cause}`
  if (shown.sql === tested.sql && shown.failure?.error === tested.failure?.error) return undefined
  if (shown.failure?.status === 403)
    return 'The token is refused, and a test has no token. Remove the token, or fix it.'
  if (shown.filters.length > 0)
    return `The token filters the rows (${shown.filters.join(', ')}), and a test has no token. Remove it first.`
  if (call.mode === 'placeholder') return 'The request uses dummy values, and a test has none. Turn them off.'
  return 'A test sends its parameters as a query string, and there these values give different SQL. Send them as text.'
}

function dataRefusal(sql: string, { steps, added, sampleIds }: TestData): string | undefined {
  const read = tablesBehind(sql, [...steps, ...added])
  const extra = added.find((step) => read.has(tableOf(step)))
  if (!extra) return undefined
  const rule = 'and a test runs on the fixtures alone.'
  if (extra.kind !== 'load') return `${tableOf(extra)} has rows from the copy pipe ${extra.name}, ${rule}`
  const origin = sampleIds.includes(extra.id) ? 'made-up sample rows' : `rows from the added file ${extra.file}`
  return `${extra.name} has ${origin}, ${rule} Put them in fixtures/, or remove them in Data.`
}

/** What a request gives, as a test that passes, or why there can be none. */
export async function recordTest(
  engine: Engine,
  caller: PipeCaller,
  call: CallRequest,
  data: TestData,
): Promise<Recording> {
  const pipe = caller.loaded.entries.get(call.pipe)?.pipe
  const shown = await statementFor(caller, call)
  if (!pipe || !shown || !isEndpoint(pipe))
    return { refusal: `${stemOf(call.pipe)} is not an endpoint, and only endpoints have tests.` }
  const parameters = parametersOf({ ...call.params, ...shown.fixedParams })
  if (TOKEN.test(parameters)) return { refusal: 'A parameter holds a token, and none is ever written to a file.' }
  const params = readRequest(parameters).params ?? {}
  const tested = (await statementFor(caller, { pipe: call.pipe, params, mode: 'request' }))!
  const refusal = requestRefusal(call, shown, tested) ?? dataRefusal(tested.sql ?? '', data)
  if (refusal) return { refusal }

  const fixed = Object.keys(shown.fixedParams)
  const notes =
    fixed.length > 0
      ? [`A test has no token, so it sends the token's fixed parameters itself: ${fixed.join(', ')}.`]
      : []
  if (tested.failure)
    return { test: { parameters, status: tested.failure.status, expected: tested.failure.error }, notes }

  const answer = await runQuery(engine, data.steps, tested.sql!, tested.maxRows)
  if ('error' in answer && answer.status === 408) return { refusal: answer.error }
  if ('rows' in answer && answer.isCapped)
    return { refusal: `There are more than the ${count(tested.maxRows, 'row')} shown. Add a LIMIT or a filter.` }
  const test =
    'error' in answer
      ? { parameters, status: answer.status, expected: answer.error }
      : { parameters, status: 200, expected: [...linesOf(answer), ''].join('\n') }

  const path = `${stemOf(call.pipe)}.yaml`
  const { results } = await runTests(engine, caller, data.steps, [[path, withTest(path, '', { ...test, name: 'new' })]])
  const { hasPassed, reason, tbNote } = results[0]!
  if (!hasPassed) return { refusal: `The test failed when we ran it a second time. ${reason}` }
  if (readsClock(tested.sql!)) notes.push('The SQL reads the clock, so the test may fail later.')
  return { test, notes: [...notes, ...[reason, tbNote].flatMap((note) => note ?? [])] }
}
