import { readUpTo } from '../../ui/stream.ts'
import { MAX_KEY_BYTES } from './state.svelte.ts'

const TIMEOUT_MS = 10_000
const PASTE_INSTEAD = 'Open the address in a new tab, or fetch it with curl, and paste the JSON or PEM into Key.'

/** Keys from plain HTTP could be anyone's, except from this machine. */
export function isFetchable(address: string): boolean {
  if (!URL.canParse(address)) return false
  const { protocol, hostname, username, password } = new URL(address)
  const isLocal = protocol === 'http:' && ['localhost', '127.0.0.1'].includes(hostname)
  return (protocol === 'https:' || isLocal) && !username && !password
}

const isPublicPem = (value: unknown) =>
  typeof value === 'string' && /^-----BEGIN (PUBLIC KEY|CERTIFICATE)-----[\w+/=\s]+-----END \1-----$/.test(value.trim())

function fieldsIn(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) }
  } catch {
    return {}
  }
}

/** A JWKS, a PEM (Amazon ALB) or certificates by kid (Firebase). Never a secret: a published one verifies nothing. */
export function publicKeysIn(text: string): string {
  if (isPublicPem(text)) return text.trim()
  const fields = fieldsIn(text)
  if (Array.isArray(fields.keys))
    return JSON.stringify({ keys: fields.keys.filter((key?: { kty?: unknown }) => key && key.kty !== 'oct') }, null, 2)
  const values = Object.values(fields)
  if (values.length > 0 && values.every(isPublicPem)) return JSON.stringify(fields, null, 2)
  throw new Error("That address didn't return a JWKS, a PEM public key or a map of certificates.")
}

/** The only request to another origin that the app ever makes. Redirects are refused: they go to an address that was not shown. */
export async function fetchJwks(address: string): Promise<string> {
  const options = { credentials: 'omit', referrerPolicy: 'no-referrer', redirect: 'error', cache: 'no-store' } as const
  const response = await fetch(address, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => {
    throw new Error(
      `Your browser couldn't read that address. The server may block other sites (CORS), redirect, or be offline. ${PASTE_INSTEAD}`,
    )
  })
  if (!response.ok)
    throw new Error(
      `The server answered ${response.status}. Check the address. We never send credentials. ${PASTE_INSTEAD}`,
    )
  const text = await readUpTo(response.body ?? new Blob().stream(), MAX_KEY_BYTES)
  if (text === undefined) throw new Error('That address returned over 1 MB, which is too much for a key set.')
  return publicKeysIn(text)
}
