import { audiencesOf } from '../jwt/checks/parties.ts'
import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

export const TENANT = /^https:\/\/(?:[\w-]+\.){1,2}auth0\.com\/$/
export const ORIGIN = /^https:\/\/[\w.-]+\/$/

export const auth0: Issuer = {
  name: 'Auth0',
  recognize({ header, claims, format }) {
    const iss = textOf(format === 'jwe' ? header.iss : claims.iss)
    if (!iss || !ORIGIN.test(iss)) return undefined
    const isTenant = TENANT.test(iss)
    if (format === 'jwe') {
      if (header.alg !== 'dir' || header.enc !== 'A256GCM') return undefined
      const where = isTenant ? 'on auth0.com' : 'as Auth0 writes it for a custom domain'
      return { sort: 'opaque', evidence: `it is encrypted and its header has an iss ${where}` }
    }
    const { sub, aud, scope, azp, client_id, permissions, nonce } = claims
    const hasMarks = /^(?:auth0|google-oauth2)\||@clients$/.test(textOf(sub) ?? '')
    if (!isTenant && !hasMarks) return undefined
    const isAccess = !nonce && (scope || azp || client_id || permissions || audiencesOf(aud).join().includes(':'))
    return {
      sort: isAccess ? 'access' : 'ID',
      evidence: isTenant ? 'its iss is on auth0.com' : "its sub and iss have Auth0's form",
      jwksUrl: isTenant && header.alg !== 'HS256' ? `${iss}.well-known/jwks.json` : undefined,
    }
  },
  claims: {
    iss: 'The domain that was asked. Its keys are at .well-known/jwks.json',
    gty: 'Grant type',
    permissions: 'All that RBAC grants; scope has only what was requested',
    org_id: 'Organization',
  },
}
