import type { Finding } from '../../lib/finding.ts'
import type { Difference } from '../../lib/inspect/compare.ts'
import type { Diagnosis } from '../../lib/inspect/diagnosis/types.ts'
import type { Explanation } from '../../lib/inspect/explain.ts'
import type { Incident, IncidentPart, IncidentToken } from '../../lib/inspect/incident.ts'
import type { Story } from '../../lib/inspect/story/types.ts'
import type { Judging, RequestReport, TokenReport } from '../../lib/inspect/types.ts'
import type { KeyCard } from '../../lib/jwt/keys/describe.ts'
import type { Instance, Keyring, SecretEncoding } from '../../lib/jwt/keys/types.ts'

export interface TokenViewRequest extends Judging {
  /** A file keeps its `id` between requests, so it is read only once. The live log's `revision` counts its changes. */
  input: string | { id: number; file: Blob } | { revision: number }
  keys: string
  secretEncoding: SecretEncoding
  /** A clock that was stopped for one token. Other tokens don't follow it. */
  stopped?: { subject: string; at: number }
  /** Default: a live log's newest failure, or else the row that the diagnosis is about. */
  selected?: number
  /** Which of the selected row's tokens. Default: the one that its backend reads. */
  chosenToken?: number
  compared?: number
  filter: string
  /** The rows of the list that are in sight. */
  window: { start: number; size: number }
}

/** What one row of the list stands for: a request with its tokens, or one token. */
export interface Entry {
  part: IncidentPart
  tokens: IncidentToken[]
}

export interface Loaded {
  incident: Incident
  entries: Entry[]
  /** The number of the first entry. A live log's rows keep theirs as older ones go. */
  first: number
  keyring: Keyring
}

export type RowMark = 'good' | 'bad' | 'warn' | 'unknown' | 'skipped'

export interface ListRow {
  index: number
  mark: RowMark
  /** A request's method and path, or where a token stood. */
  name: string
  /** The whole URL and the time, or the token's kind. */
  detail: string
  status?: number
  summary: string
  hasToken: boolean
}

export interface ClaimRow {
  name: string
  value: string
  /** Absent where no check applies. */
  mark?: RowMark
  note: string
  /** Further lines of its meaning. */
  details: string[]
  /** For a tooltip. */
  title?: string
  /** A later field of the same name wins. */
  overridden?: boolean
}

export interface ListView {
  total: number
  /** How many more requests the HAR has, which get no row. */
  unrelated: number
  /** Its rows are requests, not tokens. */
  isOfRequests: boolean
  /** How many pass the filter, and those of them in the window. */
  matching: number
  start: number
  rows: ListRow[]
  /** The selected row's place among those that pass the filter, or -1. */
  selectedAt: number
}

export interface TokenView {
  diagnosis?: Diagnosis
  /** Where the diagnosis is a redirect loop. Its arrows name rows. */
  loop?: Story['loop']
  /** Absent where there is only one thing to show. */
  list?: ListView
  selected: number
  /** Where each of the selected row's tokens stood, and which of them is shown. */
  sources: string[]
  chosenToken: number
  request?: RequestReport
  report?: TokenReport
  explanation?: Explanation
  claims?: ClaimRow[]
  header?: ClaimRow[]
  /** The form's settings, with those of the paste for what it leaves open. */
  expected: Judging['expected']
  /** The token is judged at a time that the paste states, such as "your server's time". */
  statedTime?: string
  /** The key that verified the token, such as "RSA 2048". */
  verifiedBy?: string
  keyCount: number
  hasSecret: boolean
  comparison?: { why: string[]; fields: Difference[] }
  /** What the error texts and the response say. */
  evidence: Finding[]
  /** About the paste. */
  findings: Finding[]
  keyFindings: Finding[]
}

export interface VerifiedToken {
  selected: number
  chosenToken: number
  label: string
  subject: string
}

export interface KeysView {
  keys: (KeyCard & { verified: VerifiedToken[]; verifiedCount: number })[]
  tokenCount: number
  instances: Instance[]
  findings: Finding[]
}
