import type { Column, Setting, TokenGrant } from '../../lib/tinybird/datafile/types.ts'
import type { CallRequest } from '../../lib/tinybird/endpoint/pipe-caller.ts'
import type { Failure, Params } from '../../lib/tinybird/endpoint/chain.ts'
import type { Finding, Location, Range, Severity } from '../../lib/finding.ts'
import type { PipeParameter } from '../../lib/tinybird/project/parameters.ts'
import type { SqlPiece } from '../../lib/tinybird/sql/highlight.ts'
import type { Check } from '../../lib/jwt/verify/types.ts'

export interface ViewRequest extends CallRequest {
  /** The file in the editor. */
  file: string
  asOneStatement: boolean
  hasAllProblems?: boolean
  withAllNodes?: boolean
}

/** The tag behind a value in the SQL. */
export interface ValueOrigin {
  tag: string
  parameters: string[]
  location: Location
}

export interface NodeView {
  name: string
  /** Set on a node of an upstream pipe. */
  pipe?: string
  location?: Location
  /** The request does not read it. */
  isUnused?: boolean
  sql?: string
  pieces: SqlPiece<ValueOrigin>[]
  failure?: Failure
}

export interface CallView {
  name: string
  /** Set on a pipe that is not an endpoint. */
  otherType?: string
  failure?: Failure
  steps: Check[]
  parameters: PipeParameter[]
  fixedParams: Params
  nodes: NodeView[]
  /** How many nodes of upstream pipes `nodes` leaves out. */
  omittedNodes: number
}

/** A data source or a connection, with its credentials masked. */
export interface Summary {
  name: string
  description?: string
  columns: Column[]
  settings: Setting[]
  tokens: TokenGrant[]
}

export interface TokenSummary {
  /** As given, and as found in that. */
  text: string
  token?: string
  name: string
  /** Its expiry, or what there is to say in place of one. */
  detail: string
  state: 'verified' | 'unverified' | 'refused'
  isStatic: boolean
  /** Over all its scopes. */
  fixed: Map<string, unknown[]>
}

export interface View {
  token?: TokenSummary
  /** The fixed parameters that the declarations file names. */
  declaredParams: string[]
  file: string
  /** Those of the file first. Only the first few hundred, unless all were asked for. */
  problems: Finding[]
  /** How many `problems` leaves out. */
  unlistedProblems: number
  worstByFile: Record<string, Severity>
  /** Branches in the file that the request did not take. */
  untaken: Range[]
  summary?: Summary
  call?: CallView
}
