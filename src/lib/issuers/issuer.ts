import type { Finding } from '../finding.ts'
import type { Meanings } from '../jwt/meanings.ts'
import type { DecodedToken, Sort } from '../jwt/types.ts'
import type { Vendor } from '../jwt/vendor.ts'
import type { Subject } from '../jwt/verify/types.ts'
import type { JsonObject } from '../text/json.ts'

export interface Mistake extends Pick<Finding, 'message' | 'headline' | 'fix'> {
  /** What it gets a token refused for: claims, `signature`, `kid` or `format`, the main one first. None for mere advice. */
  about?: string[]
  /** Set only where the token is plainly meant for this vendor, which would refuse it. It then rejects the token. */
  isRefused?: boolean
  /** The codes of generic findings whose fixes are wrong here. They keep their messages and lose their fixes. */
  corrects?: string[]
}

/** One thing that a vendor's users get wrong. A comment beside it cites the page that it comes from. */
export type Rule = (subject: Subject) => Mistake | undefined

/** By finding code. */
export type Rules = Record<string, Rule>

export interface Recognized {
  sort: Sort
  /** Completes "Recognized because …". */
  evidence: string
  /** Default: the issuer's name and the sort. */
  label?: string
  /** Where the keys are published. Only on a host that `recognize` has matched, and only ever fetched on a click. */
  jwksUrl?: string
}

/** A vendor whose backend is not modelled in full: its tokens get the generic checks, and its rules on top. */
export interface Issuer extends Pick<Vendor, 'name' | 'deriveKeys'> {
  /** `claims` is empty where the token has none that can be read. `source` says where it stood, such as `cookie name`. */
  recognize?(token: {
    header: JsonObject
    claims: JsonObject
    format: DecodedToken['format']
    source: string
  }): Recognized | undefined
  /** Tokens that are no JWT. A pattern matches a whole one, and has no capturing group. */
  opaque?: { pattern: RegExp; label: string; sort?: Sort; message: string; fix?: string }[]
  /** For a service: whether another issuer's token is meant for it. Its rules then apply too. */
  takes?(subject: Subject): boolean
  claims?: Meanings
  header?: Meanings
  /** Only for a service, whose rules may apply to any token at any moment. Other issuers' are in `mistakes/`, and load later. */
  rules?: Rules
}
