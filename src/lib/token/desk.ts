import type { Finding } from '../finding.ts'
import { openAll } from '../inspect.ts'
import { readKeyring } from '../keys/keyring.ts'
import type { Keyring, SecretEncoding } from '../keys/types.ts'
import { judge, type OpenedToken, type TokenReport } from '../verify/judge.ts'
import type { Expectations } from '../verify/types.ts'
import { explain, type Explanation } from './explain.ts'
import { findTokens } from './find/index.ts'

export interface DeskRequest {
  text: string
  keys: string
  secretEncoding: SecretEncoding
  expected: Expectations
  nowMs: number
}

export interface DeskView {
  report?: TokenReport
  explanation?: Explanation
  findings: Finding[]
  keyFindings: Finding[]
}

/** Inspects one paste again and again, as the clock ticks, without verifying it again. */
export class TokenDesk {
  #latest?: { text: string; keyring: Keyring; profile?: string; opened: OpenedToken[]; findings: Finding[] }

  async view({ text, keys, secretEncoding, expected, nowMs }: DeskRequest): Promise<DeskView> {
    const keyring = await readKeyring(keys, secretEncoding)
    const { profile } = expected
    if (this.#latest?.text !== text || this.#latest.keyring !== keyring || this.#latest.profile !== profile) {
      const { tokens, findings } = findTokens(text)
      this.#latest = { text, keyring, profile, findings, opened: await openAll(tokens, keyring, profile) }
    }
    const [first] = this.#latest.opened
    const report = first && judge(first, expected, nowMs)
    return {
      report,
      explanation: report && explain(report),
      findings: this.#latest.findings,
      keyFindings: keyring.findings,
    }
  }
}
