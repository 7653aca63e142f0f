import type { SecretEncoding } from '../../lib/keys/types.ts'

/** The one keyring, which every panel verifies with. */
export const keys = $state<{ text: string; encoding: SecretEncoding; jwksUrl: string }>({
  text: '',
  encoding: 'text',
  jwksUrl: '',
})
