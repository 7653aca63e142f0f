import type { Compared, Finding, FixAction } from '../../finding.ts'
import type { RequestReport, TokenReport } from '../types.ts'

/** A possible cause. Its message is the headline and then the detail. */
export type Suspect = Finding & { headline: string; detail: string }

/** The one thing to paste next, and the box that takes it. */
export interface NextPaste {
  label: string
  detail: string
  into: 'token' | 'key'
}

/** The one answer for a paste. */
export interface Diagnosis extends Partial<Compared> {
  /** `refused`: the paste shows a refusal, or a check fails against typed or pasted settings. */
  outcome: 'refused' | 'accepted' | 'unverified'
  /** The outcome in a few words, such as "Refused, cause unknown". */
  label: string
  /** The claim or header member at fault, or `signature`, `key`, `format` or `transport`. Null if unknown. */
  about: string | null
  /** A sentence or two, at most 300 characters. */
  cause: string
  fix?: string
  action?: FixAction
  /** The finding that the cause came from. */
  finding?: Finding
  /** The error that the server gave, quoted. */
  serverSaid?: string
  /** The failures that the cause does not explain. */
  others: Finding[]
  /** Where the cause is not proven: at most three, likeliest first. */
  suspects: Suspect[]
  next?: NextPaste
  /** What it is about, as places in the inspection's `tokens` and `requests`. */
  tokenIndex?: number
  requestIndex?: number
}

/** The finding for an error text. One that names no reason is vague. */
export type LoggedFinding = Finding & { quote?: string; isVague?: boolean; label?: string }

/** All that is known of one request, or of a paste without requests. */
export interface Evidence {
  token?: TokenReport
  /** What was taken off the token to read it. */
  cleaned?: string[]
  request?: RequestReport
  /** The pattern in a run of requests. */
  story?: Finding
  /** About the paste, its error texts and the server's clock. */
  findings: LoggedFinding[]
  keyFindings: Finding[]
  /** The present. A token that was judged at another time was judged at the time of its request. */
  nowMs: number
}
