import { createClerkClient } from '@clerk/backend'
import { vi } from 'vitest'
import { now, publishableKey, rsa } from './tokens.js'

const VERIFY_TOKEN_NAMES = [
  ['session-token-expired', 'token-expired'],
  ['session-token-nbf', 'token-not-active-yet'],
  ['session-token-iat-in', 'token-iat-in-the-future'],
]

/** What the real SDK says of a request with these headers. It is given a key, so it asks no server. */
export async function askClerk(headers, { at = now, key = publishableKey(), ...options } = {}) {
  const clerk = createClerkClient({ secretKey: 'unused', publishableKey: key, telemetry: { disabled: true } })
  const clock = vi.spyOn(Date, 'now').mockReturnValue(at.getTime())
  try {
    const request = new Request('http://localhost/', { headers })
    const state = await clerk.authenticateRequest(request, { jwtKey: rsa.pem, acceptsToken: 'any', ...options })
    const reason = VERIFY_TOKEN_NAMES.find(([prefix]) => state.reason?.startsWith(prefix))?.[1] ?? state.reason
    return { verdict: state.isAuthenticated ? 'accepted' : 'rejected', reason, state }
  } finally {
    clock.mockRestore()
  }
}

export const bearer = (token) => ({ authorization: `Bearer ${token}` })
