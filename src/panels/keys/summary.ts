import type { MarkName } from '../../ui/Mark.svelte'
import type { KeysView } from '../../workers/token/types.ts'

/** The Keys panel's one answer: whether these keys verify what is in the Token panel. */
export function summarize({ keys, tokenCount }: KeysView): { mark: MarkName; title: string; headline: string } {
  if (keys.length === 0) return { mark: 'skipped', title: 'No keys', headline: 'Paste or drop your keys.' }

  const title = keys.length === 1 ? '1 key' : `${keys.length} keys`
  if (tokenCount === 0) return { mark: 'skipped', title, headline: 'Paste a token to see which key verifies it.' }

  const verified = keys.reduce((sum, { verifiedCount }) => sum + verifiedCount, 0)
  const tokens = tokenCount === 1 ? 'your token' : 'your tokens'
  if (verified === 0) return { mark: 'bad', title, headline: `No key here verifies ${tokens}.` }

  const who = keys.length === 1 ? 'This key verifies' : 'These keys verify'
  if (verified === tokenCount) return { mark: 'good', title, headline: `${who} ${tokens}.` }
  return { mark: 'warn', title, headline: `${who} ${verified} of your ${tokenCount} tokens.` }
}
