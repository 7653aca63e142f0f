import type { Finding } from '../../finding.ts'
import type { FoundToken } from '../types.ts'

export function findTokens(text: string): { tokens: FoundToken[]; findings: Finding[] } {
  const token = text.trim().replace(/^bearer\s+/i, '')
  return { tokens: token ? [{ token, source: '', cleaned: [] }] : [], findings: [] }
}
