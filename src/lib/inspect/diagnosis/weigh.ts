import type { Finding } from '../../finding.ts'
import type { Clues } from './clues.ts'
import type { LoggedFinding } from './types.ts'

export interface Answer {
  /** What went wrong, if anything proves it. */
  failure?: LoggedFinding
  /** The most specific account of it. Without a failure, the likeliest one. */
  cause?: Finding
}

const STARTS = ['nbf', 'iat']
const isSameSubject = (a = '', b = '') => a === b || (STARTS.includes(a) && STARTS.includes(b))

/** Picks the failure that matters, and then the finding that explains it. */
export function weigh({ story, logged, failed, expiredSince, faults, isRefusedByServer }: Clues): Answer {
  if (story) return { failure: story, cause: story }

  // The server knows its own settings, so a subject that it names outranks the checks here.
  const failure: Answer['failure'] =
    logged.find(({ about }) => about) ?? failed[0] ?? logged.find(({ isVague }) => !isVague)
  // The checks here got past a key's faults, so those explain only what the server says of its key.
  const provenFaults = faults.filter(({ about }) => about !== 'key')
  if (!failure) return isRefusedByServer || expiredSince ? { cause: provenFaults[0] ?? expiredSince } : {}

  const { about } = failure
  if (!about) {
    const speaksForItself = failed.includes(failure) || failure.label !== undefined
    return { failure, cause: speaksForItself ? failure : (provenFaults[0] ?? failure) }
  }

  const failsHere = [...failed, expiredSince].find((each) => each && isSameSubject(each.about, about))
  const candidates = failsHere ? provenFaults : faults
  const best = candidates.find(({ explains }) => explains?.includes(about))
  // One mistake, such as times in milliseconds, may be found in several claims.
  const explanation = candidates.find((each) => each.code === best?.code && each.about === about) ?? best
  // An error text that only confirms a check is an info. The check has the values.
  const confirmed = failure.severity === 'info' ? failsHere : undefined
  return { failure, cause: explanation ?? confirmed ?? failure }
}
