import type { Location, Range } from '../../finding.ts'
import type { Answer } from '../project/declarations.ts'

export type { Answer }

/** Why a read is not known to be restricted. docs/reference/codes/isolation.md lists the codes. */
export interface Doubt {
  code: string
  message: string
  /** What would settle it. */
  fix: string
  /** Without one, the exposure's range in its node's SQL gives the place. */
  location?: Location
  /** A declaration that would settle it. */
  answer?: Answer
}

export const doubt = (code: string, message: string, fix: string, answer?: Answer): Doubt => ({
  code,
  message,
  fix,
  ...(answer && { answer }),
})

export const cutShort = (why: string) =>
  doubt(
    'search-cut-short',
    `The search was cut short: ${why}.`,
    'Split the node into smaller ones that each filter by the tenant.',
  )

export const unreadable = (message: string) =>
  doubt('pipe-unreadable', message, 'Fix the error that is reported for the file.')

export const notFollowed = (message: string) =>
  doubt('template-not-followed', message, 'Write it with {% if %}, {% for %}, {% set %} and the type functions.')

/** The analysis cannot go on; the endpoint is unknown unless a leak is found anyway. */
export class CannotFollow extends Error {
  readonly doubt: Doubt
  /** Where, in the SQL that was being read. */
  readonly range?: Range

  constructor(cause: Doubt, range?: Range) {
    super(cause.message)
    this.doubt = cause
    this.range = range
  }
}
