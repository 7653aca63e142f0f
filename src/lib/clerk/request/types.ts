import type { Finding } from '../../finding.ts'
import type { Expectations, Judgement } from '../../jwt/verify/types.ts'
import type { ShownSdk } from '../sdks/sdks.ts'
import type { ClerkRequest } from './read.ts'

/** The options of Clerk's SDK for apps on several domains, under the SDK's names. */
export interface DomainSettings {
  isSatellite?: boolean
  domain?: string
  proxyUrl?: string
  satelliteAutoSync?: boolean
}

export type RequestStatus = 'signed-in' | 'signed-out' | 'handshake' | 'throws' | 'unknown'

export interface Answer {
  status: RequestStatus
  /** The SDK's own, as in X-Clerk-Auth-Reason. */
  reason: string | null
  /** The cause comes first. */
  findings: Finding[]
  /** The token whose verdict it rests on. */
  token?: string
}

/** What the real server decided, as far as its response shows it. */
export interface RecordedAnswer {
  status?: string
  reason?: string
}

/** One request, before one backend, at one time. */
export interface Situation extends ClerkRequest {
  settings: Expectations & DomainSettings
  /** Absent where the paste doesn't show which SDK the backend uses. */
  sdk?: ShownSdk
  recorded?: RecordedAnswer
  /** A session token in a place where no SDK looks, and that place in words. */
  misplaced?: { token: string; place: string }
  /** What the names of the cookies that are read end in. */
  suffix: string
  /** Judges one of `tokens` as Clerk would by itself, with these changes to the settings. */
  judge(token: string, changes?: Expectations): Judgement
}

/** Undefined passes the request on to the next rule. A rule may add to `notes` what the final answer should say too. */
export type Rule = (situation: Situation, notes: Finding[]) => Answer | undefined
