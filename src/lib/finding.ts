import type { SecretEncoding } from './jwt/keys/types.ts'
import type { Expectations } from './jwt/verify/types.ts'
import type { JsonObject } from './text/json.ts'

export type Severity = 'error' | 'warning' | 'info'

/** Offsets in UTF-16 code units; `to` is exclusive. */
export interface Range {
  from: number
  to: number
}

/** A place in a file. Lines and columns start at 1. */
export interface Location {
  file: string
  line: number
  column: number
  range: Range
}

/** A fix that can be applied with one click. */
export type FixAction = { label: string } & (
  | { type: 'expect'; values: Expectations }
  | { type: 'pin-clock'; at: number }
  | { type: 'secret-encoding'; encoding: SecretEncoding }
  | { type: 'add-key'; text: string }
  | { type: 'offer-jwks'; url: string }
  | { type: 'open-webhook' }
  | { type: 'open-pipe'; pipe?: string; parameters: string[] }
  | { type: 'load-request'; file: string; params: Record<string, unknown> }
  | { type: 'add-scope'; scope: { type: string; resource: string; fixed_params?: JsonObject }; effect: string }
  | { type: 'edit'; file: string; range: Range; insert: string }
)

/** Two values that should be the same, as plain text, each with a label such as "Token's aud". */
export interface Compared {
  actual: string
  actualLabel: string
  expected?: string
  expectedLabel?: string
}

export interface Finding {
  code: string
  severity: Severity
  message: string
  fix?: string
  action?: FixAction
  location?: Location
  /** The request that shows it. `pipe` is a name. */
  request?: { pipe: string; params: Record<string, unknown> }
  /** The claim or header member at fault, or `signature`, `key`, `format` or `transport`. */
  about?: string
  /** It is a cause, and failures about these are its symptoms. A fast clock explains `exp`. */
  explains?: string[]
  /** What a diagnosis says in place of the message, where that is long or repeats the compared values. */
  headline?: string
  compared?: Compared
}

const withSeverity =
  (severity: Severity) =>
  (code: string, message: string, fix?: string, action?: FixAction): Finding => ({
    code,
    severity,
    message,
    ...(fix && { fix }),
    ...(action && { action }),
  })

export const error = withSeverity('error')
export const warning = withSeverity('warning')
export const info = withSeverity('info')

export const isError = ({ severity }: Finding) => severity === 'error'

/** Marks a finding as one about how a token travels, not about the token itself. */
export const inTransport = (finding: Finding): Finding => ({ ...finding, about: 'transport' })
