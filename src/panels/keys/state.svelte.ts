import type { SecretEncoding } from '../../lib/jwt/keys/types.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { verifier } from '../verifier.svelte.ts'

export const MAX_KEY_BYTES = 1_000_000

/** The one keyring, which every panel verifies with. */
export const keys = $state<{ text: string; encoding: SecretEncoding; jwksUrl: string }>({
  text: '',
  encoding: 'text',
  jwksUrl: '',
})

export function addKeys(text: string) {
  const added = text.replace(/\r\n?/g, '\n').trim()
  if (!keys.text.includes(added)) keys.text = [keys.text.trim(), added].filter(Boolean).join('\n\n')
}

/** The start of a PEM or a member of a JWK. */
export const KEY_MARK = /-----BEGIN |"kty"/

/** A paste would break the PEM or JWK that it landed in, so it goes after them unless it replaces one. */
export function divertFromKeyBox(pasted: string, selected: string): boolean {
  if (!KEY_MARK.test(keys.text) || KEY_MARK.test(selected)) return false
  addKeys(pasted)
  notices.flash('Added after your other keys.')
  return true
}

export async function addKeyFiles(files: File[]) {
  for (const file of files) {
    const text = file.size > MAX_KEY_BYTES ? undefined : await verifier.call((api) => api.readKeyFile(file))
    if (text === undefined) notices.show(`${file.name} isn't a key. A key file is text or DER, and under 1 MB.`)
    else addKeys(text)
  }
}
