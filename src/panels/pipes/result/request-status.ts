import type { Answer, BuildReport } from '../../../lib/tinybird/run/types.ts'
import type { CallView } from '../../../workers/pipes/types.ts'
import type { Group } from '../isolation/verdicts.ts'
import type { Status } from '../status.ts'

export interface KnownOfRequest {
  call: Pick<CallView, 'failure' | 'otherType' | 'steps'>
  /** A pasted URL names a pipe that the project doesn't have. */
  isPipeMissing?: boolean
  usesDummyValues?: boolean
  /** Only if this very request has run on these very files. */
  run?: { answer: Answer; report: BuildReport }
  /** An earlier node was run in place of the pipe's result. */
  isOfOneNode?: boolean
  /** The SQL reads in a way that the token's filters don't reach. */
  hasUnfilteredRead?: boolean
  isolation?: Group
}

function statusOfRows({ call, run, hasUnfilteredRead, isolation }: KnownOfRequest): Status {
  if (isolation === 'leaks') return { mark: 'warn', text: 'HTTP 200, but leaks' }
  if (run?.report.outcomes.some(({ problem }) => problem)) return { mark: 'warn', text: 'HTTP 200, data missing' }
  const isUnverified = hasUnfilteredRead || call.steps.some(({ status }) => status === 'unknown')
  if (isUnverified) return { mark: 'unknown', text: 'HTTP 200, unverified' }
  if (isolation === 'unknown') return { mark: 'unknown', text: 'HTTP 200, may leak' }
  return { mark: 'good', text: 'HTTP 200' }
}

/** What Tinybird would answer, as far as it is known. A template that renders is not yet a 200. */
export function requestStatus(known: KnownOfRequest): Status {
  const { call, run } = known
  if (known.isPipeMissing) return { mark: 'bad', text: 'HTTP 404' }
  if (call.failure?.isUnknown) return { mark: 'unknown', text: 'Unknown' }
  if (call.failure) return { mark: 'bad', text: `HTTP ${call.failure.status}` }
  if (!run) return { text: 'Rendered, not run' }

  const isRealCall = !call.otherType && !known.isOfOneNode && !known.usesDummyValues
  if ('error' in run.answer) return { mark: 'bad', text: isRealCall ? `HTTP ${run.answer.status}` : 'Failed to run' }
  if (isRealCall) return statusOfRows(known)
  if (known.isOfOneNode) return { text: 'Ran one node' }
  return { text: known.usesDummyValues ? 'Ran on dummy values' : 'Ran, not an endpoint' }
}
