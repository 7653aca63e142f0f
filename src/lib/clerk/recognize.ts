import type { DecodedToken, Recognition, Sort } from '../jwt/types.ts'
import { hasPrefix, textOf, type JsonObject } from '../text/json.ts'
import { listOf, show } from '../text/wording.ts'
import { sessionsIn } from './handshake.ts'

export const CLERK_CATEGORY = { session: 'cl_B7d4PD111AAA', m2m: 'cl_B7d4PD333AAA' }
export const OAUTH_TYPES = ['at+jwt', 'application/at+jwt']
const ID_TOKEN_CLAIMS = ['at_hash', 'nonce', 'auth_time']

export const KIND_LABELS = {
  session_token: 'Clerk session token',
  m2m_token: 'Clerk M2M token',
  oauth_token: 'Clerk OAuth token',
  handshake_token: 'Clerk handshake token',
  api_key: 'Clerk API key',
  publishable_key: 'Clerk publishable key',
}

const SORTS: Partial<Record<keyof typeof KIND_LABELS, Sort>> = {
  session_token: 'session',
  m2m_token: 'access',
  oauth_token: 'access',
  api_key: 'API key',
}

export const ofKind = (kind: keyof typeof KIND_LABELS, evidence: string): Recognition => ({
  kind,
  label: KIND_LABELS[kind],
  sort: SORTS[kind],
  evidence,
})

export const isDevelopmentIssuer = (iss: unknown) => /\.(accounts\.dev|lcl\.dev)\/?$/.test(textOf(iss) ?? '')
export const isClerkIssuer = (iss: unknown) => isDevelopmentIssuer(iss) || hasPrefix(iss, 'https://clerk.')

export const jwksUrlOf = (issuer: string) => `${issuer.replace(/\/$/, '')}/.well-known/jwks.json`

function clerkSigns(claims: JsonObject, header: JsonObject): string[] {
  const signs = []
  if (hasPrefix(claims.sid, 'sess_')) signs.push('sid starts with sess_')
  if (hasPrefix(header.kid, 'ins_')) signs.push('kid is an instance id (ins_…)')
  if (hasPrefix(header.cat, 'cl_')) signs.push('the header has a Clerk category')
  if (isClerkIssuer(claims.iss)) signs.push('iss is a Clerk host')
  return signs
}

/** The SDK's own rule, in its order. It takes only an unpadded, signed JWT for a machine token. */
function machineToken({ text, header, claims }: DecodedToken): Recognition | undefined {
  let machine: Recognition | undefined
  if (hasPrefix(claims?.sub, 'mch_')) machine = ofKind('m2m_token', 'sub starts with mch_')
  else if (OAUTH_TYPES.some((type) => type === header.typ))
    machine = ofKind('oauth_token', `typ is ${show(header.typ)}`)
  return machine && /^[\w-]+\.[\w-]+\.[\w-]+$/.test(text) ? machine : undefined
}

function recognizeKind(token: DecodedToken): Recognition | undefined {
  const { header, claims = {} } = token
  const signs = clerkSigns(claims, header)
  const machine = machineToken(token)
  if (machine?.kind === 'm2m_token') return machine
  if (
    Array.isArray(claims.handshake) &&
    claims.sub === undefined &&
    (signs.length > 0 || sessionsIn(claims).length > 0)
  ) {
    const carries = [...new Set(sessionsIn(claims))].filter(Boolean).slice(-2)
    return { ...ofKind('handshake_token', 'its handshake claim lists cookies to set'), carries }
  }
  if (hasPrefix(claims.id, 'client_') && claims.rotating_token !== undefined)
    return {
      kind: 'jwt',
      label: "Clerk's own client token",
      evidence: "it names a client, for Clerk's Frontend API alone",
    }
  if (signs.length === 0) return undefined
  if (machine) return { ...machine, evidence: listOf([machine.evidence, ...signs]) }
  if (claims.sid === undefined && claims.aud !== undefined && ID_TOKEN_CLAIMS.some((name) => name in claims))
    return {
      kind: 'jwt',
      label: 'Clerk ID token',
      sort: 'ID',
      evidence: `${listOf(signs)}, and it has OpenID Connect's claims`,
    }
  const otherCategory = header.cat !== undefined && header.cat !== CLERK_CATEGORY.session
  const isTemplate = claims.sid === undefined && token.claims && (otherCategory || !hasPrefix(header.alg, 'RS'))
  if (isTemplate)
    return {
      kind: 'jwt',
      label: 'JWT from a Clerk template',
      sort: 'custom',
      evidence: `${listOf(signs)}, but it has no sid`,
    }
  return ofKind('session_token', listOf(signs))
}

export function recognizeClerkToken(token: DecodedToken): Recognition | undefined {
  if (token.format === 'opaque') return token.recognition.kind in KIND_LABELS ? token.recognition : undefined
  const recognition = token.format === 'jws' ? recognizeKind(token) : undefined
  const iss = textOf(token.claims?.iss)
  if (recognition && iss?.startsWith('https://') && isClerkIssuer(iss)) recognition.jwksUrl = jwksUrlOf(iss)
  return recognition
}

export function assumeClerkToken(token: DecodedToken): Recognition | undefined {
  if (token.format !== 'jws') return undefined
  return (
    machineToken(token) ??
    ofKind('session_token', 'Clerk takes any JWT that is not a machine token for a session token')
  )
}
