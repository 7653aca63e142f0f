import type { DomainSettings, RequestStatus } from '../clerk/request/types.ts'
import type { Finding } from '../finding.ts'
import type { Expectations, Judgement } from '../jwt/verify/types.ts'
import type { RequestSummary } from './request/summary.ts'

/** Whose backend's rules a token is judged by. */
export type Profile = 'generic' | 'clerk' | 'tinybird'

/** How the backend is set up. */
export interface BackendSettings extends Expectations, DomainSettings {
  /** Default `auto`: chosen from the token. */
  profile?: Profile | 'auto'
}

/** What a paste is judged with. */
export interface Judging {
  expected: BackendSettings
  nowMs: number
  /** A pinned clock overrides the times that the paste states. */
  isPinned: boolean
}

export interface TokenReport extends Judgement {
  profile: Profile
  /** There is an encrypted token in it, at any depth, whose findings it repeats. */
  wrapsEncrypted?: boolean
}

export interface RequestReport {
  method: string
  /** With the signatures and secrets in it taken out. */
  url: string
  /** The recorded response's status. */
  status?: number
  /** When it was sent, in Unix milliseconds. */
  at?: number
  judgedAt: number
  /** What Clerk's authenticateRequest() gives. Present with a publishable key or any mark of Clerk. */
  clerk?: { status: RequestStatus; reason: string | null }
  /** What the response says that the server decided, in X-Clerk-Auth-Status and -Reason or in its redirect. */
  recorded?: { status?: string; reason?: string }
  summary: RequestSummary
  findings: Finding[]
}
