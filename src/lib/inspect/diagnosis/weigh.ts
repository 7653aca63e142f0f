import type { Finding } from '../../finding.ts'
import type { Clues } from './clues.ts'
import type { LoggedFinding } from './types.ts'

export interface Answer {
  /** What went wrong, if anything proves it. */
  failure?: LoggedFinding
  /** The most specific account of it. Without a failure, the likeliest one. */
  cause?: Finding
}

/** Picks the failure that matters, and then the finding that explains it. */
export function weigh({ story, logged, failed, expiredSince, faults, keyFaults, isRefusedByServer }: Clues): Answer {
  if (story) return { failure: story, cause: story }

  // The server knows its own settings, so a subject that it names outranks the checks here.
  const failure = logged.find(({ about }) => about) ?? failed[0] ?? logged.find(({ isVague }) => !isVague)
  if (!failure) return isRefusedByServer || expiredSince ? { cause: faults[0] ?? expiredSince } : {}

  const { about } = failure
  if (!about) return { failure, cause: failed.includes(failure) ? failure : (faults[0] ?? failure) }

  const failsHere = [...failed, expiredSince].find((each) => each?.about === about)
  const candidates = failsHere ? faults : [...faults, ...keyFaults]
  const explanation = candidates.find(({ explains }) => explains?.includes(about))
  // An error text that only confirms a check is an info. The check has the values.
  const confirmed = failure.severity === 'info' ? failsHere : undefined
  return { failure, cause: explanation ?? confirmed ?? failure }
}
