import type { Finding } from '../../finding.ts'
import type { Key, Keyring } from '../keys/types.ts'
import type { JsonObject } from '../../text/json.ts'
import type { Credentials, DecodedToken, FoundToken, Recognition, RecordedRequest, Sort } from '../types.ts'

export type Verdict = 'accepted' | 'rejected' | 'unverified'

/** What the backend asks of a token. */
export interface Expectations {
  /** The kinds of token that it takes. Default `any`. */
  acceptsToken?: string | string[]
  authorizedParties?: string[]
  audience?: string | string[]
  issuer?: string | string[]
  /** Default: any that the profile takes. */
  algorithms?: string[]
  /** Default: the backend's own, which is 0 for the generic profile. */
  clockSkewInMs?: number
}

export interface Check {
  name: string
  /** `unknown` cannot be decided with what is at hand; `skipped` was not asked for. */
  status: 'passed' | 'failed' | 'unknown' | 'skipped'
  actual: string
  expected: string
  findings: Finding[]
  /** What the backend calls this failure. */
  reason?: string
}

export interface SignatureResult {
  status: 'valid' | 'invalid' | 'unchecked'
  /** The key that verified it. */
  key?: Key
  findings: Finding[]
}

/** Everything that a check may look at. */
export interface Subject extends Recognition {
  /** The name of the vendor that recognized it. */
  issuer?: string
  found: FoundToken
  credentials?: Credentials
  /** How the backend treats the token within its request. */
  requestFindings: Finding[]
  token: DecodedToken
  header: JsonObject
  claims: JsonObject
  signature: SignatureResult
  keyring: Keyring
  expected: Expectations
  nowMs: number
  /** The user chose that time, so no real clock is to blame for it. */
  isClockSet: boolean
  skewMs: number
}

/** Undefined where the check does not apply to the token. */
export type Checker = (subject: Subject) => Check | undefined

/** Adds to a token's checks, or corrects them. */
export type Review = (subject: Subject, checks: Check[]) => Check[]

export interface ProfileRules {
  defaultSkewMs: number
  /** Set where the backend ignores the header and always uses this algorithm. */
  fixedAlgorithm?: 'HS256'
  /** The backend takes a key from a set only by its kid. */
  needsKid?: boolean
  /** The backend does not read `crit`, nor any other header field that changes how a signature is checked. */
  ignoresCrit?: boolean
  /** What the backend takes a token for that is of no kind of its own. */
  assume?(token: DecodedToken): Recognition | undefined
  /** In the backend's order: the first failure gives the reason. */
  checks: (subject: Subject) => Checker[]
}

export interface Judgement {
  /** Cleaned of what surrounded it. */
  token: string
  kind: string
  /** The kind in words. */
  label: string
  /** What decided the kind. */
  evidence: string
  /** Whose token it is. Absent where no vendor's marks are on it. */
  issuer?: { name: string; sort?: Sort; jwksUrl?: string }
  /** Where it stood in the paste. Empty for a bare token. */
  source: string
  request?: RecordedRequest
  headerText?: string
  /** Exactly as signed, or as decrypted. */
  payloadText?: string
  /** Of an SD-JWT: the claims with its disclosures put in. */
  disclosedText?: string
  signature: SignatureResult['status']
  verdict: Verdict
  /** The first failure, as the backend names it. */
  reason: string | null
  /** The clock and the skew that it was judged with. */
  judgedAt: number
  clockSkewInMs: number
  checks: Check[]
  /** Every problem, not just the first. */
  findings: Finding[]
}
