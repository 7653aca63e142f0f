import type { TokenExample } from '../../lib/examples/tokens.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { addKeys, keys } from '../keys/state.svelte.ts'
import { navigation } from '../navigation.svelte.ts'
import { EMPTY_FORM, expect, form } from './expectations.svelte.ts'
import { paste, setPaste } from './state.svelte.ts'

const fingerprint = () => JSON.stringify([paste.text, paste.attachment?.id, keys.text, form])

/** The input as we last set it. Replacing that loses nothing of the user's. */
let ours = fingerprint()

/** Shows a whole case in the Token panel, and offers to undo that if it covers the user's own. */
export function replaceInput({ token, key, expected }: TokenExample, notice: string) {
  if (fingerprint() !== ours) {
    const before = { paste: { ...paste }, keys: { ...keys }, form: $state.snapshot(form), pinned: clock.pinned }
    notices.offerUndo(notice, () => {
      Object.assign(paste, before.paste)
      Object.assign(keys, before.keys)
      Object.assign(form, before.form)
      clock.pinned = before.pinned
    })
  }
  setPaste(token)
  Object.assign(keys, { text: key, encoding: 'text' })
  Object.assign(form, structuredClone(EMPTY_FORM))
  expect(expected)
  clock.pinned = undefined
  navigation.panel = 'Token'
  ours = fingerprint()
}

/** Shows a token and adds its key, leaving the user's other keys and settings as they are. */
export function inspectToken(token: string, key: string) {
  const before = { ...paste }
  if (before.text || before.attachment)
    notices.offerUndo('The new token replaced the one in Token.', () => Object.assign(paste, before))
  setPaste(token)
  addKeys(key)
  navigation.panel = 'Token'
}
