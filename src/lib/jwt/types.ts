import type { GeneralJWE } from 'jose'
import type { Finding } from '../finding.ts'
import type { JsonObject } from '../text/json.ts'
import type { FailedCheck } from './error-text.ts'

/** What a token is for. */
export type Sort = 'ID' | 'access' | 'refresh' | 'session' | 'custom' | 'opaque' | 'client secret' | 'API key'

/** What a token claims to be. */
export interface Recognition {
  kind: string
  /** The kind in words. */
  label: string
  /** What decided the kind. */
  evidence: string
  sort?: Sort
  /** Where its issuer publishes the keys. */
  jwksUrl?: string
  /** Tokens among its claims, each to be judged by itself. */
  carries?: string[]
}

interface Readable {
  text: string
  header: JsonObject
  headerText?: string
  payloadText?: string
  /** Absent where the payload is not a JSON object. */
  claims?: JsonObject
  /** What is broken or odd in the encoding. An error here means that no verifier would read the token. */
  problems: Finding[]
}

export interface Signature {
  protected?: string
  unprotected?: JsonObject
  /** The protected and unprotected fields together. */
  header: JsonObject
  signature: string
}

export interface SignedToken extends Readable {
  format: 'jws'
  compact: boolean
  /** As encoded; absent where it is detached. */
  payload?: string
  signatures: Signature[]
  /** Its header has `zip`, and its payload is no JSON until it is inflated. */
  isCompressed?: boolean
  /** What follows an SD-JWT, split at each `~`: its disclosures, then a key binding JWT or nothing. */
  presented?: string[]
  /** The claims with those disclosures put in, as JSON. */
  disclosedText?: string
}

export interface EncryptedToken extends Readable {
  format: 'jwe'
  jwe?: GeneralJWE
}

export interface OpaqueToken extends Readable {
  format: 'opaque'
  recognition: Recognition
  /** What cannot be known of it offline, and who knows. */
  limit: Finding
}

export type DecodedToken = SignedToken | EncryptedToken | OpaqueToken

/** The HTTP request that carried a token, where the paste records one. */
export interface RecordedRequest {
  method: string
  /** Without its query string, which may hold tokens. */
  url: string
  status?: number
  /** Unix milliseconds. */
  at?: number
}

/** What one request offers to prove who sent it. */
export interface Credentials {
  /** The header's whole value, whatever it holds. */
  authorization?: string
  /** In order; a name may repeat. Only those that bear on who is signed in. */
  cookies: [name: string, value: string][]
  /** The pipe that its URL calls. */
  pipe?: string
}

/** A logged error: whose it is, which check failed, and what it says that the backend expects. */
export interface LoggedFailure {
  source: string
  text: string
  check?: FailedCheck
  audience?: string[]
  issuer?: string[]
}

export interface FoundToken {
  token: string
  /** Where it stood, such as `cookie __session`. Empty for a bare token. */
  source: string
  /** What was taken away to get it. */
  cleaned: string[]
  request?: RecordedRequest
  /** It came in the request's response. */
  isReceived?: boolean
  /** It travels beside the request's credential, so the backend's expectations don't apply to it. */
  isBystander?: boolean
  /** The errors that stand beside it and can be about it. */
  logged?: LoggedFailure[]
  /** Set where it came in one request. */
  credentials?: Credentials
}
