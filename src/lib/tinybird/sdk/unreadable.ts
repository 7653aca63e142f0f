import type { Location } from '../../finding.ts'

/**
 * Stands for a value that can't be told without running code. The message says why, as in "it calls buildSql()".
 * It is kept like any other value, and thrown only when a definition needs it.
 */
export class Unreadable extends Error {
  readonly location: Location

  constructor(reason: string, location: Location) {
    super(reason)
    this.location = location
  }
}

/** The result, or the reason why there is none. */
export function attempt<Result>(task: () => Result): Result | Unreadable {
  try {
    return task()
  } catch (cause) {
    if (cause instanceof Unreadable) return cause
    throw cause
  }
}
