import type { Location, Range } from '../../finding.ts'
import type { Answer } from '../project/declarations.ts'

/** Why a verdict is unknown. docs/reference/codes/isolation.md lists the codes. */
export interface Cause {
  code: string
  message: string
  /** What would settle it. */
  fix: string
  /** Without one, the place is that of the read which has this cause. */
  location?: Location
  /** A declaration that would settle it. */
  answer?: Answer
}

export const cutShort = (why: string): Cause => ({
  code: 'search-cut-short',
  message: `The search was cut short: ${why}.`,
  fix: 'Split the node into smaller ones that each filter by the tenant.',
})

export const unreadable = (message: string): Cause => ({
  code: 'pipe-unreadable',
  message,
  fix: 'Fix the error that is reported for the file.',
})

export const notFollowed = (message: string): Cause => ({
  code: 'template-not-followed',
  message,
  fix: 'Write it with {% if %}, {% for %}, {% set %} and the type functions.',
})

export const notUnderstood = (message: string, fix: string): Cause => ({ code: 'sql-not-understood', message, fix })

export const pickedByCaller = (what: string): Cause => ({
  code: 'caller-picks-name',
  message: `The caller picks ${what}.`,
  fix: 'Write out each allowed name in a branch of an {% if %}.',
})

/** The analysis can't go on. The endpoint is unknown, unless a leak is found anyway. */
export class CannotFollow extends Error {
  override readonly cause: Cause
  /** Where, in the SQL that was being read. */
  readonly range?: Range

  constructor(cause: Cause, range?: Range) {
    super(cause.message)
    this.cause = cause
    this.range = range
  }
}
