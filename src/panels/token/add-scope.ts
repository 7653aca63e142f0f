import type { FixAction } from '../../lib/finding.ts'
import { messageOf, notices } from '../../ui/notices.svelte.ts'
import { keys } from '../keys/state.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { replaceToken } from './replace.svelte.ts'
import { inspection, paste } from './state.svelte.ts'

export type AddScope = Extract<FixAction, { type: 'add-scope' }>

/** Signs the token again with one more scope, and says what that changes. Undefined if it cannot be signed. */
export async function signWithScope(token: string, { scope, effect }: AddScope): Promise<string | undefined> {
  const { text, encoding } = keys
  try {
    const signed = await verifier.call((api) => api.withScope(token, scope, text, encoding))
    if (!signed) throw new Error("the key that signed it isn't in Key.")
    notices.show(`This is a new token, which ${effect}. Your app's token is unchanged.`)
    return signed
  } catch (cause) {
    notices.show(`We can't sign the token again: ${messageOf(cause)}`)
    return undefined
  }
}

/** The new token takes the old one's place in the pasted request. */
export async function addScopeToPaste(action: AddScope) {
  const token = inspection.value?.report?.token
  const { text, attachment } = paste
  const signed = token && (await signWithScope(token, action))
  if (!signed || paste.text !== text) return
  replaceToken(!attachment && text.includes(token) ? text.replaceAll(token, signed) : signed)
}
