import { describeKey } from '../../lib/inspect/key-cards.ts'
import type { KeyCard } from '../../lib/jwt/keys/describe.ts'
import { memo } from '../../lib/memo.ts'
import { subjectOf } from './list.ts'
import type { KeysView, Loaded, VerifiedToken } from './types.ts'

const MAX_NAMED = 5

const described = memo<Promise<KeyCard[]>>()

function verifiedBy(keyIndex: number, { entries, first }: Loaded): VerifiedToken[] {
  return entries.flatMap(({ tokens }, row) =>
    tokens.flatMap(({ opened }, chosenToken) => {
      if (opened.signature.key?.index !== keyIndex) return []
      const { label } = opened.classification.recognition
      return { selected: first + row, chosenToken, label, subject: subjectOf(opened) }
    }),
  )
}

export async function keysView(loaded: Loaded): Promise<KeysView> {
  const { keyring, entries } = loaded
  const cards = await described([keyring], () => Promise.all(keyring.keys.map(describeKey)))
  const keys = cards.map((card, i) => {
    const verified = verifiedBy(i, loaded)
    return { ...card, verified: verified.slice(0, MAX_NAMED), verifiedCount: verified.length }
  })
  const tokenCount = entries.reduce((sum, { tokens }) => sum + tokens.length, 0)
  return { keys, tokenCount, instances: keyring.instances, findings: keyring.findings }
}
