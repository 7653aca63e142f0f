/** Which check of a token an error says has failed. */
export type FailedCheck = 'expired' | 'early' | 'signature' | 'key' | 'algorithm' | 'form' | 'aud' | 'iss' | 'azp'

/** One error that a vendor or a library reports. docs/contributing.md says how to write one. */
export interface ErrorText {
  /**
   * Its wordings, case and all, each starting with a word. `{}` skips what varies and `{name}` takes it:
   * the server's clock `{now}`; the token's `{exp}` `{nbf}` `{iat}` `{kid}` `{alg}` `{typ}` `{aud}` `{iss}` `{azp}`;
   * the backend's `{audience}` `{issuer}` `{authorizedParties}`; Tinybird's `{pipe}` and `{parameter}`.
   */
  text: string | string[]
  /** In plain words. It may quote a `{name}` that every wording takes, as may the fix. */
  cause: string
  fix?: string
  check?: FailedCheck
  /** The claim, or `key` or `transport`, that it blames. Default: that of its check, or else what its words say. */
  about?: string
  /** For a wording that could be anyone's: one of these must stand near it, in any case, unless it is the whole text. */
  near?: string[]
  /** It says little, so it gives way to any other error near it, and to a clearer one of its source. */
  isVague?: boolean
  /** What happened, where "Refused" isn't the word. With one, even a vague error is a cause. */
  label?: string
  /** Its times are in the server's own zone, whatever they look like. */
  hasLocalTimes?: boolean
  /** Its times are in UTC, though they do not look it. */
  hasUtcTimes?: boolean
  /** It is part of a flow that works, and so no warning. */
  isRoutine?: boolean
  /** It is no failure, and is told only where there is no token, request or other error. */
  isHint?: boolean
}

export type ErrorTexts = ErrorText[] | (() => Promise<ErrorText[]>)

export interface LoggedError {
  /** The vendor or library whose wording it is. */
  source: string
  row: ErrorText
  /** As logged, without its escapes and what its wording skips, which may be a secret. */
  text: string
  /** What stood at each `{name}`. A name may be used twice. */
  values: Record<string, string[]>
}
