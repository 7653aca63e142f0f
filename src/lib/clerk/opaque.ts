import { info } from '../finding.ts'
import type { OpaqueToken } from '../jwt/types.ts'
import { readPublishableKey } from './keys.ts'
import { jwksUrlOf, ofKind } from './recognize.ts'

const PREFIXES = [
  ['mt_', ofKind('m2m_token', 'it starts with mt_')],
  ['oat_', ofKind('oauth_token', 'it starts with oat_')],
  ['ak_', ofKind('api_key', 'it starts with ak_, as API keys and machine secret keys do')],
] as const

const ONLY_CLERK_KNOWS = info(
  'token-opaque',
  "This token is opaque. Only Clerk's Backend API knows whose it is and whether it's still valid.",
  'Verify it on your backend with authenticateRequest(), which asks Clerk.',
)

function decodePublishableKey(text: string): OpaqueToken | undefined {
  const instance = readPublishableKey(text)
  if (!instance) return undefined
  const claims = { environment: instance.environment, issuer: instance.issuer, jwks: jwksUrlOf(instance.issuer) }
  const recognition = ofKind('publishable_key', 'it is pk_test_ or pk_live_ followed by a host in base64')
  const limit = info(
    'publishable-key',
    'A publishable key names a Clerk instance. It is public, and signs nobody in.',
    "Paste it beside a token to check that the token's issuer is this instance.",
  )
  return {
    format: 'opaque',
    recognition,
    limit,
    text,
    header: {},
    claims,
    payloadText: JSON.stringify(claims),
    problems: [],
  }
}

/** Tokens whose validity only Clerk's server knows, and publishable keys. */
export function decodeClerkOpaque(text: string): OpaqueToken | undefined {
  if (text.startsWith('pk_')) return decodePublishableKey(text)
  const recognition = PREFIXES.find(([prefix]) => text.startsWith(prefix))?.[1]
  return recognition && { format: 'opaque', recognition, limit: ONLY_CLERK_KNOWS, text, header: {}, problems: [] }
}
