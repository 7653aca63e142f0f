import type { Params } from '../endpoint/chain.ts'
import type { CallRequest, PipeCaller } from '../endpoint/pipe-caller.ts'
import { runQuery, type Engine } from '../run/engine.ts'
import { statementFor } from '../run/statement.ts'
import type { Step } from '../run/types.ts'
import type { Offer } from './offers.ts'

const MAX_QUERIES = 40

export interface Filled {
  params: Params
  /** `rows` means a row with something in it: the zeros of an aggregate over nothing count as `empty`. */
  outcome: 'rows' | 'empty' | 'failed'
  /** Why a request failed, where all did. */
  error?: string
}

export const firstValues = (offers: Offer[]): Params =>
  Object.fromEntries(offers.flatMap(({ name, values }) => values.slice(0, 1).map((value) => [name, value])))

/** Requests made of offered values, the plainest first. */
export function* requestsFrom(offers: Offer[]): Generator<Params> {
  const ofKind = (...kinds: Offer['kind'][]) => offers.filter(({ kind }) => kinds.includes(kind))
  const needed = firstValues(offers.filter(({ isNeeded }) => isNeeded))
  const chosen = { ...needed, ...firstValues(ofKind('time', 'choice')) }
  yield needed
  yield chosen
  yield { ...chosen, ...firstValues(ofKind('key')) }
  for (const key of ofKind('key')) yield { ...needed, ...firstValues([key]) }
  for (const { name, values } of ofKind('choice')) for (const value of values) yield { ...chosen, [name]: value }
  for (const other of ofKind('other')) yield { ...chosen, ...firstValues([other]) }
  for (const { name, values, isNeeded } of offers) {
    if (isNeeded) for (const value of values) yield { ...needed, [name]: value }
  }
}

/** What an aggregate gives over no rows. */
const isBlank = (json: string) => /^(null|false|0|"0?"|\[\]|\{\}|"1970-01-01[ 0:.]*")$/.test(json)

/** Tries offered values beside the request's own parameters, which stay as they are, until the pipe returns rows. */
export async function fillParameters(
  engine: Engine,
  caller: PipeCaller,
  steps: Step[],
  call: CallRequest,
  offers: Offer[],
): Promise<Filled> {
  const tried = new Set<string>()
  let best: Filled | undefined
  for (const offered of requestsFrom(offers)) {
    const statement = await statementFor(caller, { ...call, params: { ...offered, ...call.params } })
    const { sql, fixedParams = {} } = statement ?? {}
    const unfixed = Object.entries(offered).filter(([name]) => !Object.hasOwn(fixedParams, name))
    const params = { ...Object.fromEntries(unfixed), ...call.params }
    best ??= { params, outcome: 'failed' }
    if (best.outcome === 'failed' && statement?.failure) best.error ??= statement.failure.cause
    if (!sql || tried.has(sql)) continue
    tried.add(sql)
    const answer = await runQuery(engine, steps, sql, 100)
    if ('rows' in answer) {
      if (!answer.rows.flat().every(isBlank)) return { params, outcome: 'rows' }
      if (best.outcome === 'failed') best = { params, outcome: 'empty' }
    } else {
      if (best.outcome === 'failed') best.error = answer.error
      if (answer.status === 408 || /^UNKNOWN_(TABLE|FUNCTION)$/.test(answer.code ?? '')) break
    }
    if (tried.size === MAX_QUERIES) break
  }
  return best!
}
