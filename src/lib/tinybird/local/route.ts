import type { ApiRequest, ApiResponse } from './api.ts'
import type { Caller } from './tokens.ts'
import type { Workspace } from './workspace.ts'

export interface Call {
  workspace: Workspace
  request: ApiRequest
  caller: Caller
  /** In milliseconds. */
  now: number
}

/** Answers a request whose token was accepted, or throws a `Refusal`. `names` are the parts of its path that vary. */
export type Route = (call: Call, ...names: string[]) => ApiResponse | Promise<ApiResponse>
