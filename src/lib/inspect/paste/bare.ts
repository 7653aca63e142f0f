import { info, type Finding } from '../../finding.ts'
import type { FoundToken } from '../../jwt/types.ts'
import { listOf } from '../../text/wording.ts'

/** Those of HS256, ES256 and RS256. Any other length may be a token with something stuck on or cut off. */
const SIGNATURE_LENGTHS = [43, 86, 342]
/** `eyJ….eyJ….…`, which may follow `Bearer ` and stand in quotes. */
const BARE_TOKEN = /^(["'`]?)([Bb]earer )?(eyJ[\w-]+\.eyJ[\w-]+\.([\w-]+))\1$/

export interface BareToken {
  found: FoundToken
  findings: Finding[]
}

export const SURROUNDING_TEXT = 'the text around it'

export const cleanedFindings = (removed: string[]): Finding[] =>
  removed.length > 0 ? [info('input-cleaned', `Removed from the paste: ${listOf(removed)}.`)] : []

/** The commonest pastes by far, and the ones that need no search. It gives what the search would. */
export function readBareToken(text: string): BareToken | undefined {
  const [, quote, scheme, token, signature = ''] = BARE_TOKEN.exec(text) ?? []
  if (!token || !SIGNATURE_LENGTHS.includes(signature.length)) return undefined
  const cleaned = quote && !scheme ? ['quotes'] : []
  return { found: { token, source: '', cleaned }, findings: cleanedFindings(scheme ? [SURROUNDING_TEXT] : cleaned) }
}
