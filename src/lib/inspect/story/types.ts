import type { Finding } from '../../finding.ts'
import type { Exchange } from '../../http/exchange.ts'
import type { DecodedToken } from '../../jwt/types.ts'
import type { RequestReport, TokenReport } from '../types.ts'

export interface Step {
  exchange: Exchange
  report: RequestReport
  /** A token that is not sent came in the response. */
  tokens: { token: DecodedToken; report: TokenReport; isSent: boolean }[]
}

/** One arrow of a sequence diagram. */
export interface Arrow {
  from: 'server' | 'browser' | 'clerk'
  to: Arrow['from']
  label: string
  tone: 'plain' | 'good' | 'bad'
  /** The index of its step. */
  request: number
}

/** A redirect loop as a sequence: one round, how often it ran, and how it ended. */
export interface LoopSequence {
  page: string
  rounds: number
  round: Arrow[]
  end: Arrow[]
}

/** What a run of requests shows that no single one does. */
export interface Story extends Finding {
  /** The few steps that show it, as indexes. Some may have succeeded. */
  requests: number[]
  /** The refused steps that it explains. With none, it is only worth a note. */
  refusals: number[]
  loop?: LoopSequence
}

/** A story, before the best one is chosen. */
export type Pattern = Omit<Story, 'severity'>
