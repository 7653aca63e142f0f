import type { Finding } from '../finding.ts'
import type { JsonObject } from '../text/json.ts'
import type { ErrorTexts } from './error-text.ts'
import type { Key, KeyReader } from './keys/types.ts'
import type { Meanings } from './meanings.ts'
import type { DecodedToken, EncryptedToken, OpaqueToken, Recognition } from './types.ts'
import type { Check, Checker, Judgement, ProfileRules, Subject } from './verify/types.ts'

/** Text that is known by how it starts, such as an opaque token or a secret key. */
export interface PrefixedForm {
  /** Matches the whole of it within other text. It has no capturing group. */
  pattern: RegExp
  /** Whether a match is really one, where the pattern cannot tell. */
  confirm?(text: string): boolean
  /** Set for a secret, which is reported and never treated as a token. */
  warn?(secret: string, source: string): Finding
}

/** What stands in place of a generic finding whose cause the vendor knows better. Undefined leaves it as it is. */
export type Advice = (finding: Finding, subject: Subject) => Finding[] | undefined

/** All that `inspect` knows of one vendor. */
export interface Vendor {
  name: string
  /** Says what a token claims to be, if it is this vendor's. Nothing here may depend on its signature. Without a kind, its format gives one. */
  recognize(token: DecodedToken, source: string): (Omit<Recognition, 'kind'> & { kind?: string }) | undefined
  /** Loads what `review` needs for a token that it recognized. */
  prepare?(): Promise<void>
  /** How the vendor's own backend judges a token, where that is known in full. */
  backend?: ProfileRules
  /** Added to the generic profile, for any token. */
  checks?: Checker[]
  /** Adds to any token's checks, or corrects them. Unless `mayReject`, another vendor's backend has the last word. */
  review?(subject: Subject, checks: Check[], mayReject: boolean): Check[]
  /** By finding code. It applies to the vendor's own tokens, and to those that its backend judges. */
  advice?: Record<string, Advice>
  /** Of the claims and header fields of a token that it recognized. */
  meanings?(kind: string): { claims?: Meanings; header?: Meanings }
  /** What its SDK hands the backend once the token has verified. */
  backendObject?(judgement: Judgement, claims: JsonObject): JsonObject | undefined
  prefixed?: PrefixedForm[]
  decodeOpaque?(text: string): OpaqueToken | undefined
  readKey?: KeyReader
  /** The keys that its library would derive from a typed secret, to decrypt this token. */
  deriveKeys?(token: EncryptedToken, secret: Key, source: string): Promise<Key[]>
  /** What it logs or answers when it refuses a request. A long table is loaded on first need. */
  errors?: ErrorTexts
}
